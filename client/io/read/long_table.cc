// A table of distances with a row for each pair.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "client/io/read/network_in.h"
#include "client/io/read/places_in.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// The names in one column.
struct Side {
  NameIndex names;
  std::vector<int> lines;   // By name: where it first appears.
  std::vector<int> of_row;  // By row that is read.

  Side(const Table& table, const std::vector<int>& rows, int column, bool exact) : names(exact) {
    of_row.reserve(rows.size());
    absl::string_view last;
    for (const int row : rows) {
      const absl::string_view name = table.cell(row, column);
      of_row.push_back(name == std::exchange(last, name) ? of_row.back()
                                                         : Add(name, table.line(row)));
    }
  }

  int Add(absl::string_view name, int line) {
    const int number = names.Add(name);
    if (number == lines.size()) lines.push_back(line);
    return number;
  }
};

// By name of the one: its number in the other, or -1.
std::vector<int> Twins(const NameIndex& one, const NameIndex& other) {
  std::vector<int> twins(one.size());
  std::ranges::transform(one.names(), twins.begin(),
                         [&](const std::string& name) { return other.Find(name); });
  return twins;
}

// A note at the foot has neither a second name nor a distance.
std::vector<int> RowsWithEnds(const Table& table, const LongColumns& columns, Notes& notes) {
  std::vector<int> rows;
  std::vector<int> left_out;
  rows.reserve(table.row_count());
  for (int row = 0; row < table.row_count(); ++row) {
    const int nameless = table.cell(row, columns.from).empty() ? columns.from : columns.to;
    if (!table.cell(row, nameless).empty()) {
      rows.push_back(row);
      continue;
    }
    if (table.IsNumber(row, columns.distance)) table.Refuse(row, nameless, "names no place");
    left_out.push_back(table.line(row));
  }
  if (rows.empty()) throw BadInput(table.file_name(), ": has no row with two names");
  if (!left_out.empty())
    notes.warnings.push_back(
        absl::StrCat(table.file_name(), ": left out ", Count(left_out.size(), "row"),
                     " with a name missing and no distance: ", table.row_names().List(left_out)));
  return rows;
}

// What the rows say of the names that are both clients and sites.
struct Overlap {
  int common = 0;
  int selves = 0;      // Rows from such a name to itself.
  int far_selves = 0;  // Those of them that are neither 0 nor the shortest of their client.
  int zero_selves = 0;
  int64_t within = 0;    // Pairs of two such names.
  int64_t reversed = 0;  // Those of them that are listed both ways.
  bool ordered =
      true;  // Whether all pairs go from a lower number to a higher, or all the other way.
};

Overlap Compare(const Table& table, const std::vector<int>& rows, const LongColumns& columns,
                const Side& clients, const Side& sites) {
  const std::vector<int> client_of = Twins(sites.names, clients.names);
  Overlap overlap = {static_cast<int>(client_of.size() - std::ranges::count(client_of, -1))};
  if (overlap.common == 0) return overlap;
  const std::vector<int> site_of = Twins(clients.names, sites.names);
  absl::flat_hash_set<std::pair<int, int>> pairs;
  std::vector<double> own(clients.names.size(), -1);
  std::vector<double> nearest(clients.names.size(), HUGE_VAL);
  std::array<bool, 2> directions{};
  for (size_t i = 0; i < rows.size(); ++i) {
    const int from = clients.of_row[i];
    const int to = client_of[sites.of_row[i]];
    const std::string& a = clients.names[from];
    const std::string& b = sites.names[sites.of_row[i]];
    if (from != to) directions[(a.size() != b.size() ? a.size() < b.size() : a < b) ? 1 : 0] = true;
    if (site_of[from] < 0) continue;
    const double distance = ReadDistance(table, rows[i], columns.distance);
    if (from == to) own[from] = distance;
    if (from != to) nearest[from] = std::min(nearest[from], distance);
    if (from != to && to >= 0 && pairs.emplace(from, to).second && pairs.contains({to, from}))
      overlap.reversed += 2;
  }
  for (size_t client = 0; client < own.size(); ++client) {
    if (own[client] < 0 || own[client] == HUGE_VAL) continue;
    ++overlap.selves;
    overlap.zero_selves += own[client] == 0 ? 1 : 0;
    overlap.far_selves += own[client] > nearest[client] ? 1 : 0;
  }
  overlap.within = pairs.size();
  overlap.ordered = !(directions[0] && directions[1]);
  return overlap;
}

