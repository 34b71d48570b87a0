#pragma once

#include "client/io/read/places.h"

namespace relocus::io {

// Warns of the rows that lie far from all the rest, with the likely slip, and drops them if the
// rules say so. Also warns of a further file that lies far from the main one. The places have no
// weights yet.
void HandleStrays(Places& places, const PlaceRules& rules, Notes& notes);

}  // namespace relocus::io
