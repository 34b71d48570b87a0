// What capacities and minimums cost, beside having none.
#pragma once

#include "client/cli/caller.h"
#include "client/io/table/bad_input.h"

namespace relocus::cli {

// The part of the request's time limit that NoteLimitCost takes. None if it has no limits.
absl::Duration TimeForLimitCost(const v1::SolveRequest& request);

// Solves again without the limits, on the same sites. `response` holds a plan.
void NoteLimitCost(Caller& caller, const v1::SolveRequest& request,
                   const v1::SolveResponse& response, io::Notes& notes);

}  // namespace relocus::cli
