// Branching on how many facilities stand in a region. Where sites are dense, closing one only opens
// its neighbour, and the bound hardly moves. A region's count is a row of its own, which is
// relaxed.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/node.h"
#include "solvers/math/safe_sum.h"

namespace relocus::capacitated {

// The sites nearest to some client, whose openings add up to far from a whole number, with a wide
// empty ring around them. It is the child with more facilities there.
std::optional<Region> ChooseRegion(const StepModel& model, const Node& node);

// The other child.
Region Opposite(Region region);

// What the regions' multipliers add to the cost of each site, and to that of every plan.
struct Tolls {
  std::vector<double> by_site;  // Empty without regions.
  SafeSum constant;

  void Set(std::span<const Region> regions, std::span<const double> multipliers, int sites);
};

}  // namespace relocus::capacitated
