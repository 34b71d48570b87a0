#include "solvers/papers/shared/group_program.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "solvers/engines/facility_location/facility_location.h"
#include "solvers/math/simplex.h"

namespace relocus::papers {
namespace {

constexpr double kDearest = 1e9;  // In typical costs. CLP fails on much larger ones.
constexpr double kShareGrid = 0x1p-30;

constexpr int kMostIterations = 50'000;
// CLP takes seconds for more shares than these, in all or by visit, and PDHG a fraction of that.
constexpr int64_t kMostShares = 30'000;
constexpr int64_t kMostSharesByVisit = 5;

class Program {
 public:
  Program(const GroupModel& model, const std::vector<std::vector<int>>& support, double typical,
          Stop& stop)
      : model_(model), support_(support), typical_(typical), stop_(stop), simplex_(stop) {}

  Fractional Solve() {
    AddShares();
    AddSwitches();
    AddOpenings();
    simplex_.Solve();
    Fractional x(support_.size());
    for (size_t v = 0; v < x.size(); ++v) {
      // On a grid, shares that are equal but for rounding become equal.
      double sum = 0;
      for (size_t i = 0; i < support_[v].size(); ++i) {
        const double share = std::round(simplex_.value(firsts_[v] + i) / kShareGrid) * kShareGrid;
        if (share > 1e-6) x[v].push_back({support_[v][i], share});
        sum += share > 1e-6 ? share : 0;
      }
      for (Portion& portion : x[v]) portion.share /= std::abs(sum - 1) > 1e-7 ? sum : 1;
    }
    return x;
  }

 private:
  int AddColumn(double cost) {
    return simplex_.AddColumn(std::min(cost / typical_, kDearest), 0, 1, {});
  }

  // The position of the same site among the slots of the client's next visit, or kNone.
  int Next(int visit, int slot) const {
    const std::vector<int>& slots = support_[model_.After(visit)];
    const auto found = std::ranges::lower_bound(slots, model_.slot(slot).after);
    return found != slots.end() && *found == model_.slot(slot).after ? found - slots.begin()
                                                                     : kNone;
  }

  void AddShares() {
    for (size_t v = 0; v < support_.size(); ++v) {
      stop_.Check();
      firsts_.push_back(simplex_.column_count());
      Simplex::Entries served;
      for (const int slot : support_[v]) {
        const bool must_switch = model_.After(v) != kNone && Next(v, slot) == kNone;
        const float cost = model_.Cost(slot, v);
        served.emplace_back(
            AddColumn((model_.radii() ? 0.0 : cost) + (must_switch ? model_.switching() : 0)), 1);
        uses_.emplace_back(model_.slot(slot).opening, model_.radii() ? cost : 0,
                           served.back().first);
      }
      if (!served.empty()) simplex_.AddRow(1, 1, served);
    }
  }

  void AddSwitches() {
    for (size_t v = 0; v < support_.size() && model_.switching() > 0; ++v) {
      for (size_t i = 0; i < support_[v].size() && model_.After(v) != kNone; ++i) {
        const int next = Next(v, support_[v][i]);
        if (next == kNone) continue;
        simplex_.AddRow(0, kInfinity,
                        {{AddColumn(model_.switching()), 1},
                         {firsts_[v] + i, -1},
                         {firsts_[model_.After(v)] + next, 1}});
      }
    }
  }

  // An opening has a variable for each radius: how far it is open at least that wide.
  void AddOpenings() {
    std::ranges::sort(uses_);
    int level = kNone;
    for (size_t u = 0; u < uses_.size(); ++u) {
      const auto [opening, radius, share] = uses_[u];
      if (u == 0 || std::get<0>(uses_[u - 1]) != opening) {
        level = AddColumn(double{model_.opening_cost(opening)} + radius);
      } else if (const double smaller = std::get<1>(uses_[u - 1]); smaller < radius) {
        const int inner = std::exchange(level, AddColumn(radius - smaller));
        simplex_.AddRow(0, kInfinity, {{inner, 1}, {level, -1}});
      }
      simplex_.AddRow(0, kInfinity, {{level, 1}, {share, -1}});
    }
  }

