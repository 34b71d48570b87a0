#pragma once

#include <string>

#include "client/cli/step_table.h"

namespace relocus::cli {

// The server's message with the `names`, if there are any, in place of its numbers; and then with
// steps counted from 1, as in the files, and flags in place of fields.
// The message may be of an instance that begins at `first_step`, though the violation's step is
// not.
std::string Reworded(const v1::Violation& violation, const Names& names, int first_step = 0);
// The same for a warning.
std::string Reworded(const std::string& warning, const Names& names);

}  // namespace relocus::cli
