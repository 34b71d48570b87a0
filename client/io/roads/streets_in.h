#pragma once

#include "client/io/read/scenario_options.h"
#include "client/io/roads/streets.h"

namespace relocus::io {

// From an OpenStreetMap extract or a table of edges, told by the content. Throws BadInput.
Streets ReadStreets(const RoadOptions& roads, const FileOptions& files, Notes& notes);

}  // namespace relocus::io
