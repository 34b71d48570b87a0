#pragma once

#include "client/io/roads/speeds.h"
#include "client/io/roads/streets.h"

namespace relocus::io {

// From a table with a row for each edge. Throws BadInput.
Streets ReadEdges(const Table& table, const RoadOptions& roads, const FileOptions& files,
                  Speeds& speeds, Notes& notes);

}  // namespace relocus::io
