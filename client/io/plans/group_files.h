// Groups as CSV, in the user's own names and times. docs/groups.md describes the columns.
#pragma once

#include <string>

#include "client/io/tracks/members.h"
#include "relocus/v1/solution.pb.h"

namespace relocus::io {

// `plan` is feasible for the members' instance.
std::string GroupsCsv(const Members& members, const v1::Solution& plan);
std::string ChangesCsv(const Members& members, const v1::Solution& plan);

// The site that serves the client in the step, or -1.
int SiteOf(const v1::Solution& plan, int step, int client);

}  // namespace relocus::io
