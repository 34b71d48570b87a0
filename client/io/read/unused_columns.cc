#include "client/io/read/unused_columns.h"

#include <vector>

#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr Table::Names kDemand = {
    "~demand|demands|weight|weights|bedarf|nachfrage|gewicht|demande|demanda|poids|peso",
    "~population|~pop|einwohner|poblacion|count|quantity|qty|volume|orders|calls"};

}  // namespace

void WarnOfUnusedColumns(const Table& table, Role role, const ScenarioOptions& options,
                         Notes& notes) {
  const bool clients = role == Role::kClients;
  // Later rows have only their demand.
  if (options.demand_only && !clients) return;
  const bool sites = role == Role::kSites;
  const std::optional<int> weight =
      clients ? table.Find(options.columns.weight, "--weight-column", {}) : std::nullopt;
  const std::optional<int> size =
      clients ? table.Find(options.limits.size_column, "--size-column", {}) : std::nullopt;
  // SiteLimits says what becomes of those.
  const bool limits = options.limits.taken && (sites || role == Role::kExisting);
  const auto warn = [&](Table::Names names, absl::string_view advice) {
    const auto column = table.First(names, [&](int c) {
      return c != weight && c != size && !table.Missing(table.FirstFilled(c), c);
    });
    if (column)
      notes.warnings.push_back(absl::StrCat(table.file_name(), ": the column ",
                                            Quoted(table.name(*column)), " is not used; ", advice));
  };
  if (clients && !weight)
    warn(kDemand, options.merge_rows ? "each row counts once unless --weight-column names it"
                                     : "this problem counts each row once");
  if (!limits)
    warn(kAnyCapacity, "k-median and facility-location take capacities from the file of --sites");
  if (!sites || !options.opening_costs)
    warn(sites ? kOpeningCost : Table::Names{"openingcost|fixedcost|setupcost"},
         "fewest-sites, facility-location and sum-of-radii take opening costs from the file of "
         "--sites");
  if (!limits && (!sites || !options.min_sizes))
    warn(sites ? kMinSize : Table::Names{"minsize|minclients"},
         "k-median, facility-location, lb-supplier and lb-radii take minimums from the file of "
         "--sites");
  if (role != Role::kExisting && (!sites || !options.required_sites))
    warn(kRequired,
         "k-median, k-supplier, coverage and fewest-sites take required sites from the file of "
         "--sites");
  if (sites)
    warn({"existing|mustopen|fixed|facilitytype"},
         "a column \"required\" of 1 and 0, or --existing, keeps sites open");
}

}  // namespace relocus::io
