// How many are on duty in each step.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "client/io/scenario/scenario.h"

namespace relocus::io {

// `text` is a list with commas between, or the name of a file. It gives one count for all steps, or
// one for each. In a file a count holds from its time until the next. Throws BadInput.
std::vector<uint32_t> ReadDuty(const std::string& text, const Scenario& scenario,
                               const FileOptions& options, Notes& notes);

}  // namespace relocus::io
