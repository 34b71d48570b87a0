// The paper's LP (section 2.1) on CLP, by generating rows and columns.
//
// It has no variable per client and site. Given the openings y, a client pays the largest of
// level - the sum over sites of max(0, level - cost) * y, over all levels. Its first level goes
// into the objective. It gets one variable for what it pays beyond that, and a row for each level
// that turns out to matter. Sites and moves enter a path at a time, when its reduced cost says so.
#pragma once

#include "solvers/engines/k_median/k_median.h"
#include "solvers/math/simplex.h"
#include "solvers/papers/flow_rounding/fractional.h"
#include "solvers/papers/flow_rounding/guess.h"

namespace relocus::papers::flow_rounding {

inline constexpr double kLpGap = 0.002;

struct LpSolution {
  Fractional fractional;  // By layer of the model.
  // Under the guess's costs, for every plan. It is computed afresh from the multipliers.
  double bound = 0;
  bool solved = false;  // False if CLP's tolerances ended it short of both goals below.
};

// Stops within kLpGap of its own bound, or at a value of at most `enough`: the last rounds change
// the duals only, and would take most of the time.
// `start` decides the speed, and nothing else. All distances must be finite.
// Throws OutOfRoom.
LpSolution SolveLp(const k_median::Model& model, const Guess& guess,
                   const k_median::WarmStart& start, double enough);

// Its bound from any duals of the first rows. Where they are 0, the multipliers are the start's.
double LpBound(const k_median::Model& model, const Guess& guess, const k_median::WarmStart& start,
               Duals dual);

}  // namespace relocus::papers::flow_rounding
