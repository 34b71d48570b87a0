#include "solvers/engines/min_load/assignment.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

#include "solvers/math/safe_sum.h"
#include "solvers/math/simplex.h"

namespace relocus::min_load {
namespace {

constexpr int64_t kMostArcs = 4'000'000;

class Assigner {
 public:
  Assigner(const Lots& lots, const std::vector<int>& sites, double cutoff, Stop& stop)
      : lots_(lots), sites_(sites), cutoff_(cutoff), lp_(stop) {
    Simplex::Entries all;
    for (size_t f = 0; f < sites.size(); ++f) all.emplace_back(lp_.AddRow(-kInfinity, 0, {}), -1);
    const OpenSites open(lots, sites);
    for (int lot = 0; lot < lots.size(); ++lot) {
      if (lot % 256 == 0) stop.Check();
      firsts_.push_back(arcs_.size());
      const int row = lp_.AddRow(1, 1, {});
      open.ForEach(lot, [&](int f, double cost) {
        if (cost >= cutoff) return;
        const double most = std::min(lots.units(lot), std::floor(cutoff / cost));
        arcs_.push_back({f, cost, most, 0, most});
        lp_.AddColumn(0, 0, 1, {{f, most * cost / cutoff}, {row, most / lots.units(lot)}});
      });
    }
    firsts_.push_back(arcs_.size());
    lp_.AddColumn(100, 0, kInfinity, all);
  }

  Assigned Run(int64_t most_branches) {
    Assigned result;
    double floor = cutoff_;
    std::vector<std::pair<size_t, Change>> others;  // A length of the trail, and what follows it.
    for (int64_t branch = 0; branch < most_branches; ++branch) {
      const double bound = Bound(result.work);
      if (branch == 0) result.bound = std::min(bound, cutoff_);
      if (bound < cutoff_) {
        if (Allotment plan = Round(); plan.load < cutoff_)
          return {std::move(plan), result.bound, false, result.work};
        if (const std::optional<int> index = MostFractional()) {
          const Arc& arc = arcs_[*index];
          const double below = std::floor(Units(*index));
          others.emplace_back(trail_.size(), Change{*index, arc.low, below});
          Set({*index, below + 1, arc.high});
          continue;
        }
        floor = std::min(floor, bound);
      }
      if (others.empty()) return {{}, std::max(floor, result.bound), true, result.work};
      for (; trail_.size() > others.back().first; trail_.pop_back()) Apply(trail_.back());
      Set(others.back().second);
      others.pop_back();
    }
    result.finished = false;
    return result;
  }

  // The least weighted mean load under any duals. It also keeps units from arcs on which they would
  // raise that to the cutoff.
  double BoundAt(Duals dual) {
    std::vector<double> weights(sites_.size());
    for (int f = 0; f < weights.size(); ++f) weights[f] = std::max(-dual(f), 1e-12);
    const double sum = Upper(std::reduce(weights.begin(), weights.end()));
    const auto weighted_cost = [&](int a) {
      return weights[arcs_[a].facility] / sum * arcs_[a].cost;
    };
    double bound = 0;
    std::vector<double> lot_duals(lots_.size());  // The dearest weighted cost that the lot pays.
    std::vector<int> order;
    for (int lot = 0; lot < lots_.size(); ++lot) {
      order.resize(firsts_[lot + 1] - firsts_[lot]);
      std::iota(order.begin(), order.end(), firsts_[lot]);
      std::ranges::sort(order, {}, weighted_cost);
      double left = lots_.units(lot);
      for (const int a : order) left -= arcs_[a].low;
      for (const int a : order) {
        const double more = std::min(left, arcs_[a].high - arcs_[a].low);
        bound += weighted_cost(a) * (arcs_[a].low + more);
        if (more > 0) lot_duals[lot] = weighted_cost(a);
        left -= more;
      }
    }
    for (int lot = 0; lot < lots_.size() && bound < cutoff_; ++lot) {
      for (int a = firsts_[lot]; a < firsts_[lot + 1]; ++a) {
        if (arcs_[a].high > arcs_[a].low &&
            bound + weighted_cost(a) - lot_duals[lot] > Upper(cutoff_))
          Set({a, arcs_[a].low, arcs_[a].low});
      }
    }
    return bound;
  }

 private:
  // Its column, of the same number, counts in parts of `most`.
  struct Arc {
    int facility = 0;
    double cost = 0;
    double most = 0;
    double low = 0;
    double high = 0;
  };
  struct Change {
    int arc = 0;
    double low = 0;
    double high = 0;
  };

