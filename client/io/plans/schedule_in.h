// From a schedule, assignments or groups that the user has edited, back to a plan.
#pragma once

#include <string>
#include <vector>

#include "client/io/scenario/legend.h"
#include "client/io/table/table.h"
#include "relocus/v1/solution.pb.h"

namespace relocus::io {

struct EditedPlan {
  v1::Solution solution;
  std::vector<std::vector<int>> lines;  // By step and facility.
  std::vector<std::string> broken;      // Rules that keep the rows from being a plan at all.
  bool assigned = false;                // Whether the user has said who goes where.
};

// The instance is valid. Clients go to their nearest facility, and the farthest are outliers as far
// as that is allowed. A list of groups says itself who goes where. Throws BadInput.
EditedPlan ReadEditedPlan(const Table& table, const v1::Instance& instance, const Legend& legend,
                          Notes& notes);

// For a schedule that breaks no such rule: its clients go where a table like assignments.csv says.
// Those that it lacks go unserved. Throws BadInput.
EditedPlan WithAssignments(EditedPlan schedule, const Table& table, const v1::Instance& instance,
                           const Legend& legend, Notes& notes);

}  // namespace relocus::io
