// What a plan that moves is worth, beside never moving.
#pragma once

#include "client/cli/caller.h"
#include "client/io/scenario/scenario.h"
#include "client/io/table/bad_input.h"

namespace relocus::cli {

// For a folded plan that is not cyclic: the length of the way back.
void NoteWayBack(const io::Scenario& scenario, const v1::Instance& instance,
                 const v1::SolveResponse& response, io::Notes& notes);

// For a median problem or coverage: what the plan saves on its own instance, and if it is folded,
// on held-out days. That takes up to a tenth of the time limit. `scenario` may be null.
void NoteSaving(Caller& caller, const io::Scenario* scenario, const v1::Instance& instance,
                const v1::SolveResponse& response, io::Notes& notes);

}  // namespace relocus::cli
