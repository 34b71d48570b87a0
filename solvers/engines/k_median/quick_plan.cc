#include "solvers/engines/k_median/quick_plan.h"

#include <algorithm>
#include <numeric>

#include "solvers/model/problem.h"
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

StepSolution PlanStep(const Step& step, const Fleet& fleet, const Distances& distances,
                      Stop& stop) {
  const Points sites = step.sites();
  StepSolution plan;
  for (uint64_t f = 0; f < fleet.k; ++f)
    plan.facilities.push_back((2 * f + 1) * sites.size() / (2 * fleet.k));
  for (const Point point : fleet.existing_points) {
    stop.Check();
    plan.facilities.push_back(std::ranges::find(sites, point) - sites.begin());
  }
  plan.assignment = NearestFacilities(distances, step, plan.facilities, stop).labels;
  return plan;
}

}  // namespace

std::optional<Solution> QuickPlan(const Instance& instance, const Distances& distances,
                                  Stop& stop) {
  const Fleet fleet = FleetOf(instance.problem).value();
  if (!distances.traits().connected || !distances.traits().symmetric) return std::nullopt;
  double pairs = 0;
  double trips = 0;
  for (const Step& step : instance.steps) {
    if (!step.distances.empty()) return std::nullopt;
    pairs += 1.0 * step.clients.size() * step.sites().size();
    trips += (step.clients.size() + 1.0) * (fleet.k + fleet.existing_points.size());
  }
  const bool pruned = !distances.traits().stored && distances.traits().triangle_slack < kInfinity;
  if (pairs < (pruned ? kLeastPairsIfPruned : kLeastPairs) ||
      trips > std::min(kMostTrips, pairs / (pruned ? kPairsPerTripIfPruned : kPairsPerTrip)))
    return std::nullopt;
  Solution plan;
  for (const Step& step : instance.steps)
    plan.steps.push_back(PlanStep(step, fleet, distances, stop));
  return plan;
}

}  // namespace relocus::k_median
