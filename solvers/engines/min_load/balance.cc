#include "solvers/engines/min_load/balance.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace relocus::min_load {
namespace {

// A lot is shared with a facility whose weighted cost is within this part of the least.
constexpr double kBand = 0.12;
// Holds back a facility with few lots on its borders.
constexpr double kDamping = 0.05;
constexpr double kLeastWeight = 1e-4;  // Of the largest.
constexpr int kGradientSteps = 12;

}  // namespace

inline double Balancer::Charge(int lot, double best, double second, int rival) {
  const double cost = best * lots_.units(lot);
  loads_[owners_[lot]] += cost;
  if (second >= best * (1 + kBand)) return cost;
  const double shared = cost * (0.5 - (second / best - 1) / (2 * kBand));
  loads_[owners_[lot]] -= shared;
  loads_[rival] += shared;
  borders_.push_back({owners_[lot], rival, cost / (2 * kBand)});
  return cost;
}

double Balancer::ChargeByBlock(const Layout& layout) {
  const int k = layout.sites.size();
  std::vector<double> reach(lots_.block_count(), kInfinity);
  for (int f = 0; f < k; ++f) {
    const auto ranges = lots_.ranges(layout.sites[f]);
    const double weight = layout.weights[f] * (1 + kBand);
    for (size_t block = 0; block < reach.size(); ++block)
      reach[block] = std::min(reach[block], weight * ranges[block].high);
  }
  double total = 0;
  for (int block = 0; block < reach.size(); ++block) {
    if (block % 256 == 255) stop_.Check();
    const int first = block * kBlock;
    const int count = std::min(kBlock, lots_.size() - first);
    std::array<double, kBlock> best;
    std::array<double, kBlock> second;
    std::array<int, kBlock> rivals{};
    // A lot without a way weighs more than any plan.
    best.fill(lots_.ceiling());
    second.fill(kInfinity);
    int* const owners = &owners_[first];
    std::fill_n(owners, count, 0);
    for (int f = 0; f < k; ++f) {
      const double weight = layout.weights[f];
      if (weight * lots_.ranges(layout.sites[f])[block].low > reach[block]) continue;
      const double* const costs = &lots_.costs(layout.sites[f])[first];
      for (int i = 0; i < count; ++i) {
        const double cost = weight * costs[i];
        const int loser = cost < best[i] ? owners[i] : f;
        const double lost = std::max(cost, best[i]);
        owners[i] = cost < best[i] ? f : owners[i];
        rivals[i] = lost < second[i] ? loser : rivals[i];
        second[i] = std::min(second[i], lost);
        best[i] = std::min(best[i], cost);
      }
      work_ += 3 * count;
    }
    for (int i = 0; i < count; ++i) total += Charge(first + i, best[i], second[i], rivals[i]);
  }
  work_ += 3 * k * reach.size();
  return total;
}

double Balancer::ChargeBySite(const Layout& layout) {
  // A lot without a way weighs more than any plan.
  std::vector<double> best(lots_.size(), lots_.ceiling());
  std::vector<double> second(lots_.size(), kInfinity);
  std::vector<int> rivals(lots_.size());
  std::ranges::fill(owners_, 0);
  for (int f = 0; f < layout.sites.size(); ++f) {
    if (f % 256 == 255) stop_.Check();
    lots_.ForEachLot(layout.sites[f], [&](int lot, double plain) {
      const double cost = layout.weights[f] * plain;
      if (cost >= second[lot]) return;
      rivals[lot] = cost < best[lot] ? std::exchange(owners_[lot], f) : f;
      second[lot] = std::max(cost, best[lot]);
      best[lot] = std::min(cost, best[lot]);
    });
    work_ += 5 * lots_.listed(layout.sites[f]).size();
  }
  double total = 0;
  for (int lot = 0; lot < lots_.size(); ++lot)
    total += Charge(lot, best[lot], second[lot], rivals[lot]);
  return total;
}

void Balancer::Measure(Layout& layout) {
  stop_.Check();
  const int k = layout.sites.size();
  loads_.assign(k, 0);
  borders_.clear();
  const double total = lots_.sparse() ? ChargeBySite(layout) : ChargeByBlock(layout);
  work_ += 5 * lots_.size() + 200;
  layout.level = total / std::reduce(layout.weights.begin(), layout.weights.end());
  layout.peak = 0;
  for (int f = 0; f < k; ++f) layout.peak = std::max(layout.peak, loads_[f] / layout.weights[f]);
}

void Balancer::Reweigh(Layout& layout, double most) {
  std::vector<double>& weights = layout.weights;
  const int k = weights.size();
  if (layout.level == 0) return;
  // Conjugate gradients, scaled by the diagonal, in units of the level.
  std::vector<double> residue(k);
  std::vector<double> diagonal(k);
  for (int f = 0; f < k; ++f) {
    residue[f] = loads_[f] / layout.level - weights[f];
    diagonal[f] = kDamping * weights[f];
  }
  for (Border& border : borders_) {
    diagonal[border.from] += border.flow /= layout.level;
    diagonal[border.to] += border.flow;
  }
  std::vector<double> change(k);
  std::vector<double> direction(k);
  std::vector<double> image(k);
  double last = kInfinity;
  for (int step = 0; step < kGradientSteps; ++step) {
    double size = 0;
    for (int f = 0; f < k; ++f) size += residue[f] * residue[f] / diagonal[f];
    if (!(size > 1e-8)) break;
    for (int f = 0; f < k; ++f) {
      direction[f] = residue[f] / diagonal[f] + size / last * direction[f];
      image[f] = diagonal[f] * direction[f];
    }
    for (const auto& [from, to, flow] : borders_) {
      image[from] -= flow * direction[to];
      image[to] -= flow * direction[from];
    }
    const double length =
        size / std::inner_product(direction.begin(), direction.end(), image.begin(), 0.0);
    for (int f = 0; f < k; ++f) {
      change[f] += length * direction[f];
      residue[f] -= length * image[f];
    }
    last = size;
    work_ += 3 * borders_.size() + 8 * k;
  }
  for (int f = 0; f < k; ++f) {
    if (std::isfinite(change[f])) weights[f] *= std::exp(std::clamp(change[f], -most, most));
  }
  const double largest = std::ranges::max(weights);
  for (double& weight : weights) weight = std::max(weight / largest, kLeastWeight);
}

}  // namespace relocus::min_load
