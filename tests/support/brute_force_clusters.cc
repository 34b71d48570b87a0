// Tries every set of clients at every site.
#include <algorithm>
#include <bit>

#include "tests/support/brute_force.h"

namespace relocus::test {
namespace {

// A client, or under split demand one unit of a client's demand.
struct Item {
  std::vector<double> costs;  // By site.
};

std::vector<Item> ItemsOf(const Instance& instance) {
  const auto* load = std::get_if<MinLoad>(&instance.problem);
  const bool split = load != nullptr && load->split_demand;
  const Step& step = instance.steps[0];
  const auto service = ServiceDistances(instance, 0);
  std::vector<Item> items;
  for (size_t j = 0; j < service.size(); ++j) {
    Item item{service[j]};
    for (double& cost : item.costs) cost *= split || cost == kInfinity ? 1 : step.demand(j);
    items.insert(items.end(), split ? static_cast<size_t>(step.demand(j)) : 1, item);
  }
  return items;
}

}  // namespace

double BruteForceClusters(const Instance& instance) {
  const auto* load = std::get_if<MinLoad>(&instance.problem);
  const auto* radii = std::get_if<LowerBoundedSumOfRadii>(&instance.problem);
  const LowerBounded rules = load != nullptr ? LowerBounded{load->k}
                             : radii != nullptr
                                 ? LowerBounded(*radii)
                                 : LowerBounded(std::get<LowerBoundedKSupplier>(instance.problem));
  const std::vector<Item> items = ItemsOf(instance);
  const unsigned sets = 1U << items.size();
  // By the most open sites and the set of the served.
  std::vector<std::vector<double>> least(rules.k + 1, std::vector<double>(sets, kInfinity));
  for (std::vector<double>& row : least) row[0] = 0;
  for (size_t site = 0; site < instance.steps[0].sites().size(); ++site) {
    std::vector<double> own(sets);
    for (unsigned set = 1; set < sets; ++set) {
      const double cost = items[std::countr_zero(set)].costs[site];
      own[set] =
          load != nullptr ? own[set & (set - 1)] + cost : std::max(own[set & (set - 1)], cost);
    }
    const int minimum = Pick(rules.min_clients, site);
    for (unsigned open = rules.k; open > 0; --open) {
      for (unsigned set = 1; set < sets; ++set) {
        for (unsigned part = set; part > 0; part = (part - 1) & set) {
          const double rest = least[open - 1][set - part];
          if (rest == kInfinity || std::popcount(part) < minimum) continue;
          least[open][set] = std::min(
              least[open][set], radii != nullptr ? rest + own[part] : std::max(rest, own[part]));
        }
      }
    }
  }
  double optimum = kInfinity;
  for (unsigned set = 0; set < sets; ++set) {
    if (std::popcount(set) + rules.max_outliers >= items.size())
      optimum = std::min(optimum, least[rules.k][set]);
  }
  return optimum;
}

}  // namespace relocus::test
