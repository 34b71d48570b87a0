// A server with one more solver: `relocus min-load FILE --k 3 --solver one-depot --server ADDRESS`.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "relocus/server.h"

namespace {

// Serves everybody from the one best site.
absl::Status OneDepot(relocus::PluginSearch& search) {
  if (search.instance().min_load().split_demand())
    return absl::UnimplementedError("instance.min_load.split_demand: one-depot does not split");
  const relocus::v1::Step& step = search.instance().steps(0);
  std::vector<double> nearest(step.clients_size(), HUGE_VAL);
  for (int site = 0; site < search.site_count(0); ++site) {
    search.CheckStop();
    const std::vector<double> costs = search.DistancesTo(0, site);
    const bool reaches_all = std::ranges::count(costs, HUGE_VAL) == 0;
    for (int j = 0; j < step.clients_size(); ++j) {
      if (costs[j] < HUGE_VAL)
        nearest[j] =
            std::min(nearest[j], costs[j] * (step.demands().empty() ? 1 : step.demands(j)));
    }
    if (!reaches_all) continue;
    relocus::v1::Solution plan;
    plan.add_steps()->add_facilities(site);
    plan.mutable_steps(0)->mutable_assignment()->Resize(step.clients_size(), 0);
    search.OfferPlan(plan);
  }
  // The busiest of k sites has at least a k-th of the least total.
  const double total = std::reduce(nearest.begin(), nearest.end());
  if (total < HUGE_VAL) search.OfferBound(total / search.instance().min_load().k());
  return absl::OkStatus();
}

}  // namespace

int main(int argc, char** argv) {
  return relocus::ServerMain(argc, argv,
                             {{"one-depot", "min_load", "The best single site", OneDepot}});
}
