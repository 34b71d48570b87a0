// K-median's path search, for facilities that take their clients along and so keep their loads.
#include <algorithm>

#include "solvers/engines/capacitated/fleet/schedule.h"

namespace relocus::capacitated {
namespace {

using k_median::PositionOf;

// A facility may also go where it stands this many steps before or after.
constexpr int kStepsAround = 3;

class ClusterGains final : public k_median::Gains {
 public:
  // Until it is filled, it is a layer of initial points.
  ClusterGains(size_t candidates, double scale) : scale_(scale), held_(candidates, kNone) {
    gains_.resize(candidates);
  }

  // `options` has, by facility of the layout, the sites that it may go to.
  void Fill(const StepModel& model, const Layout& layout, std::span<const Cluster> clusters,
            const k_median::SiteLists& options, const std::vector<int>& candidates, Stop& stop) {
    costs_.resize(clusters.size());
    for (size_t f = 0; f < clusters.size(); ++f) {
      if (model.choices[layout.sites[f]] == Choice::kOpen) continue;
      stop.Check();
      held_[PositionOf(candidates, layout.sites[f])] = f;
      const std::vector<double> costs = clusters[f].CostsAt(model, options[f]);
      for (size_t i = 0; i < costs.size(); ++i) {
        const double cost = options[f][i] == layout.sites[f] ? clusters[f].cost : costs[i];
        if (cost < kInfinity)
          costs_[f].emplace_back(PositionOf(candidates, options[f][i]), cost * scale_);
      }
    }
  }

  void Close(int candidate) override { moving_ = std::exchange(held_[candidate], kNone); }
  void Open(int candidate) override { held_[candidate] = moving_; }
  // Without its facility, a cluster counts as costing twice what it does.
  double Without(int candidate, std::span<double> costs) const override {
    if (held_[candidate] == kNone) return 0;
    const auto& own = costs_[held_[candidate]];
    const double now = std::ranges::find(own, candidate, &Option::first)->second;
    std::ranges::fill(costs, kInfinity);
    for (const auto& [other, cost] : own) {
      if (other == candidate || held_[other] == kNone) costs[other] = cost - 2 * now;
    }
    return now;
  }

  const std::vector<int>& held() const { return held_; }

 private:
  using Option = std::pair<int, double>;

  double scale_;
  std::vector<int> held_;  // By candidate: the layout's facility there.
  std::vector<std::vector<Option>> costs_;
  int moving_ = kNone;
};

}  // namespace

Layouts MoveWithClients(const FleetModel& fleet, const Schedule& schedule, Team& team) {
  const int steps = fleet.steps().size();
  k_median::Plan plan = schedule.routed.plan;
  std::vector<std::vector<Cluster>> clusters(steps);
  std::vector<k_median::SiteLists> options(steps);
  k_median::SiteLists sites = plan;
  team.ForEach(steps, [&](int s, int /*member*/) {
    const StepModel& model = fleet.steps()[s];
    const Layout& layout = *schedule.layouts[s];
    const int t = fleet.LayerOf(s);
    clusters[s] = ClustersOf(model, layout);
    options[s].resize(layout.sites.size());
    std::vector<int> facility_at(model.site_count());
    for (size_t f = 0; f < layout.sites.size(); ++f) facility_at[layout.sites[f]] = f;
    for (int f = 0; f < fleet.k(); ++f) {
      if (plan[t][f] == kNone) continue;
      std::vector<int>& own = options[s][facility_at[plan[t][f]]];
      own = NearbySites(model, clusters[s][facility_at[plan[t][f]]]);
      for (int u = std::max(t - kStepsAround, 0); u <= t + kStepsAround && u < plan.size(); ++u) {
        const bool same = fleet.layers()[u].sites.data() == fleet.layers()[t].sites.data();
        if (same && plan[u][f] != kNone && model.choices[plan[u][f]] == Choice::kFree)
          own.push_back(plan[u][f]);
      }
      own = k_median::Distinct(std::move(own));
      sites[t].insert(sites[t].end(), own.begin(), own.end());
    }
    sites[t] = k_median::Distinct(std::move(sites[t]));
  });
  const k_median::CandidateSites candidates(fleet, std::move(sites), team);
  std::vector<ClusterGains> gains;
  gains.reserve(plan.size());
  for (int t = 0; t < plan.size(); ++t)
    gains.emplace_back(candidates.sites(t).size(), fleet.scale());
  team.ForEach(steps, [&](int s, int /*member*/) {
    const int t = fleet.LayerOf(s);
    gains[t].Fill(fleet.steps()[s], *schedule.layouts[s], clusters[s], options[s],
                  candidates.sites(t), fleet.stop());
  });
  candidates.ToCandidates(plan);
  k_median::ImprovePaths(
      candidates, [&](int t) -> k_median::Gains& { return gains[t]; }, [] { return false; }, plan);

  Layouts layouts = schedule.layouts;
  team.ForEach(steps, [&](int s, int /*member*/) {
    const int t = fleet.LayerOf(s);
    std::vector<int> moved = layouts[s]->sites;
    for (size_t c = 0; c < gains[t].held().size(); ++c) {
      if (gains[t].held()[c] != kNone) moved[gains[t].held()[c]] = candidates.sites(t)[c];
    }
    if (moved == layouts[s]->sites) return;
    auto layout = std::make_shared<Layout>(*layouts[s]);
    MoveFacilities(fleet.steps()[s], std::move(moved), *layout);
    layouts[s] = std::move(layout);
  });
  return layouts;
}

}  // namespace relocus::capacitated
