#pragma once

#include "client/io/read/places.h"

namespace relocus::io {

// Rows that are left out, and strays, get a warning. Any other fault throws BadInput.
Places ReadPlaces(Table table, const PlaceColumns& columns, const PlaceRules& rules, Notes& notes);

// By place: the weights or sizes in a column. The points of a MultiPoint share theirs.
std::vector<double> ReadAmounts(const Places& places, int column, bool has_flags, Notes& notes);

// Throws BadInput unless the cell is a number from 0 to 1e15.
double ReadWeight(const Table& table, int row, int column);

}  // namespace relocus::io