  // Allows for the error of any sum over the arcs and sites that is compared with or divided by it.
  double Upper(double value) const {
    return SafeSum(value, arcs_.size() + sites_.size() + 10).Upper();
  }

  void Apply(const Change& change) {
    Arc& arc = arcs_[change.arc];
    arc.low = change.low;
    arc.high = change.high;
    lp_.SetColumnBounds(change.arc, arc.low / arc.most, arc.high / arc.most);
  }

  void Set(const Change& change) {
    trail_.push_back({change.arc, arcs_[change.arc].low, arcs_[change.arc].high});
    Apply(change);
  }

  double Units(int index) const {
    return std::clamp(lp_.value(index) * arcs_[index].most, arcs_[index].low, arcs_[index].high);
  }

  // Keeps units from facilities that have no room left for them. False if some can go nowhere.
  bool Propagate() {
    std::vector<double> room(sites_.size(), Upper(cutoff_));
    for (const Arc& arc : arcs_) room[arc.facility] -= arc.low * arc.cost;
    if (std::ranges::min(room) < 0) return false;
    for (int lot = 0; lot < lots_.size(); ++lot) {
      double left = lots_.units(lot);
      double open = 0;
      for (int a = firsts_[lot]; a < firsts_[lot + 1]; ++a) {
        const Arc& arc = arcs_[a];
        if ((arc.high - arc.low) * arc.cost > room[arc.facility])
          Set({a, arc.low,
               std::min(arc.high, arc.low + std::floor(room[arc.facility] / arc.cost))});
        left -= arc.low;
        open += arc.high - arc.low;
      }
      if (left < 0 || left > open) return false;
    }
    return true;
  }

  double Bound(int64_t& work) {
    work += 20 * arcs_.size() + 100;
    if (!Propagate()) return kInfinity;
    lp_.Solve();
    work += 60'000 + 20 * arcs_.size() * (3 + lp_.pivots());
    return BoundAt([&](int row) { return lp_.dual(row); });
  }

  Allotment Round() const {
    Allotment plan;
    std::vector<double> loads(sites_.size());
    std::vector<double> units;
    for (int lot = 0; lot < lots_.size(); ++lot) {
      const int first = firsts_[lot];
      units.clear();
      double left = lots_.units(lot);
      for (int a = first; a < firsts_[lot + 1]; ++a)
        left -= units.emplace_back(std::min(std::floor(Units(a)), left));
      while (left > 0) {
        int chosen = 0;
        for (int i = 1; i < units.size(); ++i)
          chosen = Units(first + i) - units[i] > Units(first + chosen) - units[chosen] ? i : chosen;
        const double more = std::max(left - units.size(), 1.0);
        units[chosen] += more;
        left -= more;
      }
      for (int i = 0; i < units.size(); ++i) {
        if (units[i] == 0) continue;
        const Arc& arc = arcs_[first + i];
        plan.pieces.push_back(
            {static_cast<uint32_t>(lot), static_cast<uint32_t>(sites_[arc.facility]), units[i]});
        loads[arc.facility] += units[i] * arc.cost;
      }
    }
    plan.load = std::ranges::max(loads);
    return plan;
  }

  std::optional<int> MostFractional() const {
    std::optional<int> chosen;
    double most = 0;
    for (int a = 0; a < arcs_.size(); ++a) {
      const double fraction = std::abs(Units(a) - std::round(Units(a)));
      const double merit =
          fraction > 1e-7 ? std::sqrt(fraction) * (arcs_[a].cost + 1e-9 * cutoff_) : 0;
      if (merit > most) std::tie(most, chosen) = std::pair(merit, a);
    }
    return chosen;
  }

  const Lots& lots_;
  const std::vector<int>& sites_;
  const double cutoff_;
  Simplex lp_;  // Its first rows are the facilities' loads.
  std::vector<Arc> arcs_;
  std::vector<int> firsts_;  // By lot.
  std::vector<Change> trail_;
};

}  // namespace

Assigned AssignExactly(const Lots& lots, const std::vector<int>& sites, double cutoff,
                       int64_t most_branches, Stop& stop) {
  if (lots.size() * sites.size() > kMostArcs) return {};
  return Assigner(lots, sites, cutoff, stop).Run(most_branches);
}

double AssignmentBound(const Lots& lots, const std::vector<int>& sites, double cutoff, Duals dual,
                       Stop& stop) {
  return Assigner(lots, sites, cutoff, stop).BoundAt(dual);
}

}  // namespace relocus::min_load
