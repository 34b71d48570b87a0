// Many requests at once, over the replicas of a connection.
#pragma once

#include <functional>

#include "client/cli/caller.h"
#include "client/cli/solving.h"

namespace relocus::cli {

// Solves requests 0 to count - 1, several at a time. `make` and `solve` run on any thread. `take`
// gets the answers in order, one at a time; an error is an exception that `answer` throws. After
// Ctrl-C the running searches end with their best plan, and the rest fail.
using Answer = std::function<const v1::SolveResponse&()>;
void Spread(const CommonFlags& common, const SolveFlags& flags, int count,
            const std::function<v1::SolveRequest(int)>& make,
            const std::function<Solved(int, Caller&, v1::SolveRequest&)>& solve,
            const std::function<void(int, const Answer& answer)>& take);

}  // namespace relocus::cli
