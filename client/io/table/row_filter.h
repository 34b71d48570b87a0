#pragma once

#include <string>
#include <vector>

#include "client/io/table/times.h"

namespace relocus::io {

// Keeps the rows that meet all conditions, such as "kind=EMS", "size>=3" or "time<2024-04-01", and
// says how many go. Of several values for one column with "=", any will do. Throws BadInput.
void FilterRows(Table& table, const std::vector<std::string>& conditions, const TimeOptions& times,
                bool exact_names, Notes& notes);

// The name of the column that a condition is about, as it is written.
std::string ColumnOfCondition(absl::string_view condition);

}  // namespace relocus::io
