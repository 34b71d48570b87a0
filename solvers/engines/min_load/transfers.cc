#include "solvers/engines/min_load/transfers.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "solvers/base/uniform.h"

namespace relocus::min_load {
namespace {

constexpr size_t kArcsPerLot = 5;  // And the one that costs least without weights.
constexpr int kLongestChain = 4;
// The first temperature, as a part of the gap to the level.
constexpr double kHeat = 0.1;

class Transfers {
 public:
  Transfers(const Lots& lots, const Layout& layout, std::mt19937_64& random, Stop& stop)
      : layout_(layout),
        random_(random),
        stop_(stop),
        loads_(layout.sites.size()),
        at_(layout.sites.size()) {
    const OpenSites open(lots, layout.sites);
    std::vector<std::pair<double, int>> ranked;
    for (int lot = 0; lot < lots.size(); ++lot) {
      if (lot % 256 == 0) stop.Check();
      ranked.clear();
      std::pair<double, int> cheapest = {kInfinity, 0};
      open.ForEach(lot, [&](int f, double cost) {
        if (cost < kInfinity) ranked.emplace_back(layout.weights[f] * cost, f);
        cheapest = std::min(cheapest, {cost, f});
      });
      if (ranked.empty()) return;
      // Many units may need many facilities.
      const size_t count = std::min<double>(ranked.size(), kArcsPerLot + lots.units(lot) - 1);
      std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
      firsts_.push_back(arcs_.size());
      for (size_t i = 0; i < ranked.size(); ++i) {
        const auto [weighted, f] = ranked[i];
        if (i >= count && (f != cheapest.second || count > kArcsPerLot) && !Ties(ranked, i, lot))
          continue;
        arcs_.push_back({lot, f, lots.cost(layout.sites[f], lot), i == 0 ? lots.units(lot) : 0,
                         weighted - ranked[0].first});
      }
      loads_[ranked[0].second] += arcs_[firsts_.back()].cost * lots.units(lot);
      if (arcs_.size() > firsts_.back() + 1) lots_.push_back(lot);
    }
    firsts_.push_back(arcs_.size());
    Keep();
    // The lots that lose least by a move are drawn most often.
    std::ranges::stable_sort(lots_, {}, [&](int lot) {
      return arcs_[firsts_[lot] + 1].regret / (arcs_[firsts_[lot]].cost + 1e-300);
    });
    for (const int lot : lots_) {
      for (int arc = firsts_[lot]; arc < firsts_[lot + 1]; ++arc) {
        if (arc < firsts_[lot] + 2 || lots_.size() < 16 * at_.size())
          at_[arcs_[arc].facility].push_back(arc);
      }
    }
  }

  Allotment Run(int64_t moves) {
    if (best_ == kInfinity) return {};
    const double weight =
        std::reduce(layout_.weights.begin(), layout_.weights.end()) / loads_.size();
    for (int64_t move = 0; move < moves && !lots_.empty() && best_ > layout_.level * (1 + 1e-8);
         ++move) {
      if (move % 4096 == 0) stop_.Check();
      const double left = 1 - 1.0 * move / moves;
      TryChain(weight * (best_ - layout_.level) * kHeat * left * left);
    }
    for (; !undo_.empty(); undo_.pop_back()) Apply(undo_.back(), -1);
    Allotment allotment;
    std::ranges::fill(loads_, 0);
    for (const Arc& arc : arcs_) {
      if (arc.units == 0) continue;
      allotment.pieces.push_back({static_cast<uint32_t>(arc.lot),
                                  static_cast<uint32_t>(layout_.sites[arc.facility]), arc.units});
      loads_[arc.facility] += arc.units * arc.cost;
    }
    allotment.load = std::ranges::max(loads_);
    return allotment;
  }

 private:
  struct Arc {
    int lot = 0;
    int facility = 0;
    double cost = 0;
    double units = 0;
    double regret = 0;
  };
  struct Move {
    int from = 0;
    int to = 0;
    double units = 0;
  };

  // Sites at one point are all as good, so lots spread their choice over them.
  static bool Ties(const std::vector<std::pair<double, int>>& ranked, size_t i, int lot) {
    return ranked[i].first <= ranked[0].first * 1.01 && (i + lot) % (ranked.size() / 16 + 1) == 0;
  }

