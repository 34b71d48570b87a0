#include "solvers/papers/radius_rounding/radius_rounding.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/base/uniform.h"
#include "solvers/papers/shared/group_rounding.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::radius_rounding {
namespace {

using facility_location::kClosed;
using Visits = std::span<const int>;

// Algorithm 1, on the steps from `first` up to `end`.
class PeriodRounding {
 public:
  PeriodRounding(const GroupModel& model, const Fractional& x, int first, int end)
      : model_(model), x_(x), end_(end), first_slot_(model.first_slot(first)) {}

  // Serves the visits of `pieces`, and returns the cost of the balls that it opened.
  double Run(std::vector<Visits> pieces, std::vector<int>& at, std::mt19937_64& random,
             Stop& stop) {
    radii_.assign(model_.first_slot(end_) - first_slot_, kClosed);
    while (!pieces.empty()) {
      stop.Check();
      Widen(pieces, random);
      std::erase_if(pieces, [&](Visits piece) { return Connect(piece, at); });
    }
    double cost = 0;
    for (size_t i = 0; i < radii_.size(); ++i) {
      if (radii_[i] != kClosed) cost += double{model_.opening_cost(first_slot_ + i)} + radii_[i];
    }
    return cost;
  }

 private:
  // The paper opens balls for the pieces that are served too.
  void Widen(std::span<const Visits> waiting, std::mt19937_64& random) {
    std::vector<double> levels(model_.site_count());
    for (double& level : levels) level = Uniform(random);
    for (const Visits piece : waiting) {
      for (const int v : piece) {
        for (const auto [slot, share] : x_[v]) {
          float& radius = radii_[slot - first_slot_];
          if (share > levels[model_.slot(slot).site])
            radius = std::max(radius, model_.Cost(slot, v));
        }
      }
    }
  }

  // The paper takes any site that covers the piece. This takes the nearest.
  bool Connect(Visits piece, std::vector<int>& at) const {
    const int t = model_.step_of(piece[0]);
    int best = kNone;
    double least = kInfinity;
    for (int start = model_.first_slot(t); start < model_.first_slot(t + 1); ++start) {
      double sum = 0;
      for (int i = 0, s = start; i < piece.size() && sum < least; ++i) {
        const bool covered = s != kNone && radii_[s - first_slot_] != kClosed &&
                             model_.Cost(s, piece[i]) <= radii_[s - first_slot_];
        sum = covered ? sum + model_.Cost(s, piece[i]) : kInfinity;
        if (covered) s = model_.slot(s).after;
      }
      if (sum < least) {
        least = sum;
        best = start;
      }
    }
    if (best == kNone) return false;
    for (const int visit : piece) at[visit] = std::exchange(best, model_.slot(best).after);
    return true;
  }

  const GroupModel& model_;
  const Fractional& x_;
  const int end_;
  const int first_slot_;
  std::vector<float> radii_;
};

void Solve(const SolveContext& context) {
  SolveAndRound({RadiusFactor(context.instance)}, "radius-rounding", context,
                [&](const GroupModel& model, const Fractional& x,
                    std::span<const Interval> intervals, int /*attempt*/, std::mt19937_64& random) {
                  return RoundRadii(model, x, intervals, random, context.stop);
                });
}

}  // namespace

double RadiusFactor(const Instance& instance) {
  return 8 * std::log(4.0 * std::max<size_t>(instance.steps[0].clients.size(), 1));
}

std::vector<int> Periods(const GroupModel& model, std::span<const Interval> intervals) {
  std::vector<int> switches(model.step_count());
  for (const Interval& interval : intervals) {
    const int last = interval.visits.back();
    if (model.After(last) != kNone) ++switches[model.step_of(last)];
  }
  std::vector<int> starts = {0};
  for (int t = 0, paid = 0; t + 1 < model.step_count(); ++t) {
    if ((paid += switches[t]) <= model.client_count()) continue;
    starts.push_back(t + 1);
    paid = 0;
  }
  starts.push_back(model.step_count());
  return starts;
}

std::vector<int> RoundRadii(const GroupModel& model, const Fractional& x,
                            std::span<const Interval> intervals, std::mt19937_64& random,
                            Stop& stop) {
  const std::vector<int> starts = Periods(model, intervals);
  std::vector<std::vector<Visits>> pieces(starts.size() - 1);
  for (const Interval& interval : intervals) {
    for (Visits rest = interval.visits; !rest.empty();) {
      const int t = model.step_of(rest[0]);
      const auto next = std::ranges::upper_bound(starts, t);
      const size_t length = std::min<size_t>(*next - t, rest.size());
      pieces[next - starts.begin() - 1].push_back(rest.first(length));
      rest = rest.subspan(length);
    }
  }
  const std::vector<double> opening = CostsOf(model, x).opening;
  std::vector<int> at(model.visit_count(), kNone);
  for (size_t q = 0; q < pieces.size(); ++q) {
    // The other half of the factor went to preprocessing.
    const double allowed =
        RadiusFactor(model.instance()) / 2 *
        std::reduce(opening.begin() + starts[q], opening.begin() + starts[q + 1]);
    PeriodRounding rounding(model, x, starts[q], starts[q + 1]);
    while (rounding.Run(pieces[q], at, random, stop) > allowed) {
    }
  }
  return at;
}

std::shared_ptr<const Solver> RadiusRoundingSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{"radius-rounding", "dynamic_sum_of_radii",
                 "Blanchard and Schabanel's Algorithms 1 and 2: factor 8 ln(4n), on any distances"},
      Solve);
}

}  // namespace relocus::papers::radius_rounding
