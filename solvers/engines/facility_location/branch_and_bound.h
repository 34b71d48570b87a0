#pragma once

#include <memory>

#include "solvers/engines/facility_location/model.h"
#include "solvers/incumbent.h"

namespace relocus::facility_location {

// Improves an incumbent's plan and bound in turn, and branches once the bound stalls, until the gap
// is proven.
class Tree {
 public:
  virtual ~Tree() = default;

  // Solves the root, and from then on a node. False once it is done. Throws OutOfRoom.
  virtual bool Advance() = 0;
};

// Every visit must be able to reach a site.
std::unique_ptr<Tree> MakeTree(const Model& model, Incumbent& incumbent, uint64_t seed,
                               double memory_share, Team& team);

}  // namespace relocus::facility_location
