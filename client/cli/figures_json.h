#pragma once

#include <optional>
#include <string>

#include "client/io/plans/comparison.h"

namespace relocus::cli {

// The figures of the plan, of never moving, which is `still` or null, and of today, in all and by
// step. docs/fleets.md describes the keys.
std::string FiguresJson(const io::Comparison& comparison, const io::Side* still,
                        std::optional<double> within);

}  // namespace relocus::cli
