// What the published algorithms for drifting groups do around their roundings.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/papers/shared/group_fractional.h"
#include "solvers/solver.h"

namespace relocus::papers {

struct Rounded {
  std::vector<int> at;        // By visit: its slot.
  double factor = kInfinity;  // Of the program's value, that the paper allows it to cost.
};

using Rounder =
    absl::FunctionRef<Rounded(const GroupModel& model, const Fractional& x,
                              std::span<const Interval> intervals, std::mt19937_64& random)>;

// Solves the linear program, preprocesses its shares, and offers their rounding. The factors hold
// in expectation, or with fair odds, so an unlucky rounding is done again.
void SolveAndRound(const SolveContext& context, Rounder round);

}  // namespace relocus::papers