// Two lists that are each numbered from 1 have their names in common, but not their places.
bool IsShared(const Overlap& overlap, const Side& clients, const Side& sites,
              const std::string& file_name, Notes& notes) {
  if (!AreNumbered(clients.names) || !AreNumbered(sites.names)) return true;
  const bool same = overlap.common == std::max(clients.names.size(), sites.names.size());
  bool shared = overlap.zero_selves == overlap.selves || (same && overlap.far_selves == 0);
  bool sure =
      overlap.selves > 0 && (overlap.far_selves > 0 || overlap.zero_selves == overlap.selves);
  if (overlap.selves == 0) {
    const bool mutual = overlap.within > 0 && overlap.reversed == overlap.within;
    sure = (mutual && same) || (overlap.ordered && clients.names.size() == sites.names.size());
    shared = mutual || overlap.ordered || same ||
             overlap.common < std::min(clients.names.size(), sites.names.size());
  }
  const char* const reading = shared ? "one set of places" : "two lists, each with its own numbers";
  if (!sure) {
    notes.warnings.push_back(
        absl::StrCat(file_name, ": clients and sites have numbers in common, and are taken for ",
                     reading, "; --ids shared or separate settles that"));
  } else if (!shared) {
    notes.facts.push_back(absl::StrCat(
        file_name, ": a number is not 0 from itself, so clients and sites are ", reading, "."));
  }
  return shared;
}

// Returns the lines that give a pair another distance.
std::vector<int> AddWays(const Table& table, const std::vector<int>& rows, int column,
                         const std::vector<int>& from, const std::vector<int>& to, bool two_way,
                         Network& network) {
  const std::vector<int> site_of = network.shared ? Twins(network.clients, network.sites)
                                                  : std::vector<int>(network.clients.size(), -1);
  const std::vector<int> client_of =
      two_way ? Twins(network.sites, network.clients) : std::vector<int>();
  // A counting sort by client. The way back of row i is ~i.
  const auto for_each = [&](const auto& take) {
    for (int i = 0; i < rows.size(); ++i) {
      take(from[i], i);
      if (two_way && site_of[from[i]] >= 0 && site_of[from[i]] != to[i]) take(client_of[to[i]], ~i);
    }
  };
  std::vector<size_t> ends(network.clients.size() + 1);
  for_each([&](int client, int /*entry*/) { ++ends[client + 1]; });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<int> entries(ends.back());
  for_each([&](int client, int entry) { entries[ends[client]++] = entry; });

  network.Allocate(entries.size());
  std::vector<int> repeated;
  std::vector<double> shortest(network.sites.size(), -1);
  std::vector<int> reached;
  size_t next = 0;
  for (int client = 0; client < network.clients.size(); ++client) {
    for (; next < ends[client]; ++next) {
      const int i = std::max(entries[next], ~entries[next]);
      const int site = entries[next] < 0 ? site_of[from[i]] : to[i];
      const double distance = ReadDistance(table, rows[i], column);
      if (shortest[site] < 0) reached.push_back(site);
      if (shortest[site] >= 0 && shortest[site] != distance && entries[next] >= 0)
        repeated.push_back(table.line(rows[i]));
      if (shortest[site] < 0 || distance < shortest[site]) shortest[site] = distance;
    }
    if (site_of[client] >= 0 && shortest[site_of[client]] < 0)
      network.AddWay(client, site_of[client], 0);
    for (const int site : reached) network.AddWay(client, site, std::exchange(shortest[site], -1));
    reached.clear();
  }
  std::ranges::sort(repeated);
  return repeated;
}

