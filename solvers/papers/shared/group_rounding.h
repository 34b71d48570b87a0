// What the published algorithms for drifting groups do around their roundings.
#pragma once

#include <random>
#include <span>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "solvers/papers/shared/factor.h"
#include "solvers/papers/shared/group_fractional.h"
#include "solvers/solver.h"

namespace relocus::papers {

// The slot of each visit, from preprocessed shares. `attempt` counts the roundings of these.
using Rounder = absl::FunctionRef<std::vector<int>(const GroupModel& model, const Fractional& x,
                                                   std::span<const Interval> intervals, int attempt,
                                                   std::mt19937_64& random)>;

// Solves the linear program, preprocesses its shares, and offers their rounding. The factors hold
// in expectation, or with fair odds, so an unlucky rounding is done again.
//
// It rounds the solutions on the way too, but offers the cheapest of those plans only if it is
// stopped before it has the paper's own, or gives up on the program.
void SolveAndRound(const Factor& factor, std::string_view solver, const SolveContext& context,
                   Rounder round);

}  // namespace relocus::papers
