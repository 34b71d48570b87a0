// How large a valid instance is, and about how much memory it takes to solve.
#pragma once

#include <cstdint>

#include "solvers/model/instance.h"

namespace relocus {

// All are summed over the steps.
struct Size {
  double clients = 0;
  double sites = 0;
  double pairs = 0;   // Of a client and a site. For a step with `pairs`, only those.
  double listed = 0;  // That last part.
  double facilities = 0;
  double most_sites = 0;  // In one step.
};

Size SizeOf(const Instance& instance);

// For the distances, a plan and its evaluation.
int64_t BytesToEvaluate(const Instance& instance);
// For those, and for the tables that the built-in solvers of its problem start with. A long search
// may take more.
int64_t BytesToSolve(const Instance& instance);

}  // namespace relocus
