// When the rows of a list of stations, shifts or posts hold.
#pragma once

#include <vector>

#include "client/io/scenario/scenario.h"

namespace relocus::io {

// By step of the scenario: the rows that hold in it.
//   - With no times, all rows hold throughout.
//   - A row with a start and an end is a shift.
//   - Otherwise the rows of one time, or step, hold together until the next.
// Rows that have the same of `posts` count as one post, so that they are no change. Throws
// BadInput.
std::vector<std::vector<int>> RowsByStep(const Table& table, const std::vector<int>& posts,
                                         const Scenario& scenario, const TimeOptions& times,
                                         Notes& notes);

}  // namespace relocus::io
