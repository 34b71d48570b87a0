// What all solving commands do between having a request and having said the answer.
#pragma once

#include <functional>

#include "client/cli/commands.h"
#include "client/cli/step_table.h"

namespace relocus::cli {

// Applies the flags, solves with progress on stderr, and prints the summary or the JSON. After
// Ctrl-C it goes on with the best plan so far. `save` gets the response if that holds a plan, and
// returns a line for the summary.
ExitCode SolveAndReport(const CommonFlags& common, const SolveFlags& flags,
                        v1::SolveRequest request, const io::Notes& notes, const Names& names = {},
                        const std::function<std::string(const v1::SolveResponse&)>& save = {});

void PrintWarnings(const io::Notes& notes);

}  // namespace relocus::cli