  const GroupModel& model_;
  const std::vector<std::vector<int>>& support_;
  const double typical_;
  Stop& stop_;
  Simplex simplex_;
  std::vector<int> firsts_;                        // By visit: the column of its first share.
  std::vector<std::tuple<int, float, int>> uses_;  // Opening, radius and column of each share.
};

Fractional AsShares(std::span<const int> plan) {
  Fractional x(plan.size());
  for (size_t v = 0; v < plan.size(); ++v) {
    if (plan[v] != kNone) x[v] = {{plan[v], 1}};
  }
  return x;
}

// A corner rounds better than PDHG's point, which shares its ties out. And where switches are dear,
// PDHG's last errors cost much, so that its value is far from its bound long after that has
// settled.
bool IsWorthClp(const Fractional& shares, bool near, int64_t iterations) {
  int64_t size = 0;
  for (const std::vector<Portion>& portions : shares) size += portions.size();
  return size <= iterations ||
         (near && size <= std::min(kMostShares, kMostSharesByVisit * std::ssize(shares)));
}

// On the variables in use. Those of a plan keep the program's switches few.
Fractional SolveNear(const GroupModel& model, const Fractional& shares,
                     const std::vector<int>& plan, double bound, Stop& stop) {
  std::vector<std::vector<int>> support(shares.size());
  for (size_t v = 0; v < shares.size(); ++v) {
    for (const Portion& portion : shares[v]) support[v].push_back(portion.slot);
    if (plan[v] != kNone && ShareAt(shares[v], plan[v]) == 0)
      support[v].insert(std::ranges::lower_bound(support[v], plan[v]), plan[v]);
  }
  const double total = bound > 0 ? bound : CostOf(model, plan);
  return SolveOnSupport(model, support, (total > 0 ? total : 1) / std::max(model.visit_count(), 1),
                        stop);
}

}  // namespace

Fractional SolveOnSupport(const GroupModel& model, const std::vector<std::vector<int>>& support,
                          double typical, Stop& stop) {
  if (model.visit_count() == 0) return {};
  return Program(model, support, typical, stop).Solve();
}

ProgramSolution SolveProgram(const GroupModel& model, uint64_t seed,
                             absl::FunctionRef<void(double)> on_bound,
                             absl::FunctionRef<void(Fractional)> on_draft, Team& team) {
  Fractional best;
  double least = kInfinity;
  double bound = 0;
  const auto solved = [&] { return least <= bound * (1 + kProgramTolerance); };
  const auto consider = [&](Fractional x) {
    const double value = CostsOf(model, x).total();
    if (value >= least) return;
    least = value;
    best = std::move(x);
  };
  int64_t next_draft = 0;
  int64_t next_try = 0;
  const auto on_start = [&](std::span<const int> plan) { on_draft(AsShares(plan)); };
  SolveRelaxation(model, seed, team, on_start, [&](const facility_location::RootProgress& now) {
    on_bound(bound = now.bound);
    const bool last = now.iterations >= kMostIterations;
    const bool near = now.value <= now.bound * (1 + 4 * kProgramTolerance);
    const bool draft = now.iterations >= next_draft;
    if (!last && !near && !draft) return solved();
    Fractional shares = now.shares();
    if (draft) {
      next_draft = 1.5 * now.iterations;
      on_draft(shares);
    }
    const bool clp =
        last || (now.iterations >= next_try && IsWorthClp(shares, near, now.iterations));
    const std::vector<int> plan = near || clp ? now.plan() : std::vector<int>();
    if (near) consider(AsShares(plan));
    if (clp && !solved()) {
      next_try = 2 * now.iterations;
      consider(SolveNear(model, shares, plan, now.bound, team.stop()));
      if (!last && !solved()) on_draft(best);
    }
    if (!solved()) consider(std::move(shares));
    return last || solved();
  });
  return {std::move(best), solved()};
}

}  // namespace relocus::papers
