#include "solvers/engines/k_median/goal.h"

namespace relocus::k_median {

Violation Unserved(const Instance& instance, int step, int client) {
  return {
      "no plan reaches " + DescribeClient(instance, step, client) + " as well as all other clients",
      step, client};
}

}  // namespace relocus::k_median
