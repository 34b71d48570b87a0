// The primal-dual algorithm of sections 4.5.1 and 4.6, and the search for z, the multiplier of "at
// most k balls".
#pragma once

#include <optional>

#include "solvers/papers/primal_dual/selection.h"

namespace relocus::papers::primal_dual {

struct Ascent {
  Selection selection;    // It covers enough, but may be too long.
  bool has_last = false;  // Whether it ends in the last tight ball, the paper's f.
};

// Two runs whose multipliers are neighbouring doubles. `more` has over k balls, and is missing if
// the search ended on `fewer` alone. That has at most k, and is missing if no selection exists.
struct Bracket {
  std::optional<Ascent> more;
  std::optional<Ascent> fewer;
  double bound = 0;  // No selection costs less.
};

// What one run of the dual ascent proves, at any z >= 0.
double DualBound(const Residue& residue, double z, Stop& stop);

// For a residue that an empty selection does not cover.
Bracket SearchMultiplier(const Residue& residue, Stop& stop);

}  // namespace relocus::papers::primal_dual
