#pragma once

#include <cmath>
#include <utility>

#include "solvers/math/simplex.h"

namespace relocus {

// Adds to a Simplex or a LinearProgram a one-sided row that may be broken, at `penalty` a unit. A
// program of such rows always has an optimum, and so multipliers. Returns the row.
template <typename Program>
int AddSoftRow(Program& program, double penalty, double low, double high,
               Simplex::Entries entries) {
  entries.emplace_back(program.AddColumn(penalty, 0, HUGE_VAL, {}), high == HUGE_VAL ? 1 : -1);
  return program.AddRow(low, high, entries);
}

}  // namespace relocus
