#include "solvers/papers/exponential_clocks/exponential_clocks.h"

#include <algorithm>

#include "solvers/base/uniform.h"
#include "solvers/check/ways.h"
#include "solvers/model/problem.h"
#include "solvers/papers/shared/group_rounding.h"
#include "solvers/papers/shared/metric.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::exponential_clocks {
namespace {

constexpr double kFactor = 14;

// The copies of one site. A client with the share levels[k] is joined to the copies 0 to k.
struct Copies {
  std::vector<double> levels;
  std::vector<double> clocks;
  std::vector<int> earliest;  // By k: the copy with the smallest clock among 0 to k.

  void WindUp(std::mt19937_64& random) {
    std::ranges::sort(levels);
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    for (size_t k = 0; k < levels.size(); ++k) {
      clocks.push_back(Exponential(levels[k] - (k > 0 ? levels[k - 1] : 0), random));
      earliest.push_back(k > 0 && clocks[earliest.back()] <= clocks[k] ? earliest.back() : k);
    }
  }

  int LastCopy(double share) const {
    return std::ranges::lower_bound(levels, share) - levels.begin();
  }
};

absl::Status Supports(const Instance& instance) {
  if (GroupRulesOf(instance.problem)->open_once) {
    return absl::UnimplementedError(
        "instance.dynamic_facility_location.open_once: exponential-clocks pays for sites step by "
        "step");
  }
  return RequireWays(instance, "exponential-clocks");
}

void Solve(const SolveContext& context) {
  if (!GroupRulesOf(context.instance.problem)->radii)
    WarnUnlessMetric(context, "exponential-clocks");
  SolveAndRound(context, [&](const GroupModel& model, const Fractional& x,
                             std::span<const Interval> /*intervals*/, std::mt19937_64& random) {
    return Rounded{RoundByClocks(model, x, random, context.stop),
                   model.radii() ? kInfinity : kFactor};
  });
}

}  // namespace

std::vector<int> RoundByClocks(const GroupModel& model, const Fractional& x,
                               std::mt19937_64& random, Stop& stop) {
  std::vector<Copies> sites(model.site_count());
  for (const std::vector<Portion>& portions : x) {
    for (const auto [slot, share] : portions) sites[model.slot(slot).site].levels.push_back(share);
  }
  for (Copies& copies : sites) copies.WindUp(random);
  std::vector<double> client_clocks(model.client_count());
  for (double& clock : client_clocks) clock = Exponential(1, random);

  std::vector<int> at(model.visit_count(), kNone);
  // By slot, in the order of the clocks: each visit that reaches more copies than all before it,
  // and its last copy.
  std::vector<std::vector<std::pair<int, int>>> records(model.slot_count());
  for (int t = 0; t < model.step_count(); ++t) {
    stop.Check();
    std::vector<std::pair<double, int>> order;
    for (int v = model.first_visit(t); v < model.first_visit(t + 1); ++v) {
      if (model.client(v) != kNone) order.emplace_back(client_clocks[model.client(v)], v);
    }
    std::ranges::sort(order);
    for (const auto& [clock, v] : order) {
      double smallest = kInfinity;
      int copy = 0;
      for (const auto [slot, share] : x[v]) {
        const Copies& copies = sites[model.slot(slot).site];
        const int last = copies.LastCopy(share);
        if (records[slot].empty() || records[slot].back().first < last)
          records[slot].emplace_back(last, v);
        if (copies.clocks[copies.earliest[last]] >= smallest) continue;
        copy = copies.earliest[last];
        smallest = copies.clocks[copy];
        at[v] = slot;
      }
      // The copy's client with the smallest clock is this one, which opens it, or is served
      // already.
      at[v] = at[std::ranges::lower_bound(records[at[v]], std::pair(copy, kNone))->second];
    }
  }
  return at;
}

std::shared_ptr<const Solver> ExponentialClocksSolver(std::string problem) {
  const char* description =
      problem == "dynamic_sum_of_radii"
          ? "Blanchard and Schabanel's Algorithm 3, which has no constant factor"
          : "An, Norouzi-Fard and Svensson: factor 14 in expectation, on a metric";
  return std::make_shared<SimpleSolver>(
      SolverInfo{"exponential-clocks", std::move(problem), description}, Solve, Supports);
}

}  // namespace relocus::papers::exponential_clocks
