#pragma once

#include <cmath>
#include <vector>

#include "client/io/geometry/surface.h"

namespace relocus::io {

// Picks `count` of the distinct `positions` as candidate sites, or all if there are no more, in
// rising order. It keeps splitting the area whose demand is farthest from its own centre, across
// its longer side, and takes the position nearest the centre of each area. So sites are dense where
// demand is, yet remote demand has some too. Beyond `count`, it splits every area that extends over
// `extent` from its centre. `handicaps` are empty, or by position: how much farther from the centre
// it counts.
std::vector<int> ChooseSites(const Surface& surface, const std::vector<Position>& positions,
                             const std::vector<double>& demands, int count,
                             double extent = HUGE_VAL, const std::vector<double>& handicaps = {});

}  // namespace relocus::io
