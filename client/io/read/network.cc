#include "client/io/read/network.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "client/io/read/places_in.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr Table::Names kDistance = {"distance", "dist",    "*distance", "cost",   "length",
                                    "km",       "miles",   "meters",    "metres", "traveltime",
                                    "duration", "minutes", "*km",       "*cost"};
constexpr Table::Names kFrom = {"from",     "origin",     "source", "fromid",
                                "originid", "originname", "inputid"};
constexpr Table::Names kTo = {
    "to", "destination", "target", "toid", "destinationid", "destinationname", "targetid"};
constexpr Table::Names kClient = {"client", "customer", "clientid", "customerid"};
constexpr Table::Names kSite = {"site",    "facility", "depot",     "store",
                                "station", "siteid",   "facilityid"};

// Names in the order of their first appearance.
struct NameList {
  std::vector<absl::string_view> names;
  std::vector<int> lines;
  absl::flat_hash_map<absl::string_view, int> index;

  int Add(absl::string_view name, int line) {
    const auto [found, added] = index.try_emplace(name, names.size());
    if (added) {
      names.push_back(name);
      lines.push_back(line);
    }
    return found->second;
  }

  int CountIn(const NameList& other) const {
    return std::ranges::count_if(
        names, [&](absl::string_view name) { return other.index.contains(name); });
  }
};

Network Empty(const Table& table, const NameList& clients, const NameList& sites, bool shared) {
  Network network = {table.file_name(),
                     {clients.names.begin(), clients.names.end()},
                     {sites.names.begin(), sites.names.end()},
                     {},
                     shared,
                     clients.lines};
  network.Allocate();
  return network;
}

double ReadDistance(const Table& table, int row, int column) {
  const absl::string_view text = table.cell(row, column);
  if (table.Missing(row, column) || absl::EqualsIgnoreCase(text, "inf") ||
      absl::EqualsIgnoreCase(text, "infinity"))
    return HUGE_VAL;
  const double distance = *table.Number(row, column);
  if (distance < 0 || distance > 1e15)
    table.Refuse(row, column, "is not a distance from 0 to 1e15");
  return distance;
}

NameList NamesIn(const Table& table, int column, int first_row) {
  NameList list;
  for (int row = first_row; row < table.row_count(); ++row) {
    if (table.cell(row, column).empty()) table.Refuse(row, column, "names no place");
    list.Add(table.cell(row, column), table.line(row));
  }
  return list;
}

// All numbers, as many rows as columns, and zeros on the diagonal.
bool IsBareSquare(const Table& table) {
  if (table.has_header() || table.row_count() != table.column_count() || table.row_count() < 3)
    return false;
  for (int i = 0; i < table.row_count(); ++i) {
    if (!table.IsNumber(i, i) || table.Number(i, i) != 0) return false;
  }
  return true;
}

// The names of the columns head the rows too, or the corner above those is blank.
bool IsNamedSquare(const Table& table) {
  const int first = table.has_header() ? 0 : 1;
  const auto head = [&](int column) {
    return first == 0 ? table.heading(column) : table.cell(0, column);
  };
  if (table.column_count() < 3 || table.row_count() == first || table.Has(kDistance)) return false;
  absl::flat_hash_set<absl::string_view> rows;
  for (int row = first; row < table.row_count() && row <= table.column_count(); ++row)
    rows.insert(table.cell(row, 0));
  bool same = table.row_count() - first == table.column_count() - 1 &&
              rows.size() == table.column_count() - 1;
  bool numbers = head(0).empty();
  for (int column = 1; column < table.column_count(); ++column) {
    same = same && rows.contains(head(column));
    numbers = numbers && (table.IsNumber(first, column) || table.Missing(first, column));
  }
  return same || numbers;
}

Network ReadSquare(Table& table, Notes& notes) {
  const int first = IsBareSquare(table) ? 0 : 1;
  table.DemoteHeader();
  std::vector<std::string> numbers(table.column_count());
  NameList sites;
  for (int column = first; column < table.column_count(); ++column) {
    numbers[column] = absl::StrCat(column + 1);
    const absl::string_view name = first == 0 ? numbers[column] : table.cell(0, column);
    if (name.empty() || sites.Add(name, table.line(first == 0 ? column : 0)) != column - first)
      table.Refuse(0, column, "does not name a further site");
  }
  const NameList clients = first == 0 ? sites : NamesIn(table, 0, 1);
  if (clients.names.empty()) throw BadInput(table.file_name(), ": has no rows of data");
  Network network = Empty(
      table, clients, sites,
      sites.CountIn(clients) == sites.names.size() && sites.names.size() == clients.names.size());
  for (int row = first; row < table.row_count(); ++row) {
    if (first == 1 && clients.index.at(table.cell(row, 0)) != row - 1)
      table.Refuse(row, 0, "heads an earlier row too");
    for (int column = first; column < table.column_count(); ++column) {
      if (const double distance = ReadDistance(table, row, column); distance < HUGE_VAL)
        network.at(row - first, column - first) = distance;
    }
  }
  for (int column = first; column < table.column_count(); ++column)
    table.WarnOfThousands(column, ",", notes);
  return network;
}

