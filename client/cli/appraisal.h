// What a plan is worth, beside never moving and today.
#pragma once

#include "client/cli/caller.h"
#include "client/cli/never_moving.h"
#include "client/io/plans/comparison.h"
#include "client/io/scenario/scenario.h"
#include "client/io/table/bad_input.h"

namespace relocus::cli {

struct Appraisal {
  io::Comparison comparison;
  io::Notes notes;
  std::vector<report::Trial> trials;
};

// For a folded plan that is not cyclic: the length of the way back.
void NoteWayBack(const io::Scenario& scenario, Appraisal& appraisal);

// What the plan saves over never moving on its own instance, and if it is folded, on held-out days.
// That takes up to a tenth of the time limit. Under radii it is done only beside today. `scenario`
// may be null. `tried` says that the weight was chosen on held-out days already.
void NoteSaving(Caller& caller, const io::Scenario* scenario, const v1::SolveResponse& response,
                bool tried, Appraisal& appraisal);

}  // namespace relocus::cli
