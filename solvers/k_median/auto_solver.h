// `auto` for dynamic k-median and mobile facility location. docs/solvers.md describes the method.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "solvers/k_median/relaxation.h"
#include "solvers/solver.h"

namespace relocus::k_median {

std::shared_ptr<const Solver> AutoSolver(std::string problem);

struct Scouted {
  Solution plan;
  // By step and client: how far the client would go for a facility, at the relaxation's prices.
  std::vector<std::vector<double>> reaches;
  std::vector<LiveLayer> live;  // The sites and moves of the relaxation, by layer.
};

// A short run of `auto` for the published algorithms, which have no bound of their own. It offers
// its bound to the incumbent, but not its plan. The instance must have a plan.
// Throws OutOfRoom.
Scouted Scout(const SolveContext& context);

}  // namespace relocus::k_median
