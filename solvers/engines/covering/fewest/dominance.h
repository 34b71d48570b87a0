#pragma once

#include "solvers/engines/covering/fewest/cover.h"

namespace relocus::covering::fewest {

// Drops each site that reaches no more than another that is no dearer, and, unless the cover is
// partial, each group that is reached whenever another is. The least cost stays as it is. On a
// large cover it may leave some.
Cover DropDominated(Cover cover, Stop& stop);

}  // namespace relocus::covering::fewest