struct LongColumns {
  int from = 0;
  int to = 1;
  int distance = 2;
  std::optional<int> demand;
  bool roles = false;  // Whether `from` is known to be the clients.
  bool apart = false;  // Whether the header says that clients and sites are different things.
};

LongColumns FindLongColumns(const Table& table, const DistanceColumns& chosen) {
  LongColumns found = {.apart = table.Has(kClient) && table.Has(kSite)};
  found.roles = found.apart || !chosen.from.empty() || !chosen.to.empty();
  found.demand = table.Find(chosen.demand, "--weight-column",
                            chosen.find_demand ? Table::Names{"demand", "weight"} : Table::Names{});
  auto distance = table.Find(chosen.distance, "--distance-column", kDistance);
  if (!distance && table.column_count() == 3) distance = 2;
  if (!distance) table.Lacks("distance", "--distance-column");
  auto from = table.Find(chosen.from, "--from-column", table.Has(kClient) ? kClient : kFrom);
  auto to = table.Find(chosen.to, "--to-column", table.Has(kSite) ? kSite : kTo);
  std::vector<int> others;
  for (int column = 0; column < table.column_count(); ++column) {
    const bool row_numbers = table.has_header() && table.heading(column).empty();
    if (column != distance && column != from && column != to && column != found.demand &&
        !row_numbers && !table.Is(column, {"demand", "weight"}))
      others.push_back(column);
  }
  if (others.size() == (from ? 0 : 1) + (to ? 0 : 1)) {
    if (!from) from = others.front();
    if (!to) to = others.back();
  }
  if (!from) table.Lacks("from", "--from-column");
  if (!to) table.Lacks("to", "--to-column");
  if (from == to || from == distance || to == distance)
    throw BadInput(table.file_name(), ": from, to and distance must be three columns");
  std::tie(found.from, found.to, found.distance) = std::tie(*from, *to, *distance);
  return found;
}

bool ListsBothWays(const Table& table, const LongColumns& columns) {
  absl::flat_hash_set<std::pair<absl::string_view, absl::string_view>> pairs;
  for (int row = 0; row < table.row_count(); ++row) {
    const absl::string_view from = table.cell(row, columns.from);
    const absl::string_view to = table.cell(row, columns.to);
    if (from != to && pairs.contains({to, from})) return true;
    pairs.emplace(from, to);
  }
  return false;
}

void ReadDemands(const Table& table, const LongColumns& columns, const NameList& clients,
                 Network& network) {
  network.demands.assign(clients.names.size(), NAN);
  for (int row = 0; row < table.row_count(); ++row) {
    const int client = clients.index.at(table.cell(row, columns.from));
    const double demand = ReadWeight(table, row, *columns.demand, false);
    if (!std::isnan(network.demands[client]) && network.demands[client] != demand)
      table.Refuse(
          row, *columns.demand,
          absl::StrCat("differs from the demand of ", Quoted(clients.names[client]), " on line ",
                       clients.lines[client], "; is --from-column the clients?"));
    network.demands[client] = demand;
  }
  for (double& demand : network.demands) demand = std::isnan(demand) ? 0 : demand;
}

Network ReadLong(const Table& table, const DistanceColumns& chosen, Notes& notes) {
  LongColumns columns = FindLongColumns(table, chosen);
  NameList clients = NamesIn(table, columns.from, 0);
  NameList sites = NamesIn(table, columns.to, 0);
  const int common = columns.apart ? 0 : sites.CountIn(clients);
  if (common == 0 && !columns.roles && sites.names.size() > clients.names.size()) {
    std::swap(clients, sites);
    std::swap(columns.from, columns.to);
  }
  const bool two_way = common > 0 && !ListsBothWays(table, columns);
  if (two_way) {
    // One triangle of a square lacks its first name among the sites.
    for (size_t i = 0; clients.names.size() == common + 1 && i < clients.names.size(); ++i)
      sites.Add(clients.names[i], 0);
    for (size_t i = 0; i < sites.names.size(); ++i) clients.Add(sites.names[i], sites.lines[i]);
  }
  Network network = Empty(table, clients, sites, common > 0);
  std::vector<bool> given(network.distances.size());
  std::vector<int> repeated;
  for (int row = 0; row < table.row_count(); ++row) {
    const absl::string_view from = table.cell(row, columns.from);
    const absl::string_view to = table.cell(row, columns.to);
    const double distance = ReadDistance(table, row, columns.distance);
    const size_t entry = clients.index.at(from) * sites.names.size() + sites.index.at(to);
    double& kept = network.distances[entry];
    if (given[entry] && kept != distance) repeated.push_back(table.line(row));
    kept = given[entry] ? std::min(kept, distance) : distance;
    given[entry] = true;
    if (two_way && sites.index.contains(from))
      network.at(clients.index.at(to), sites.index.at(from)) = kept;
  }
  if (!repeated.empty())
    notes.warnings.push_back(absl::StrCat(
        table.file_name(),
        ": took the shortest distance where a pair is repeated: ", ListLines(repeated)));
  table.WarnOfThousands(columns.distance, ",", notes);
  if (columns.demand) ReadDemands(table, columns, clients, network);
  notes.facts.push_back(absl::StrCat(
      table.file_name(), ": ", Quoted(table.name(columns.distance)), " leads from the clients in ",
      Quoted(table.name(columns.from)), " to the sites in ", Quoted(table.name(columns.to)),
      two_way ? ", and back, since no pair is listed both ways" : "",
      columns.demand ? ", with demands in " + Quoted(table.name(*columns.demand)) : "", "."));
  return network;
}

