#include "solvers/engines/k_median/quick_plan.h"

#include <algorithm>
#include <numeric>

#include "solvers/model/problem.h"
#include "solvers/space/pairing.h"
#include "solvers/space/places.h"

namespace relocus::k_median {
namespace {

// The least pairs of a client and a site, and of those to each distance that the plan takes.
constexpr double kLeastPairs = 1e6;
constexpr double kPairsPerTrip = 4;
// The same where the triangle inequality spares a proper first plan most pairs.
constexpr double kLeastPairsIfPruned = 1e8;
constexpr double kPairsPerTripIfPruned = 16;
constexpr double kMostTrips = 5e7;

StepSolution PlanStep(const Step& step, const Fleet& fleet, int count) {
  std::vector<int> sites(fleet.k, kNone);
  for (uint64_t f = 0; f < count; ++f) sites[f] = (2 * f + 1) * step.sites().size() / (2 * fleet.k);
  return PlaceFleet(sites, FindSites(step.sites(), fleet.existing_points));
}

}  // namespace

std::optional<Solution> QuickPlan(const Instance& instance, const Distances& distances,
                                  Stop& stop) {
  const Fleet fleet = FleetOf(instance.problem).value();
  if (!distances.traits().connected) return std::nullopt;
  if (std::ranges::count(fleet.duty_counts, 0) > 0) return std::nullopt;
  // Under a limit on moves, the facilities must be able to stand still.
  const bool limited = !fleet.Allows(distances.traits().longest);
  if (limited && (!fleet.initial_points.empty() || distances.traits().triangle_slack == kInfinity))
    return std::nullopt;
  double pairs = 0;
  double trips = 0;
  for (const Step& step : instance.steps) {
    if (step.has_table() || (limited && step.site_list != instance.steps[0].site_list))
      return std::nullopt;
    pairs += 1.0 * step.clients.size() * step.sites().size();
    trips += (step.clients.size() + 1.0) * (fleet.k + fleet.existing_points.size());
  }
  const bool pruned = !distances.traits().stored && distances.traits().triangle_slack < kInfinity;
  if (pairs < (pruned ? kLeastPairsIfPruned : kLeastPairs) ||
      trips > std::min(kMostTrips, pairs / (pruned ? kPairsPerTripIfPruned : kPairsPerTrip)))
    return std::nullopt;
  Solution plan;
  for (size_t t = 0; t < instance.steps.size(); ++t)
    plan.steps.push_back(PlanStep(instance.steps[t], fleet, fleet.on_duty(t)));
  AssignNearest(instance, distances, plan, stop);
  for (uint32_t f = 0; f < fleet.k && fleet.cyclic; ++f) plan.successors.push_back(f);
  return plan;
}

}  // namespace relocus::k_median
