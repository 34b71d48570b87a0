// Costs for the user who has none in mind. docs/cli.md gives the rules.
#pragma once

#include "client/io/members.h"

namespace relocus::io {

struct GroupCosts {
  double opening = 1;
  double switching_share = 1;  // The switching cost, as a part of the opening cost.
};

GroupCosts FacilityLocationCosts(const Members& members);
GroupCosts SumOfRadiiCosts(const Members& members);

// To two significant digits, so that what is printed can be typed again.
double RoundCost(double cost);

}  // namespace relocus::io