void ReadDemands(const Table& table, const std::vector<int>& rows, int column,
                 const std::vector<int>& client_of, Network& network) {
  network.demands.assign(network.clients.size(), NAN);
  for (size_t i = 0; i < rows.size(); ++i) {
    const int client = client_of[i];
    const double demand = ReadWeight(table, rows[i], column);
    if (!std::isnan(network.demands[client]) && network.demands[client] != demand)
      table.Refuse(rows[i], column,
                   absl::StrCat("differs from the demand of ", Quoted(network.clients[client]),
                                " on ", table.row_names().One(network.lines[client]),
                                "; is --from-column the clients?"));
    network.demands[client] = demand;
  }
  for (double& demand : network.demands) demand = std::isnan(demand) ? 0 : demand;
}

}  // namespace

std::optional<Network> ReadLongTable(const Table& table, const DistanceColumns& chosen,
                                     const FileOptions& options, Notes& notes) {
  LongColumns columns = FindLongColumns(table, chosen);
  Notes found;
  const std::vector<int> rows = RowsWithEnds(table, columns, found);
  Side clients(table, rows, columns.from, options.exact_names);
  Side sites(table, rows, columns.to, options.exact_names);
  const Overlap overlap = Compare(table, rows, columns, clients, sites);
  const bool shared =
      overlap.common > 0 &&
      (options.ids == Ids::kUnknown
           ? !columns.apart && IsShared(overlap, clients, sites, table.file_name(), found)
           : options.ids == Ids::kShared);
  if (!shared && !columns.roles && sites.names.size() > clients.names.size()) {
    std::swap(clients, sites);
    std::swap(columns.from, columns.to);
  }
  const bool two_way = shared && overlap.reversed == 0;
  if (two_way) {
    // One triangle of a square lacks its first name among the sites.
    for (int i = 0; clients.names.size() == overlap.common + 1 && i < clients.names.size(); ++i)
      sites.Add(clients.names[i], clients.lines[i]);
    for (int i = 0; i < sites.names.size(); ++i) clients.Add(sites.names[i], sites.lines[i]);
  }
  Network network;
  network.file_name = table.file_name();
  network.row_names = table.row_names();
  network.shared = shared;
  network.clients = std::move(clients.names);
  network.sites = std::move(sites.names);
  network.lines = std::move(clients.lines);
  const std::vector<int> repeated =
      AddWays(table, rows, columns.distance, clients.of_row, sites.of_row, two_way, network);
  if (!repeated.empty() && (network.clients.merged() || network.sites.merged()))
    return std::nullopt;
  if (!repeated.empty())
    found.warnings.push_back(absl::StrCat(table.file_name(),
                                          ": took the shortest distance where a pair is repeated: ",
                                          table.row_names().List(repeated)));
  if (columns.demand) ReadDemands(table, rows, *columns.demand, clients.of_row, network);
  found.facts.push_back(absl::StrCat(
      table.file_name(), ": ", Quoted(table.name(columns.distance)), " leads from the clients in ",
      Quoted(table.name(columns.from)), " to the sites in ", Quoted(table.name(columns.to)),
      two_way ? ", and back, since no pair is listed both ways" : "",
      columns.demand ? ", with demands in " + Quoted(table.name(*columns.demand)) : "",
      columns.other_distance ? absl::StrCat("; --distance-column can choose ",
                                            Quoted(table.name(*columns.other_distance)))
                             : "",
      "."));
  for (const int column : {columns.to, columns.from}) table.NoteNaming(column, found);
  table.NoteThousands({columns.distance}, found);
  if (columns.demand) table.NoteThousands({*columns.demand}, found);
  notes.Add(found);
  return network;
}

}  // namespace relocus::io
