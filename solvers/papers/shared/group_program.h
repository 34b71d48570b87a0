#pragma once

#include "absl/functional/function_ref.h"
#include "solvers/papers/shared/group_fractional.h"

namespace relocus::papers {

// The program is solved once its value is proven to be this near the least.
inline constexpr double kProgramTolerance = 0.001;

// The best solution that gives each visit only slots from its list, which is sorted. One must
// exist. `typical` is about what a visit costs in it.
Fractional SolveOnSupport(const GroupModel& model, const std::vector<std::vector<int>>& support,
                          double typical, Stop& stop);

struct ProgramSolution {
  Fractional x;
  bool solved = false;  // If not, it gave up on the tolerance, and this is the best that it found.
};

// The papers' linear program, solved by `auto`'s relaxation, which is PDHG, or where that leaves
// few variables in use, by CLP on those. The relaxation also proves the value, and its bounds go to
// `on_bound`, in the model's unit. On the way it passes solutions to `on_draft`, the first of them
// at once. Every visit must be able to reach a site.
ProgramSolution SolveProgram(const GroupModel& model, uint64_t seed,
                             absl::FunctionRef<void(double)> on_bound,
                             absl::FunctionRef<void(Fractional)> on_draft, Team& team);

}  // namespace relocus::papers
