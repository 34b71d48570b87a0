#pragma once

#include <boost/graph/adjacency_list.hpp>
#include <random>

#include "solvers/base/stop.h"
#include "solvers/papers/flow_rounding/fractional.h"

namespace relocus::papers::flow_rounding {

struct Link {
  int64_t flow = 0;
};

using Network = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS,
                                      boost::no_property, Link>;

// Rounds every flow up or down to a multiple of kWhole, keeping its expectation and the balance of
// every node, which must be such a multiple. It pushes flow round one cycle of fractional links
// after another, one way or the other.
void RoundDependently(Network& network, std::mt19937_64& random, Stop& stop);

}  // namespace relocus::papers::flow_rounding
