// Costs for the user who has none in mind. docs/groups.md gives the rules.
#pragma once

#include "relocus/v1/instance.pb.h"

namespace relocus::io {

struct GroupCosts {
  double opening = 1;
  double switching_share = 1;  // The switching cost, as a part of the opening cost.
};

GroupCosts FacilityLocationCosts(const v1::Instance& instance);
GroupCosts SumOfRadiiCosts(const v1::Instance& instance);

// To two significant digits, so that what is printed can be typed again.
double RoundCost(double cost);

}  // namespace relocus::io
