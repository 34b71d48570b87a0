// From geometry, or a position in one cell, to two columns of coordinates.
#pragma once

#include <string>

#include "client/io/gis/dataset.h"
#include "client/io/read/file_options.h"

namespace relocus::io {

// PostGIS writes "SRID=4326;POINT(1 2)". Returns the code, or nothing.
std::string ConsumeSrid(absl::string_view& text);

// A row for each point of a feature, with its coordinates before the attributes. A table of
// distances stays as it is, whatever its lines show. Throws BadInput.
Table WithCoordinates(Layer layer, Notes& notes);

// The same for a table that names no position, but has a column of WKT or of pairs such as
// "(40.9, -4.2)"; or for the `chosen` column. The coordinates come last. Any other table is
// returned as it is.
Table SplitPositions(Table table, const std::string& chosen, PairOrder order, Notes& notes);

}  // namespace relocus::io
