#pragma once

#include <optional>

#include "absl/functional/function_ref.h"
#include "solvers/engines/k_median/fleet/routes.h"

namespace relocus::k_median {

// The sites that two plans use, as vertices that are joined into patches.
class Patches {
 public:
  // The vertex of a site of layer t at which the one plan has facilities that save something, and
  // that the other lacks. Otherwise kNone.
  virtual int Surplus(int t, int site, bool in_base) const = 0;
  virtual void Join(int a, int b) = 0;
  // Adds to what the other plan pays more than the base in the vertex's patch.
  virtual void Charge(int vertex, double change) = 0;

 protected:
  ~Patches() = default;
};

// Partition crossover. Two good plans differ in patches of space and time that share no client and
// no move. This takes from `other` the patches where it is better, so that a plan which is worse on
// the whole still helps. Nothing if there are none. The result is not matched. `join_by_clients`
// joins and charges the vertices of a layer.
std::optional<Plan> PartitionCrossover(const Network& network, const RoutedPlan& base,
                                       const RoutedPlan& other,
                                       absl::FunctionRef<void(int t, Patches&)> join_by_clients);

}  // namespace relocus::k_median
