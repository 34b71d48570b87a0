// From the nodes and ways of an OpenStreetMap file to streets, and the water beside them.
#pragma once

#include <cstddef>

#include "client/io/roads/osm_file.h"
#include "client/io/roads/speeds.h"

namespace relocus::io {

// VisitPbf or VisitXml.
using OsmFormat = void (*)(ByteStream&, OsmVisitor&);

// Which nodes are needed is known only after the last way. Up to `most_spare` are kept until then,
// and a file with more is read twice. Throws BadInput.
Streets ReadOsm(OsmFormat format, const RoadOptions& roads, Speeds& speeds, Notes& notes,
                size_t most_spare = size_t{1} << 21);

}  // namespace relocus::io
