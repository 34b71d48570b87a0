#include "solvers/papers/exponential_clocks/exponential_clocks.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/uniform.h"
#include "solvers/check/ways.h"
#include "solvers/model/problem.h"
#include "solvers/papers/shared/factor.h"
#include "solvers/papers/shared/group_rounding.h"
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

// By visit: what orders the clients of a step. A client of no demand leads no other that has some.
std::vector<std::pair<double, double>> ClientClocks(const GroupModel& model, Rates rates,
                                                    std::mt19937_64& random) {
  std::vector<double> draws(model.client_count());
  for (double& draw : draws) draw = Exponential(1, random);
  const auto demand = [&](int v) {
    return model.instance().steps[model.step_of(v)].demand(model.client(v));
  };
  std::vector<std::pair<double, double>> clocks(model.visit_count());
  for (int first = 0; first < model.visit_count(); ++first) {
    if (model.client(first) == kNone || model.Before(first) != kNone) continue;
    double stay = 0;
    double total = 0;
    for (int v = first; v != kNone; v = model.After(v), ++stay) total += demand(v);
    const double draw = draws[model.client(first)];
    for (int v = first; v != kNone; v = model.After(v)) {
      const double rate = rates == Rates::kDemand ? demand(v) : total / stay;
      clocks[v] = {rates == Rates::kEqual ? -stay : rate > 0 ? draw / rate : kInfinity, draw};
    }
  }
  return clocks;
}

// What breaks the paper's bound on switches, where they cost anything.
std::optional<std::string> WhySwitchesAreUnbounded(const Instance& instance) {
  if (instance.steps.size() == 1 || GroupRulesOf(instance.problem)->switching_cost == 0)
    return std::nullopt;
  for (size_t t = 0; t < instance.steps.size(); ++t) {
    const Step& step = instance.steps[t];
    if (step.absent_clients != instance.steps[0].absent_clients) {
      return absl::StrCat("instance.steps[", t,
                          "].absent_clients: a client comes or goes for nothing, but those that "
                          "follow it pay to switch");
    }
    std::optional<double> common;
    for (size_t j = 0; j < step.demands.size(); ++j) {
      if (!step.has_client(j)) continue;
      if (common.value_or(step.demands[j]) != step.demands[j])
        return absl::StrCat("instance.steps[", t,
                            "].demands: they differ, but every client pays the same to switch");
      common = step.demands[j];
    }
  }
  return std::nullopt;
}

// The roundings take `turns` between these rates.
void SolveWith(const Factor& factor, const std::vector<Rates>& turns, const SolveContext& context) {
  SolveAndRound(factor, "exponential-clocks", context,
                [&](const GroupModel& model, const Fractional& x,
                    std::span<const Interval> /*intervals*/, int attempt, std::mt19937_64& random) {
                  return RoundByClocks(model, x, turns[attempt % turns.size()], random,
                                       context.stop);
                });
}

void Solve(const SolveContext& context) {
  if (GroupRulesOf(context.instance.problem)->radii) return SolveWith({}, {Rates::kEqual}, context);
  Factor factor = OnAMetric(kFactor, context.instance);
  std::optional<std::string> why = WhySwitchesAreUnbounded(context.instance);
  if (!why) return SolveWith(factor, {Rates::kDemand}, context);
  if (!factor.obstacle) factor.obstacle = std::move(why);
  SolveWith(factor, {Rates::kMeanDemand, Rates::kEqual, Rates::kDemand}, context);
}

}  // namespace

std::vector<int> RoundByClocks(const GroupModel& model, const Fractional& x, Rates rates,
                               std::mt19937_64& random, Stop& stop) {
  std::vector<Copies> sites(model.site_count());
  for (const std::vector<Portion>& portions : x) {
    for (const auto [slot, share] : portions) sites[model.slot(slot).site].levels.push_back(share);
  }
  for (Copies& copies : sites) copies.WindUp(random);
  const auto client_clocks = ClientClocks(model, rates, random);

  std::vector<int> at(model.visit_count(), kNone);
  // By slot, in the order of the clocks: each visit that reaches more copies than all before it,
  // and its last copy.
  std::vector<std::vector<std::pair<int, int>>> records(model.slot_count());
  for (int t = 0; t < model.step_count(); ++t) {
    stop.Check();
    std::vector<std::pair<std::pair<double, double>, int>> order;
    for (int v = model.first_visit(t); v < model.first_visit(t + 1); ++v) {
      if (model.client(v) != kNone) order.emplace_back(client_clocks[v], v);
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
