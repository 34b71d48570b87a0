// A data frame or an array with a row for each client and a column for each site, dense or sparse.
// Its distances stay numbers all the way.
#include <algorithm>
#include <cmath>
#include <numeric>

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
      if (!column.missing().empty() && column.missing()[client] != 0) continue;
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
  network.Allocate(sparse.columns().size() / sizeof(int64_t));
  for (int client = 0; client < own.size(); ++client) {
    ForEachStored(sparse, client,
                  [&](int site, double distance) { AddChecked(client, site, distance, network); });
    const int twin = network.sites.Find(network.clients[client]);
    if (network.shared && twin >= 0 && std::isnan(own[client])) network.AddWay(client, twin, 0);
  }
}

}  // namespace

bool IsMatrix(const frames::Frame& frame) {
  if (!frame.has_headings()) return false;
  std::vector<std::string> names;
  for (const Column& column : frame.columns()) {
    if (column.kind() != Column::NUMBER && column.kind() != Column::WHOLE) return false;
    if (names.size() < kMostColumns) names.push_back(column.name());
  }
  return frame.has_sparse() || !NamesPairs(Table("", names));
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
