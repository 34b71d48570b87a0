#include "client/io/scenario/scenario.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "client/io/table/text.h"

namespace relocus::io {

std::string Scenario::NameClient(int step, int client) const {
  int e = 0;
  while (step_of[e] != step || client_of[e] != client) ++e;
  const std::string row = events.RowName(e);
  return events.has_own_id(e) ? absl::StrCat(Quoted(events.id(e)), " (", row, ")") : row;
}

std::vector<std::string> Scenario::SiteNames(const v1::Instance& solved) const {
  const auto& sites = solved.steps(0).sites();
  // The user's sites may share a position, but then they never change.
  if (std::ranges::equal(sites, instance.steps(0).sites())) return legend.sites;
  absl::flat_hash_map<uint32_t, std::string> known;
  for (int site = 0; site < legend.sites.size(); ++site)
    known.emplace(instance.steps(0).sites(site), legend.sites[site]);
  std::vector<std::string> names;
  for (const uint32_t point : sites)
    names.push_back(known.contains(point) ? known[point] : legend.PointName(point));
  return names;
}

Legend Scenario::LegendAt(int moving) const {
  Legend copy = legend;
  if (existing_names.empty()) return copy;
  copy.facilities.resize(moving);
  copy.facilities.insert(copy.facilities.end(), existing_names.begin(), existing_names.end());
  return copy;
}

}  // namespace relocus::io
