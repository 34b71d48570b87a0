// relocus evaluate --on.
#pragma once

#include "client/cli/commands.h"
#include "client/cli/stored_plan.h"

namespace relocus::cli {

// The plan is feasible.
ExitCode Replay(const CommonFlags& common, const Connection& connection, const StoredPlan& plan,
                const ReplayFlags& flags, io::Notes& notes);

}  // namespace relocus::cli
