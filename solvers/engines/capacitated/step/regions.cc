#include "solvers/engines/capacitated/step/regions.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace relocus::capacitated {
namespace {

// A site counts as in use from this opening on.
constexpr double kInUse = 0.03;
// A region's count is at least this far from a whole number.
constexpr double kLeastFraction = 0.3;
constexpr size_t kMostCentres = 24;
constexpr size_t kMostSitesInUse = 40;  // In one region.
constexpr size_t kMostRegions = 40;     // Of one node.

// The client nearest to the site, among those with some demand.
int NearestClient(const StepModel& model, int site, ColumnScratch& scratch) {
  const Column column = model.table->Of(site, scratch);
  int nearest = kNone;
  double least = kInfinity;
  for (size_t c = 0; c < column.size(); ++c) {
    const double demand = model.table->demand(column.clients[c]);
    if (demand == 0 || !(column.costs[c] < least * demand)) continue;
    least = column.costs[c] / demand;
    nearest = column.clients[c];
  }
  return nearest;
}

}  // namespace

std::optional<Region> ChooseRegion(const StepModel& model, const Node& node) {
  if (node.regions.size() >= kMostRegions) return std::nullopt;
  const std::vector<float>& openings = node.duals->openings;
  std::vector<int> free;
  std::vector<int> used;
  for (int i = 0; i < model.site_count(); ++i) {
    if (node.choices[i] != Choice::kFree) continue;
    free.push_back(i);
    if (openings[i] >= kInUse) used.push_back(i);
  }
  std::vector<int> centres = used;
  std::ranges::stable_sort(centres, {}, [&](int i) { return std::abs(openings[i] - 0.5); });
  centres.resize(std::min(centres.size(), kMostCentres));
  std::optional<Region> best;
  double best_score = 0;
  ColumnScratch scratch;
  std::vector<double> costs;
  std::vector<std::pair<double, int>> around;
  for (const int centre : centres) {
    const int client = NearestClient(model, centre, scratch);
    if (client == kNone) continue;
    model.table->Between(used, {&client, 1}, costs);
    around.clear();
    for (size_t u = 0; u < used.size(); ++u) around.emplace_back(costs[u], used[u]);
    std::ranges::sort(around);
    double open = 0;
    double edge = 0;
    double top = best_score;
    for (size_t u = 0; u + 1 < std::min(around.size(), kMostSitesInUse); ++u) {
      if (around[u + 1].first == kInfinity) break;
      open += openings[around[u].second];
      const double part = open - std::floor(open);
      const double ring = (around[u + 1].first - around[u].first) / model.table->demand(client);
      const double score = part * (1 - part) * ring / std::sqrt(std::max(open, 1.0));
      if (std::min(part, 1 - part) < kLeastFraction || score <= top) continue;
      top = score;
      edge = (around[u].first + around[u + 1].first) / 2;
    }
    if (top == best_score) continue;
    model.table->Between(free, {&client, 1}, costs);
    std::vector<int> sites;
    double inside = 0;
    for (size_t i = 0; i < free.size(); ++i) {
      if (costs[i] <= edge) inside += openings[sites.emplace_back(free[i])];
    }
    const auto known = [&](const Region& region) {
      const auto is_free = [&](int site) { return node.choices[site] == Choice::kFree; };
      return std::ranges::count_if(*region.sites, is_free) == sites.size() &&
             std::ranges::includes(*region.sites, sites);
    };
    const double part = inside - std::floor(inside);
    if (sites.size() < 2 || std::min(part, 1 - part) < kLeastFraction ||
        std::ranges::any_of(node.regions, known))
      continue;
    best_score = top;
    best = {std::make_shared<std::vector<int>>(std::move(sites)), static_cast<int>(inside) + 1, 1};
  }
  return best;
}

Region Opposite(Region region) {
  return {std::move(region.sites), region.count - region.sign, -region.sign};
}

void Tolls::Set(std::span<const Region> regions, std::span<const double> multipliers, int sites) {
  by_site.assign(regions.empty() ? 0 : sites, 0);
  constant = {};
  for (size_t r = 0; r < regions.size(); ++r) {
    const auto& [members, count, sign] = regions[r];
    for (const int site : *members) by_site[site] -= sign * multipliers[r];
    // This also takes the rounding errors of the sums by site.
    constant += SafeSum(sign * multipliers[r] * count, regions.size() + 1.0,
                        multipliers[r] * members->size());
  }
}

}  // namespace relocus::capacitated
