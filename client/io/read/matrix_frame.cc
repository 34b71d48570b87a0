// A data frame or an array with a row for each client and a column for each site, dense or sparse.
// Its distances stay numbers all the way.
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "client/io/read/frame_in.h"
#include "client/io/read/network_in.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using frames::Column;

NameIndex NamesOf(const std::vector<std::string>& labels, const std::string& file_name,
                  absl::string_view noun) {
  NameIndex names(/*exact=*/true);
  for (const std::string& label : labels) {
    if (label.empty()) throw BadInput(file_name, ": a ", noun, " has no label");
    if (const int number = names.size(); names.Add(label) != number)
      throw BadInput(file_name, ": more than one ", noun, " has the label ", Quoted(label));
  }
  return names;
}

void AddChecked(int client, int site, double distance, Network& network) {
  if (distance < 0 || (distance > 1e15 && distance != HUGE_VAL))
    throw BadInput(network.file_name, ", ", network.row_names.One(client + 1), ", column ",
                   Quoted(network.sites[site]), ": ", Exact(distance),
                   " is not a distance from 0 to 1e15");
  if (!std::isnan(distance)) network.AddWay(client, site, distance + 0.0);
}

void AddDense(const frames::Frame& frame, Network& network) {
  network.Allocate();
  for (int client = 0; client < frame.rows(); ++client) {
    for (int site = 0; site < frame.columns_size(); ++site) {
      const Column& column = frame.columns(site);
      if (Lacks(column, client)) continue;
      AddChecked(client, site,
                 column.kind() == Column::WHOLE ? NumberAt<int64_t>(column.values(), client)
                                                : NumberAt<double>(column.values(), client),
                 network);
    }
  }
}

// Calls take(site, distance).
template <typename Take>
void ForEachStored(const frames::Sparse& sparse, int client, const Take& take) {
  const auto end = NumberAt<int64_t>(sparse.starts(), client + 1);
  for (auto way = NumberAt<int64_t>(sparse.starts(), client); way < end; ++way)
    take(NumberAt<int64_t>(sparse.columns(), way), NumberAt<double>(sparse.distances(), way));
}

// By client: what is stored for the site of its name. Not a number if nothing is.
std::vector<double> Diagonal(const frames::Sparse& sparse, const Network& network) {
  std::vector<double> own(network.clients.size(), NAN);
  for (int client = 0; client < own.size(); ++client) {
    const int twin = network.sites.Find(network.clients[client]);
    ForEachStored(sparse, client, [&](int site, double distance) {
      if (site == twin) own[client] = distance;
    });
  }
  return own;
}

// Sparse formats drop zeros, so a place is 0 from itself where nothing is stored for that.
void AddSparse(const frames::Sparse& sparse, Ids ids, Network& network, Notes& notes) {
  const std::vector<double> own = Diagonal(sparse, network);
  const int common = CountCommon(network);
  const bool same = common == network.clients.size() && common == network.sites.size();
  const bool apart = AreNumbered(network.sites) &&
                     std::ranges::any_of(own, [](double distance) { return distance > 0; });
  network.shared = ids == Ids::kUnknown ? same && !apart : ids == Ids::kShared && common > 0;
  if (network.shared && ids == Ids::kUnknown && std::ranges::count(own, 0) < common)
    notes.warnings.push_back(network.file_name +
                             ": is square, so its rows and columns are taken for one set of "
                             "places, each 0 from itself; --ids shared or separate settles that");
  const size_t ways = sparse.columns().size() / sizeof(int64_t);
  network.Allocate(ways);
  for (int client = 0; client < own.size(); ++client) {
    ForEachStored(sparse, client,
                  [&](int site, double distance) { AddChecked(client, site, distance, network); });
    const int twin = network.sites.Find(network.clients[client]);
    if (network.shared && twin >= 0 && std::isnan(own[client])) network.AddWay(client, twin, 0);
  }
}

bool HasFraction(const Column& column, size_t rows) {
  for (size_t row = 0; column.kind() == Column::NUMBER && row < rows; ++row) {
    if (std::fmod(NumberAt<double>(column.values(), row), 1) > 0) return true;
  }
  return false;
}

