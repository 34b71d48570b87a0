#include "client/io/read/network_in.h"

#include <algorithm>
#include <utility>

#include "client/io/table/text.h"

namespace relocus::io {
namespace {

Network Noted(Network network, Notes& notes) {
  network.clients.NoteMerged(network.file_name, notes);
  network.sites.NoteMerged(network.file_name, notes);
  const int64_t missing =
      int64_t{network.clients.size()} * network.sites.size() - network.CountWays();
  notes.facts.push_back(absl::StrCat(
      network.file_name, ": has distances from ", Count(network.clients.size(), "client"), " to ",
      Count(network.sites.size(), "site"),
      missing > 0 ? absl::StrCat(", with no way for ", Count(missing, "pair")) : "", "."));
  return network;
}

void RefuseDemands(const DistanceColumns& columns) {
  if (!columns.demand.empty())
    throw BadInput(
        "--weight-column: a square table has no demands; list the clients in a file of their own, "
        "and give this one to --distances");
}

}  // namespace

int CountCommon(const Network& network) {
  return std::ranges::count_if(network.sites.names(), [&](const std::string& name) {
    return network.clients.Find(name) >= 0;
  });
}

bool AreNumbered(const NameIndex& names) {
  return std::ranges::all_of(names.names(), [](const std::string& name) {
    return NameKey(name).find_first_not_of("0123456789") == std::string::npos;
  });
}

Network ReadNetwork(const frames::Frame& frame, const std::string& file_name,
                    const DistanceColumns& columns, const FileOptions& options, Notes& notes) {
  RefuseDemands(columns);
  return Noted(ReadMatrixFrame(frame, file_name, options.ids, notes), notes);
}

Network ReadNetwork(Table table, const DistanceColumns& columns, FileOptions options,
                    Notes& notes) {
  options.exact_names |= table.is_frame();
  const bool is_long = columns.chosen() || IsLong(table);
  if (!is_long) RefuseDemands(columns);
  if (const std::vector<int> kept = is_long ? std::vector<int>() : SquareColumns(table);
      !kept.empty()) {
    for (int column = 0; column < table.column_count(); ++column) {
      if (std::ranges::count(kept, column) == 0)
        notes.warnings.push_back(absl::StrCat(table.file_name(), ": the column ",
                                              Quoted(table.name(column)),
                                              " holds no distances, and is not used"));
    }
    table.KeepColumns(kept);
  }
  // A first row of two names and a number looks like a header.
  if (!is_long || (table.column_count() == 3 && IsNumber(table.heading(2)))) table.DemoteHeader();
  const auto read = [&](const FileOptions& with) {
    return is_long ? ReadLongTable(table, columns, with, notes)
                   : ReadSquareTable(table, with, notes);
  };
  std::optional<Network> network = read(options);
  if (!network) {
    FileOptions exact = options;
    exact.exact_names = true;
    network = read(exact);
    notes.warnings.push_back(
        table.file_name() +
        ": names that differ only in case or spacing are kept apart, since their "
        "distances differ; --exact-names says that this is meant");
  }
  return Noted(std::move(*network), notes);
}

}  // namespace relocus::io
