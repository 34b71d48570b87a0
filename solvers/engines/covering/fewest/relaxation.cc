#include "solvers/engines/covering/fewest/relaxation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/math/safe_sum.h"

namespace relocus::covering::fewest {
namespace {

// Step sizes are diagonal, as in the k-median engine: a variable's own size over the total size of
// those that it meets.
constexpr double kLeastSiteSize = 0.09;
// As a share of the mean multiplier.
constexpr double kLeastGroupSize = 0.5;
constexpr double kBoldness = 1.4;
constexpr double kFirstPrimalWeight = 0.2;
constexpr double kDualWeight = 0.5;
// How far a multiplier may rise in one run, as a multiple of its size.
constexpr double kTrust = 1;
constexpr size_t kLeastCore = 30;
constexpr double kDearestPrice = 1e200;  // Tiny demands would make it overflow.
// Keeps Newton's method for the price from overshooting where few groups are reached in part.
constexpr double kPriceDamping = 0.05;

// That of the continuous knapsack: the groups of the least multiplier for their demand make up what
// is needed, and the last of them sets it.
double BestPrice(const Cover& cover, std::span<const double> multipliers) {
  std::vector<std::pair<double, double>> offers;
  offers.reserve(multipliers.size());
  for (size_t g = 0; g < multipliers.size(); ++g)
    offers.emplace_back(std::min(multipliers[g] / cover.demands[g], kDearestPrice),
                        cover.demands[g]);
  std::span<std::pair<double, double>> left = offers;
  for (double needed = cover.needed; left.size() > 1;) {
    const size_t half = left.size() / 2;
    std::ranges::nth_element(left, left.begin() + half);
    double cheaper = 0;
    for (const auto& offer : left.first(half)) cheaper += offer.second;
    left = cheaper >= needed ? left.first(half) : left.subspan(half);
    needed -= cheaper >= needed ? 0 : cheaper;
  }
  return left[0].first;
}

struct Variable {
  double value = 0;
  double step = 0;
  double sum = 0;
};

class Pdhg {
 public:
  Pdhg(const Cover& cover, std::span<const int> core, Relaxation& relaxation)
      : cover_(cover),
        core_(core),
        relaxation_(relaxation),
        sites_(core.size()),
        groups_(cover.demands.size()),
        limits_(groups_.size()),
        changes_(groups_.size() + 1),
        before_(groups_.size() + 1) {
    const std::vector<double>& multipliers = relaxation.multipliers;
    const double weight = relaxation.primal_weight;
    const double least =
        std::max(kLeastGroupSize * std::accumulate(multipliers.begin(), multipliers.end(), 0.0) /
                     groups_.size(),
                 1e-3 * std::ranges::min(cover.costs) / groups_.size()) +
        1e-200;
    for (size_t g = 0; g < groups_.size(); ++g) {
      double size = multipliers[g] + least;
      if (cover.partial) size = std::min(size, relaxation.price * cover.demands[g] + 1e-3 * least);
      groups_[g] = {multipliers[g], size};
      limits_[g] = multipliers[g] + kTrust * size;
      before_[g + 1] = before_[g] + size;
    }
    for (size_t i = 0; i < core.size(); ++i) {
      const double open = relaxation.open[core[i]];
      const double size = open + kLeastSiteSize;
      sites_[i] = {open, kBoldness * size / (weight * std::max(Sum(i), 1e-3 * least))};
      Spread(i, size);
      runs_ += cover.reach.RunsOf(core[i]).size();
    }
    double met = 0;
    for (size_t g = 0; g < groups_.size(); ++g) {
      met += std::exchange(changes_[g], 0);
      groups_[g].step *= weight / std::max(met, kLeastSiteSize);
      before_[g + 1] = before_[g] + multipliers[g];
    }
  }

  int64_t work() const { return runs_ + 4 * (groups_.size() + sites_.size()); }

  void StepSites() {
    for (size_t i = 0; i < sites_.size(); ++i) {
      Variable& site = sites_[i];
      site.value = std::clamp(site.value + site.step * (Sum(i) - cover_.costs[core_[i]]), 0.0, 1.0);
      site.sum += site.value;
      if (site.value > 0) Spread(i, site.value);
    }
  }

  // Leaves the prefix sums of the multipliers, each extrapolated by its step.
  void StepGroups() {
    double reached = 0;
    double ahead = 0;
    double missing = cover_.needed;
    double slope = 0;
    const bool partial = cover_.partial;
    const double price = relaxation_.price;
    for (size_t g = 0; g < groups_.size(); ++g) {
      Variable& group = groups_[g];
      reached += std::exchange(changes_[g], 0);
      const double unasked = group.value - group.step * reached;
      double asked = 1;
      if (partial) {
        const double rate = cover_.demands[g] / group.step;
        const double wish = price * rate - unasked / group.step;
        asked = std::clamp(wish, 0.0, 1.0);
        missing -= cover_.demands[g] * asked;
        slope += cover_.demands[g] * rate * (asked == wish ? 1 : kPriceDamping);
      }
      const double value = std::min(std::max(unasked + group.step * asked, 0.0), limits_[g]);
      before_[g + 1] = ahead += 2 * value - group.value;
      group.sum += group.value = value;
    }
    if (const double change = missing / slope; partial && std::isfinite(change))
      relaxation_.price = std::clamp(price + change, price / 2, std::min(2 * price, kDearestPrice));
  }