// A spreadsheet's last row or column may hold sums, each at least what it sums.
void RefuseTotals(const Network& network) {
  for (const bool row : {true, false}) {
    const std::vector<std::string>& names = row ? network.clients : network.sites;
    const std::string last = absl::AsciiStrToLower(names.back());
    bool sums = names.size() > 2 && (last == "sum" || absl::StrContains(last, "total"));
    for (size_t j = 0; sums && j < network.clients.size(); ++j) {
      for (size_t i = 0; i < network.sites.size(); ++i) {
        const double total =
            row ? network.at(names.size() - 1, i) : network.at(j, names.size() - 1);
        sums = sums && (network.at(j, i) <= total || network.at(j, i) == HUGE_VAL);
      }
    }
    if (sums)
      throw BadInput(network.file_name, ": the ", row ? "row " : "column ", Quoted(names.back()),
                     " looks like a total; remove it, or rename it if it is a place");
  }
}

void WarnOfLookalikes(const Network& network, Notes& notes) {
  absl::flat_hash_map<std::string, absl::string_view> seen;
  for (const auto* names : {&network.clients, &network.sites}) {
    if (!network.shared) seen.clear();
    for (const std::string& name : *names) {
      const std::string bare = absl::StrReplaceAll(name, {{" ", ""}, {"\t", ""}, {"\u00A0", ""}});
      const absl::string_view first = seen.emplace(absl::AsciiStrToLower(bare), name).first->second;
      if (first == name) continue;
      return notes.warnings.push_back(
          absl::StrCat(network.file_name, ": ", Quoted(first), " and ", Quoted(name),
                       " differ only in spaces or letter case, but count as two places"));
    }
  }
}

}  // namespace

void Network::Allocate() {
  if (1.0 * clients.size() * sites.size() > kMostDistances)
    throw BadInput(file_name, ": ", Count(clients.size(), "client"), " and ",
                   Count(sites.size(), "site"), " make over ", Figure(kMostDistances),
                   " distances");
  distances.assign(clients.size() * sites.size(), HUGE_VAL);
  if (!shared) return;
  absl::flat_hash_map<absl::string_view, int> index;
  for (int site = 0; site < sites.size(); ++site) index[sites[site]] = site;
  for (size_t client = 0; client < clients.size(); ++client) {
    if (const auto found = index.find(clients[client]); found != index.end())
      at(client, found->second) = 0;
  }
}

Network Network::Transposed() const {
  Network other = {file_name, sites, clients, distances, shared};
  for (size_t client = 0; client < clients.size(); ++client) {
    for (size_t site = 0; site < sites.size(); ++site) other.at(site, client) = at(client, site);
  }
  return other;
}

bool HoldsDistances(const Table& table) {
  return table.Has(kDistance) || IsBareSquare(table) || IsNamedSquare(table);
}

Network ReadNetwork(Table table, const DistanceColumns& columns, Notes& notes) {
  const bool chosen = !(columns.from + columns.to + columns.distance).empty();
  // A first row of two names and a number looks like a header.
  if (table.column_count() == 3 && IsNumber(table.heading(2)) && !IsNamedSquare(table))
    table.DemoteHeader();
  const bool square = !chosen && (IsBareSquare(table) || IsNamedSquare(table) ||
                                  (table.column_count() > 3 && !table.Has(kDistance) &&
                                   !table.Has(kFrom) && !table.Has(kSite)));
  if (square && !columns.demand.empty())
    throw BadInput(
        "--weight-column: a square table has no demands; list the clients in a file of their own, "
        "and give this one to --distances");
  const std::string file_name = table.file_name();
  Network network = square ? ReadSquare(table, notes) : ReadLong(table, columns, notes);
  if (square) RefuseTotals(network);
  WarnOfLookalikes(network, notes);
  const int64_t missing = std::ranges::count(network.distances, HUGE_VAL);
  notes.facts.push_back(absl::StrCat(
      file_name, ": has distances from ", Count(network.clients.size(), "client"), " to ",
      Count(network.sites.size(), "site"),
      missing > 0 ? absl::StrCat(", with no way for ", Count(missing, "pair")) : "", "."));
  return network;
}

}  // namespace relocus::io
