#pragma once

#include <string>

#include "client/cli/step_table.h"

namespace relocus::cli {

// The server's message with the `names`, if there are any, in place of its numbers; and then with
// steps counted from 1, as in the files.
std::string Reworded(const v1::Violation& violation, const Names& names);

}  // namespace relocus::cli
