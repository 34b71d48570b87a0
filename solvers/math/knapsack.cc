#include "solvers/math/knapsack.h"

#include <algorithm>
#include <cmath>

#include "solvers/math/safe_sum.h"
#include "solvers/math/weighted_median.h"

namespace relocus {
namespace {

constexpr double kImpossible = -std::numeric_limits<double>::infinity();
// An item whose reduced profit is negative by more than this share is so in exact arithmetic too.
constexpr double kClearly = 1e-12;

}  // namespace

double Knapsack::Relax(double least, double most, Unlisted unlisted) {
  least_ = least;
  most_ = most;
  unlisted_ = unlisted;
  work_ += 20 + 4 * items_.size();
  double wanted = 0;
  double all = 0;
  for (Item& item : items_) {
    item.part = item.profit > 0 ? 1 : 0;
    wanted += item.part * item.load;
    all += item.load;
  }
  price_ = 0;
  whole_ = wanted >= least && wanted <= most;
  if (!whole_) {
    work_ += 15 * items_.size();
    if (all < least && unlisted.margin == kFree) {
      whole_ = true;
      return value_ = kImpossible;
    }
    const CriticalItems critical = FillKnapsack(std::span(items_), wanted > most ? most : least);
    for (size_t i = 0; i < items_.size(); ++i)
      items_[i].part = i < critical.begin ? 1 : i < critical.end ? critical.part : 0;
    if (critical.yield) {
      price_ = *critical.yield;
    } else if (wanted < least) {
      price_ = all < least ? -unlisted.margin : std::ranges::min(items_, {}, &Item::yield).yield;
    }
    if (price_ < -unlisted.margin) {
      price_ = -unlisted.margin;
      for (Item& item : items_) item.part = item.yield > price_ ? 1 : 0;
    }
  }
  // By weak duality, whatever the price.
  double value = price_ * (price_ > 0 ? most : least);
  double size = std::abs(value);
  for (const Item& item : items_) {
    const double reduced = item.profit - price_ * item.load;
    value += std::max(reduced, 0.0);
    if (reduced > -kClearly * std::abs(item.profit))
      size += std::abs(item.profit) + std::abs(price_ * item.load);
  }
  error_ = SafeSum(0, items_.size() + 8.0, size).Upper();
  return value_ = value + error_;
}

// The core's items before `inside` are in, those from `outside` on are out, and the rest are
// decided.
void Knapsack::Expand(int inside, int outside, double profit, double load) {
  if (--nodes_left_ < 0) return;
  const auto flip = [&](int i, double sign, int next_inside, int next_outside) {
    flips_.push_back(i);
    Expand(next_inside, next_outside, profit + sign * core_[i].profit, load + sign * core_[i].load);
    flips_.pop_back();
  };
  if (load > high_) {
    for (int i = inside - 1; i >= 0 && nodes_left_ >= 0; --i) {
      if (profit + (high_ - load) * core_[i].yield <= best_) return;
      flip(i, -1, i, outside);
    }
    return;
  }
  if (load >= low_ && profit > best_) {
    best_ = profit;
    best_flips_ = flips_;
  }
  for (int i = outside; i < core_.size() && nodes_left_ >= 0; ++i) {
    const double yield = core_[i].yield;
    if (profit + std::max((yield > 0 ? high_ : low_) - load, 0.0) * yield <= best_) return;
    flip(i, 1, inside, i + 1);
  }
}

double Knapsack::Branch(int most_nodes) {
  if (whole_) return value_;
  // Where the floor binds, the search chooses the items to leave out, so that it starts from a
  // solution of profitable items only.
  const bool mirrored = price_ < 0;
  const double sign = mirrored ? -1 : 1;
  double base = 0;
  double all = 0;
  double size = 0;
  core_.clear();
  for (int i = 0; i < items_.size(); ++i) {
    const Item& item = items_[i];
    if (item.load == 0 || mirrored) base += item.profit;
    size += std::abs(item.profit);
    all += item.load;
    if (item.load > 0) core_.push_back({sign * item.yield, item.load, sign * item.profit, i});
  }
  std::ranges::sort(core_, std::greater<>(), &Item::yield);
  const double slip = SafeSum(0, items_.size() + 2.0, mirrored ? all : most_).Upper();
  low_ = (mirrored ? all - most_ : least_) - slip;
  high_ = (mirrored ? all - least_ : most_) + slip;
  int inside = 0;
  double profit = 0;
  double load = 0;
  for (; inside < core_.size() && core_[inside].profit > 0 && load + core_[inside].load <= high_;
       ++inside) {
    profit += core_[inside].profit;
    load += core_[inside].load;
  }
  best_ = kImpossible;
  nodes_left_ = most_nodes;
  Expand(inside, inside, profit, load);
  work_ += 30 * core_.size() + 10 * (most_nodes - nodes_left_);
  if (nodes_left_ < 0) return value_;

  const double listed = SafeSum(base + best_, 4.0 * items_.size() + 8, size).Upper();
  // Only a floor can call for an item that is not listed.
  if (least_ > 0 && unlisted_.margin < kFree) {
    const double others = value_ + error_ - (1 - kClearly) * unlisted_.loss;
    if (others > listed) return std::min(value_, others);
  }
  if (best_ > kImpossible) {
    for (int i = 0; i < core_.size(); ++i) items_[core_[i].id].part = (i < inside) != mirrored;
    for (const int i : best_flips_) items_[core_[i].id].part = (i < inside) == mirrored;
  }
  return std::min(value_, listed);
}

}  // namespace relocus
