#include <algorithm>

#include "tests/support/brute_force.h"
#include "tests/support/brute_force_capacities.h"

namespace relocus::test {
namespace {

// The site of each client, or -1.
using Choice = std::vector<int>;

bool Listed(const std::vector<uint32_t>& list, int position) {
  return std::ranges::count(list, position) > 0;
}

std::vector<Choice> AllChoices(const Step& step) {
  std::vector<Choice> choices = {{}};
  for (int j = 0; j < step.clients.size(); ++j) {
    std::vector<Choice> longer;
    for (const Choice& choice : choices) {
      for (int i = -1; i < std::ssize(step.sites()); ++i) {
        if (Listed(step.absent_clients, j) == (i < 0) && !Listed(step.absent_sites, i))
          longer.emplace_back(choice).push_back(i);
      }
    }
    choices = std::move(longer);
  }
  return choices;
}

// Tries every assignment of each step, on the sites in the bit set `allowed`.
double BestSequence(const Instance& instance, const StepValues& fees, double switching,
                    unsigned allowed) {
  const bool radii = std::holds_alternative<DynamicSumOfRadii>(instance.problem);
  std::vector<std::pair<Choice, double>> states = {
      {Choice(instance.steps[0].clients.size(), -1), 0}};
  for (size_t t = 0; t < instance.steps.size(); ++t) {
    const Step& step = instance.steps[t];
    const auto table = ServiceDistances(instance, t);
    decltype(states) next;
    for (const Choice& choice : AllChoices(step)) {
      std::vector<double> reach(step.sites().size(), -1);
      double cost = 0;
      for (size_t j = 0; j < choice.size(); ++j) {
        if (choice[j] < 0) continue;
        const double distance = table[j][choice[j]];
        if (distance == kInfinity || (allowed >> choice[j] & 1) == 0) cost = kInfinity;
        if (!radii && cost < kInfinity) cost += step.demand(j) * distance;
        reach[choice[j]] = std::max(reach[choice[j]], radii ? distance : 0);
      }
      if (cost == kInfinity) continue;
      for (size_t i = 0; i < reach.size(); ++i)
        cost += reach[i] < 0 ? 0 : reach[i] + Pick(Pick(fees, t), i);
      double least = kInfinity;
      for (const auto& [before, so_far] : states) {
        int switches = 0;
        for (size_t j = 0; j < choice.size(); ++j)
          switches += before[j] >= 0 && choice[j] >= 0 && before[j] != choice[j] ? 1 : 0;
        least = std::min(least, so_far + switches * switching);
      }
      next.emplace_back(choice, least + cost);
    }
    states = std::move(next);
  }
  double least = kInfinity;
  for (const auto& state : states) least = std::min(least, state.second);
  return least;
}

// Tries every set of sites of the one step.
double BestWarehouses(const Instance& instance, const std::vector<double>& fees,
                      const Capacities& capacities) {
  const Step& step = instance.steps[0];
  const auto table = ServiceDistances(instance, 0);
  const int sites = step.sites().size();
  double least = kInfinity;
  for (int subset = 0; subset < 1 << sites; ++subset) {
    std::vector<int> open;
    double cost = 0;
    for (int i = 0; i < sites; ++i) {
      if ((subset >> i & 1) == 0) continue;
      open.push_back(i);
      cost += Listed(step.absent_sites, i) ? kInfinity : Pick(fees, i);
    }
    if (cost < least)
      least = std::min(least, cost + ServeWithinLimits(step, table, open, capacities, kInfinity));
  }
  return least;
}

}  // namespace

double BruteForceGroups(const Instance& instance) {
  if (const auto* radii = std::get_if<DynamicSumOfRadii>(&instance.problem)) {
    return BestSequence(instance, radii->opening_costs, radii->switching_cost, ~0U);
  }
  const auto& [fees, switching, open_once, capacities] =
      std::get<DynamicFacilityLocation>(instance.problem);
  if (capacities) return BestWarehouses(instance, Pick(fees, 0), *capacities);
  if (!open_once) return BestSequence(instance, fees, switching, ~0U);
  const size_t sites = instance.steps[0].sites().size();
  double least = kInfinity;
  for (unsigned open = 0; open < 1U << sites; ++open) {
    double cost = BestSequence(instance, {}, switching, open);
    for (size_t i = 0; i < sites; ++i) cost += (open >> i & 1) * Pick(Pick(fees, 0), i);
    least = std::min(least, cost);
  }
  return least;
}

}  // namespace relocus::test
