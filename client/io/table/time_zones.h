// Which clock a column's times are on.
#pragma once

#include <optional>
#include <vector>

#include "client/io/table/table.h"
#include "client/io/table/time_options.h"
#include "client/io/table/time_text.h"

namespace relocus::io {

// Moves `times`, which are on the clocks of what is `written`, to that of the `zone`. Without a
// zone they stay, and one with no offset takes that of its neighbours.
void SetOffsets(const Table& table, int column, const std::vector<int>& rows,
                const std::vector<WrittenTime>& written, const std::optional<absl::TimeZone>& zone,
                std::vector<Time>& times, Notes& notes);

}  // namespace relocus::io
