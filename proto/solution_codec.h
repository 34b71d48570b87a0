// Plans between the wire and plain C++, for the server and the client alike.
#pragma once

#include "relocus/v1/solution.pb.h"
#include "solvers/model/solution.h"

namespace relocus::wire {

Solution DecodeSolution(const v1::Solution& in);

void EncodeSolution(const Solution& solution, v1::Solution& out);

}  // namespace relocus::wire