// Two columns of whole numbers, with no pair twice: beside fractions, or with one in runs.
bool SeemsToListPairs(const frames::Frame& frame) {
  if (frame.columns_size() < 3 || frame.columns(0).kind() != Column::WHOLE ||
      frame.columns(1).kind() != Column::WHOLE)
    return false;
  absl::flat_hash_set<std::array<int64_t, 2>> pairs;
  std::array<absl::flat_hash_set<int64_t>, 2> ends;
  std::array<size_t, 2> runs = {};
  std::array<int64_t, 2> last = {};
  for (size_t row = 0; row < frame.rows(); ++row) {
    for (int c = 0; c < 2; ++c) {
      const auto end = NumberAt<int64_t>(frame.columns(c).values(), row);
      runs[c] += std::exchange(last[c], end) != end || row == 0 ? 1 : 0;
      ends[c].insert(end);
    }
    if (!pairs.insert(last).second) return false;
  }
  const auto repeats = [&](int c) { return 2 * ends[c].size() <= frame.rows(); };
  const auto in_runs = [&](int c) { return repeats(c) && runs[c] == ends[c].size(); };
  return ((in_runs(0) || in_runs(1)) && std::max(ends[0].size(), ends[1].size()) < frame.rows()) ||
         ((repeats(0) || repeats(1)) &&
          std::ranges::any_of(frame.columns(), [&](const Column& column) {
            return HasFraction(column, frame.rows());
          }));
}

// A first column without repeats, of texts or under such a name as "id", and then numbers.
bool SeemsToNameRows(const frames::Frame& frame) {
  const Column& first = frame.columns(0);
  const bool named =
      Heading(first.name()).Matches("~id|name|index|unnamed*|zone|client|customer|from|origin");
  if ((IsNumeric(first) && !named) ||
      !std::all_of(frame.columns().begin() + 1, frame.columns().end(), IsNumeric))
    return false;
  const std::vector<std::string> ids = TextsOf(first);
  return absl::flat_hash_set<absl::string_view>(ids.begin(), ids.end()).size() == ids.size();
}

}  // namespace

bool IsMatrix(const frames::Frame& frame, const std::string& file_name) {
  if (!frame.has_headings()) return false;
  if (frame.has_sparse()) return true;
  std::vector<std::string> names;
  for (int c = 0; c < frame.columns_size() && c < kMostColumns; ++c)
    names.push_back(frame.columns(c).name());
  if (NamesPairs(Table("", names))) return false;
  if (frame.index().name().empty() && frame.columns_size() > 1 &&
      RowNamesOf(frame).CountsFromZero()) {
    const bool pairs = SeemsToListPairs(frame);
    if (pairs || SeemsToNameRows(frame))
      throw BadInput(file_name, ": its column ", Quoted(names[0]), " seems to hold ids. ",
                     pairs ? "For" : "If it names the rows of a matrix, call set_index(). For",
                     " a list of pairs, give --from-column, --to-column and --distance-column. If "
                     "every column is a site, call rename_axis(\"client\")");
  }
  return std::ranges::all_of(frame.columns(), IsNumeric);
}

Network ReadMatrixFrame(const frames::Frame& frame, const std::string& file_name, Ids ids,
                        Notes& notes) {
  Network network;
  network.file_name = file_name;
  network.row_names = RowNamesOf(frame);
  network.clients = NamesOf(network.row_names.labels(), file_name, "row");
  network.sites = NamesOf(TextsOf(frame.headings()), file_name, "column");
  if (network.sites.size() == 0) throw BadInput(file_name, ": has no distances");
  network.lines.resize(frame.rows());
  std::iota(network.lines.begin(), network.lines.end(), 1);
  if (frame.has_sparse()) {
    AddSparse(frame.sparse(), ids, network, notes);
  } else {
    AddDense(frame, network);
    SettlePlaces(network, ids, /*triangle=*/false, notes);
  }
  notes.namings.push_back({file_name, Naming::kHeadings});
  notes.namings.push_back({file_name, Naming::kIndex});
  return network;
}

}  // namespace relocus::io
