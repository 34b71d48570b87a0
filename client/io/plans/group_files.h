// Groups as tables, in the user's own names and times. docs/groups.md describes the columns.
#pragma once

#include "client/io/tracks/members.h"
#include "relocus/v1/solution.pb.h"

namespace relocus::io {

// `plan` is feasible for the members' instance.
void FillGroups(const Members& members, const v1::Solution& plan, Sheet& sheet);
void FillChanges(const Members& members, const v1::Solution& plan, Sheet& sheet);
// A row for each member that a row of the input has seen, with its group.
void FillSeen(const Members& members, const v1::Solution& plan, Sheet& sheet);

// The site that serves the client in the step, or -1.
int SiteOf(const v1::Solution& plan, int step, int client);

}  // namespace relocus::io
