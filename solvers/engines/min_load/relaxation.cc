#include "solvers/engines/min_load/relaxation.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/math/safe_sum.h"
#include "solvers/math/weighted_median.h"

namespace relocus::min_load {
namespace {

// The weight of the latest subgradient in the direction.
constexpr double kBlend = 0.1;

}  // namespace

Relaxation::Relaxation(const Lots& lots, Stop& stop)
    : lots_(lots), stop_(stop), slopes_(lots.site_count(), 1), items_(lots.size() + 1) {}

// Lists the lots that yield more than `slope` per load, and returns their load.
double Relaxation::Gather(int site, const std::vector<double>& multipliers, double slope,
                          double cutoff) {
  if (lots_.sparse()) return GatherListed(site, multipliers, slope, cutoff);
  const auto costs = lots_.costs(site);
  const auto ranges = lots_.ranges(site);
  size_t count = 0;
  for (int block = 0; block < peaks_.size(); ++block) {
    if (peaks_[block] < slope * ranges[block].low * (1 - 1e-12)) continue;
    for (int lot = block * kBlock, end = std::min(lot + kBlock, lots_.size()); lot < end; ++lot) {
      items_[count].lot = lot;
      count += static_cast<int>(multipliers[lot] > slope * costs[lot]) &
               static_cast<int>(costs[lot] < cutoff);
    }
    work_ += 2 * kBlock;
  }
  count_ = count;
  double load = 0;
  for (Item& item : std::span(items_).first(count)) {
    item.yield = multipliers[item.lot] / costs[item.lot];
    load += item.load = costs[item.lot] * lots_.units(item.lot);
  }
  work_ += peaks_.size() + 20 * count + 100;
  return load;
}

double Relaxation::GatherListed(int site, const std::vector<double>& multipliers, double slope,
                                double cutoff) {
  count_ = 0;
  double load = 0;
  lots_.ForEachLot(site, [&](int lot, double cost) {
    if (!(multipliers[lot] > slope * cost && cost < cutoff)) return;
    items_[count_] = {multipliers[lot] / cost, cost * lots_.units(lot), lot};
    load += items_[count_++].load;
  });
  work_ += 3 * lots_.listed(site).size() + 20 * count_ + 100;
  return load;
}

Relaxation::Line Relaxation::SolveKnapsack(int site, const std::vector<double>& multipliers,
                                           double load, double cutoff) {
  double slope = 0;
  for (const double part : {0.95, 0.7, 0.3, 0.0}) {
    if (Gather(site, multipliers, slope = part * slopes_[site], cutoff) >= load || slope == 0)
      break;
  }
  const CriticalItems critical = FillKnapsack(std::span(items_).first(count_), load);
  slope = critical.yield.value_or(slope);
  Line line = {site, 0, slopes_[site] = slope, taken_.size()};
  for (size_t i = 0; i < critical.end; ++i) {
    const Item& item = items_[i];
    line.base += std::max(multipliers[item.lot] * lots_.units(item.lot) - slope * item.load, 0.0);
    taken_.emplace_back(item.lot, i < critical.begin ? 1 : critical.part);
  }
  line.end = taken_.size();
  return line;
}

// Puts the k sites that collect most at this load first, and returns their sum.
Relaxation::Line Relaxation::Choose(double load) {
  std::nth_element(lines_.begin() + open_, lines_.begin() + lots_.k() - (open_ < lots_.k() ? 1 : 0),
                   lines_.end(), [&](const Line& a, const Line& b) {
                     return std::pair(a.At(load), a.site) > std::pair(b.At(load), b.site);
                   });
  Line sum;
  for (const Line& line : std::span(lines_).first(lots_.k())) {
    sum.base += line.base;
    sum.slope += line.slope;
  }
  return sum;
}

// The load below which the sites cannot collect the multipliers.
double Relaxation::Evaluate(const Node& node, const std::vector<double>& multipliers, double load,
                            double cutoff) {
  peaks_.assign(lots_.block_count(), 0);
  multiplier_sum_ = 0;
  for (int lot = 0; lot < lots_.size(); ++lot) {
    if (multipliers[lot] > 0)
      peaks_[lot / kBlock] = std::max(peaks_[lot / kBlock], multipliers[lot] / lots_.demand(lot));
    multiplier_sum_ += multipliers[lot] * lots_.units(lot);
  }
  // This takes the error of the k knapsacks too, none of which collects more than all multipliers.
  multiplier_sum_ =
      SafeSum(multiplier_sum_, lots_.size() + 10, (lots_.k() + 1.0) * multiplier_sum_).Lower();
  lines_.clear();
  taken_.clear();
  for (const Choice choice : {Choice::kOpen, Choice::kFree}) {
    open_ = lines_.size();
    for (int site = 0; site < lots_.site_count(); ++site) {
      if (site % 64 == 0) stop_.Check();
      if (node.choices[site] == choice)
        lines_.push_back(SolveKnapsack(site, multipliers, load, cutoff));
    }
  }
  // The profit is convex in the load, so Newton's method comes down to it in a few steps.
  for (double bound = cutoff;;) {
    const Line sum = Choose(bound);
    if (sum.At(bound) < multiplier_sum_) return bound;
    if (!(sum.slope > 0 && sum.slope < kInfinity)) return -kInfinity;
    const double next = (multiplier_sum_ - sum.base) / sum.slope;
    if (!(next < bound)) return next >= bound ? bound : -kInfinity;
    bound = next;
  }
}

// Some site must take the dearest unit.
double Relaxation::LargestUnit(const Node& node) {
  std::vector<double> least(lots_.size(), kInfinity);
  for (int site = 0; site < lots_.site_count(); ++site) {
    if (node.choices[site] == Choice::kClosed) continue;
    if (site % 64 == 0) stop_.Check();
    lots_.ForEachLot(site, [&](int lot, double cost) { least[lot] = std::min(least[lot], cost); });
    work_ += lots_.costs(site).size();
  }
  return std::ranges::max(least);
}

void Relaxation::FixByReducedCost(Node& node, double cutoff) {
  const double spare = Choose(cutoff).At(cutoff) - multiplier_sum_;
  const int k = lots_.k();
  double next = 0;
  for (size_t i = k; i < lines_.size(); ++i) next = std::max(next, lines_[i].At(cutoff));
  for (size_t i = open_; i < lines_.size(); ++i) {
    const double profit = lines_[i].At(cutoff);
    if (i < k ? profit - next > spare : lines_[k - 1].At(cutoff) - profit > spare)
      node.choices[lines_[i].site] = i < k ? Choice::kOpen : Choice::kClosed;
  }
}

void Relaxation::Ascend(Node& node, double cutoff, int steps) {
  node.bound = std::max(node.bound, LargestUnit(node));
  if (node.bound >= cutoff) return;
  DualState duals = *node.duals;
  const int size = lots_.size();
  // A step is in proportion to a lot's demand and multiplier.
  double total = 0;
  double demands = 0;
  for (int lot = 0; lot < size; ++lot) {
    total += duals.multipliers[lot] * lots_.units(lot);
    demands += lots_.demand(lot) * lots_.units(lot);
  }
  std::vector<double> scales(size);
  for (int lot = 0; lot < size; ++lot) {
    double& multiplier = duals.multipliers[lot];
    multiplier = total > 0 && total < kInfinity ? multiplier / total * cutoff * lots_.k()
                                                : cutoff / size / lots_.units(lot);
    const double part =
        lots_.demand(lot) > 0 ? lots_.demand(lot) / demands : 1.0 / size / lots_.units(lot);
    scales[lot] = multiplier / cutoff + 0.3 * part * lots_.k();
  }
  std::vector<double> multipliers = duals.multipliers;
  std::vector<double> subgradient;
  double best = -kInfinity;
  double slope = 0;
  for (int step = 0; step < steps; ++step) {
    const double load = std::max(node.bound, best > 0 ? best : cutoff / 2);
    const double value = Evaluate(node, multipliers, load, cutoff);
    node.bound = std::max(node.bound, value);
    if (value >= cutoff) return;
    const Line sum = Choose(load);
    subgradient.assign(size, 1);
    const double blend = duals.direction.empty() ? 1 : kBlend;
    duals.direction.resize(size);
    duals.shares.resize(lots_.site_count());
    for (double& share : duals.shares) share *= 1 - blend / 2;
    for (const Line& line : std::span(lines_).first(lots_.k())) {
      duals.shares[line.site] += blend / 2;
      for (size_t i = line.first; i < line.end; ++i)
        subgradient[taken_[i].first] -= taken_[i].second;
    }
    const bool better = value > best || best == -kInfinity;
    if (better) {
      best = value;
      duals.multipliers = multipliers;
      slope = sum.slope > 0 ? sum.slope : 1;
    }
    double agreement = 0;
    double norm = 0;
    for (int lot = 0; lot < size; ++lot) {
      double& mean = duals.direction[lot];
      agreement += scales[lot] * lots_.units(lot) * mean * subgradient[lot];
      mean += blend * (subgradient[lot] - mean);
      if (mean > 0 || duals.multipliers[lot] > 0)
        norm += scales[lot] * lots_.units(lot) * mean * mean;
    }
    if (step > 0)
      duals.step = std::clamp(duals.step * (!better ? 0.95 : agreement > 0 ? 1.15 : 1), 1e-4, 2.0);
    if (!(norm > 0)) break;
    const double length =
        duals.step * slope * std::clamp(cutoff - best, 0.01 * cutoff, 0.3 * cutoff) / norm;
    for (int lot = 0; lot < size; ++lot)
      multipliers[lot] =
          std::clamp(duals.multipliers[lot] + length * scales[lot] * duals.direction[lot], 0.0,
                     1e6 * cutoff * lots_.k());
    work_ += 15 * size + 500;
  }
  node.bound = std::max(node.bound, Evaluate(node, duals.multipliers, cutoff, cutoff));
  if (node.bound < cutoff) FixByReducedCost(node, cutoff);
  node.duals = std::make_shared<DualState>(std::move(duals));
}

}  // namespace relocus::min_load