  void Average(int iterations) {
    // How far each side went, in the norm that its steps define.
    const auto settle = [&](const Variable& variable, double& value, double& distance) {
      const double mean = variable.sum / iterations;
      distance += (mean - value) * ((mean - value) / variable.step);
      value = mean;
    };
    double primal = 0;
    double dual = 0;
    for (size_t i = 0; i < sites_.size(); ++i) {
      double& open = relaxation_.open[core_[i]];
      settle(sites_[i], open, primal);
      if (sites_[i].value == 0 && open < 0.01) open = 0;
    }
    for (size_t g = 0; g < groups_.size(); ++g)
      settle(groups_[g], relaxation_.multipliers[g], dual);
    if (!(primal > 0 && dual > 0) || std::isinf(primal)) return;
    const double factor = std::clamp(std::pow(kDualWeight * dual / primal, 0.25), 0.5, 2.0);
    relaxation_.primal_weight = std::clamp(relaxation_.primal_weight * factor, 0.003, 4.0);
  }

 private:
  double Sum(int i) const {
    double sum = 0;
    for (const auto [begin, end] : cover_.reach.RunsOf(core_[i]))
      sum += before_[end] - before_[begin];
    return sum;
  }

  void Spread(int i, double amount) {
    for (const auto [begin, end] : cover_.reach.RunsOf(core_[i])) {
      changes_[begin] += amount;
      changes_[end] -= amount;
    }
  }

  const Cover& cover_;
  const std::span<const int> core_;
  Relaxation& relaxation_;
  std::vector<Variable> sites_;
  std::vector<Variable> groups_;
  std::vector<double> limits_;
  std::vector<double> changes_;  // Their prefix sums are how far each group is reached.
  std::vector<double> before_;
  int64_t runs_ = 0;
};

}  // namespace

Relaxation StartRelaxation(const Cover& cover, double cost) {
  const double total = std::accumulate(cover.demands.begin(), cover.demands.end(), 0.0);
  Relaxation relaxation{std::vector<double>(cover.costs.size()), cover.demands,
                        std::min(cost / total, kDearestPrice), kFirstPrimalWeight};
  for (double& multiplier : relaxation.multipliers) multiplier = multiplier / total * cost / 2;
  return relaxation;
}

Pricing Price(const Cover& cover, const Relaxation& relaxation) {
  std::vector<double> multipliers = relaxation.multipliers;
  const double size = multipliers.size();
  SafeSum bound(cover.paid, cover.opened.size());
  if (cover.partial) {
    const double price = BestPrice(cover, multipliers);
    double rebate = 0;
    double scale = price * cover.needed;
    for (size_t g = 0; g < multipliers.size(); ++g) {
      const double worth = price * cover.demands[g];
      multipliers[g] = std::min(multipliers[g], worth);
      rebate += worth - multipliers[g];
      scale += worth;
    }
    bound += SafeSum(price * cover.needed - rebate, size + 4, scale);
  } else {
    bound += SafeSum(std::accumulate(multipliers.begin(), multipliers.end(), 0.0), size);
  }
  Pricing pricing{0, cover.reach.SumAbove(multipliers)};
  double gains = 0;
  for (size_t site = 0; site < cover.costs.size(); ++site) {
    double& reduced_cost = pricing.reduced_costs[site];
    reduced_cost = SafeSum(cover.costs[site] - reduced_cost, 2, reduced_cost).Lower();
    gains += std::min(reduced_cost, 0.0);
  }
  pricing.bound = (bound + SafeSum(gains, cover.costs.size())).Lower();
  return pricing;
}

std::vector<int> CoreSites(const Reach& reach, const Relaxation& relaxation, const Pricing& pricing,
                           double times, int choices, Stop& stop) {
  std::vector<int> sites = Numbers(relaxation.open.size());
  const auto closed = std::partition(sites.begin(), sites.end(),
                                     [&](int site) { return relaxation.open[site] > 0; });
  const size_t wanted = times * (closed - sites.begin()) + kLeastCore;
  if (wanted >= sites.size()) return Numbers(sites.size());
  const auto rank = [&](int site) { return std::pair(pricing.reduced_costs[site], site); };
  std::ranges::nth_element(closed, sites.begin() + wanted, sites.end(), {}, rank);
  std::vector<int> core(sites.begin(), sites.begin() + wanted);
  if (choices > 0) {
    std::vector<int> counts = reach.Count(core);
    std::vector<double> lacking(counts.size());
    for (size_t g = 0; g < counts.size(); ++g) lacking[g] = counts[g] < choices ? 1 : 0;
    const std::vector<double> helps = reach.SumAbove(lacking);
    sites.erase(sites.begin(), sites.begin() + wanted);
    std::erase_if(sites, [&](int site) { return helps[site] == 0; });
    std::ranges::sort(sites, {}, rank);
    for (const int site : sites) {
      stop.Check();
      bool needed = false;
      reach.ForEachGroup(site, [&](int g) { needed |= counts[g] < choices; });
      if (!needed) continue;
      reach.ForEachGroup(site, [&](int g) { ++counts[g]; });
      core.push_back(site);
    }
  }
  std::ranges::sort(core);
  return core;
}

int64_t RunPdhg(const Cover& cover, std::span<const int> core, int iterations,
                Relaxation& relaxation, Stop& stop) {
  Pdhg pdhg(cover, core, relaxation);
  const int64_t work = pdhg.work();
  for (int i = 0; i < iterations; ++i) {
    if (work * (i % 16) > 100'000 || i % 16 == 15) stop.Check();
    pdhg.StepSites();
    pdhg.StepGroups();
  }
  pdhg.Average(iterations);
  return work * (iterations + 4);
}

}  // namespace relocus::covering::fewest
