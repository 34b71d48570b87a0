#pragma once

#include <vector>

#include "client/io/geometry/surface.h"

namespace relocus::io {

// Picks `count` of the distinct `positions` as candidate sites, or all if there are no more, in
// rising order. It keeps splitting the area whose demand is farthest from its own centre, across
// its longer side, and takes the position nearest the centre of each area. So sites are dense where
// demand is, yet remote demand has some too.
std::vector<int> ChooseSites(const Surface& surface, const std::vector<Position>& positions,
                             const std::vector<double>& demands, int count);

}  // namespace relocus::io
