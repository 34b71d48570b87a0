#pragma once

#include <optional>

#include "absl/strings/string_view.h"

namespace relocus::io {

// OpenStreetMap's speed limit, in km/h; of a list, the least. Infinite for a word such as "none" or
// "signals", which sets no speed. Nothing if it is not understood.
std::optional<double> ParseMaxspeed(absl::string_view text);

}  // namespace relocus::io