  size_t Early(size_t size) {
    const double draw = Uniform(random_);
    return size * draw * draw * draw;
  }

  double Energy(int f) const {
    const double over = std::max(loads_[f] - layout_.level, 0.0);
    return layout_.weights[f] * loads_[f] +
           std::max(layout_.weights[f], 0.1) * over * (over / (best_ - layout_.level));
  }

  // Returns the change in energy.
  double Apply(const Move& move, double sign) {
    double change = 0;
    for (const auto& [index, units] :
         {std::pair(move.from, -sign * move.units), std::pair(move.to, sign * move.units)}) {
      Arc& arc = arcs_[index];
      change -= Energy(arc.facility);
      over_ -= loads_[arc.facility] >= best_ ? 1 : 0;
      arc.units += units;
      loads_[arc.facility] += units * arc.cost;
      over_ += loads_[arc.facility] >= best_ ? 1 : 0;
      change += Energy(arc.facility);
    }
    return change;
  }

  void Keep() {
    // Sums drift, so a plan must be better by more than that.
    best_ = std::ranges::max(loads_) * (1 - 1e-10);
    over_ = std::ranges::count_if(loads_, [&](double load) { return load >= best_; });
    undo_.clear();
  }

  // An arc with units on it: at the facility, or anywhere. Negative if the draws found none.
  int Source(int facility) {
    for (int draw = 0; draw < 6; ++draw) {
      if (facility >= 0 && at_[facility].empty()) return -1;
      const int lot = facility < 0 ? lots_[Early(lots_.size())] : 0;
      if (facility >= 0) {
        if (const int arc = at_[facility][Early(at_[facility].size())]; arcs_[arc].units > 0)
          return arc;
        continue;
      }
      const int count = firsts_[lot + 1] - firsts_[lot];
      for (int i = random_() % count;; i = (i + 1) % count) {
        if (arcs_[firsts_[lot] + i].units > 0) return firsts_[lot] + i;
      }
    }
    return -1;
  }

  // Each facility that gets units passes some on, until the chain is good enough or too long.
  void TryChain(double temperature) {
    const double allowed = temperature * Exponential(1, random_);
    const size_t before = undo_.size();
    double change = 0;
    int facility = random_() % 4 == 0 && loads_.size() <= 256
                       ? std::ranges::max_element(loads_) - loads_.begin()
                       : -1;
    for (int length = 0; length < kLongestChain; ++length) {
      const int from = Source(facility);
      if (from < 0) break;
      const int lot = arcs_[from].lot;
      int to = firsts_[lot] + Early(firsts_[lot + 1] - firsts_[lot] - 1);
      to += to >= from ? 1 : 0;
      facility = arcs_[to].facility;
      const double even = (loads_[arcs_[from].facility] - loads_[facility]) /
                          (arcs_[from].cost + arcs_[to].cost + 1e-300);
      undo_.push_back(
          {from, to, std::clamp(std::round(even * Uniform(random_)), 1.0, arcs_[from].units)});
      if ((change += Apply(undo_.back(), 1)) <= allowed || over_ == 0) {
        if (over_ == 0) Keep();
        return;
      }
      if (random_() % 3 == 0) break;
    }
    for (; undo_.size() > before; undo_.pop_back()) Apply(undo_.back(), -1);
  }

  const Layout& layout_;
  std::mt19937_64& random_;
  Stop& stop_;
  std::vector<Arc> arcs_;
  std::vector<int> firsts_;  // By lot: where its arcs begin, the preferred one first.
  std::vector<int> lots_;    // Those with a choice.
  std::vector<double> loads_;
  std::vector<std::vector<int>> at_;  // By facility: arcs.
  double best_ = kInfinity;
  int over_ = 0;            // The facilities whose load is not below the best.
  std::vector<Move> undo_;  // The moves since the best plan.
};

}  // namespace

Allotment Allot(const Lots& lots, const Layout& layout, int64_t moves, std::mt19937_64& random,
                Stop& stop) {
  return Transfers(lots, layout, random, stop).Run(moves);
}

}  // namespace relocus::min_load
