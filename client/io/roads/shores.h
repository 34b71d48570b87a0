// From the shores that an extract holds to the water that they enclose.
#pragma once

#include <optional>
#include <vector>

#include "client/io/gis/polylines.h"

namespace relocus::io {

// Rings that hold the water by the even-odd rule, from merged shores that need not close. Those
// that are open must leave the `extract`, or end near its edge. The water is then on the side that
// has next to none of the `dry` points, such as those of streets. Nothing if that is not certain.
// All is in kilometres.
std::optional<std::vector<Polyline>> WaterWithin(const std::vector<Polyline>& shores,
                                                 const Rectangle& extract, const Polyline& dry);

}  // namespace relocus::io
