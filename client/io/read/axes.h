// Which columns of a table hold the position.
#pragma once

#include <string>
#include <vector>

#include "client/io/geometry/surface.h"
#include "client/io/table/table.h"

namespace relocus::io {

// The user's choices of column, by name or number. Empty: found by the usual names.
struct PlaceColumns {
  std::string latitude;
  std::string longitude;
  std::string id;
  std::string weight;  // Never found by name: without a choice every row weighs 1.
  std::string x;
  std::string y;
  std::vector<std::string> features;
  std::string position;  // With both coordinates in one cell.
  Metric metric;
  bool has_flags = false;  // Whether flags can make these choices, so that errors may say so.

  bool choose_position() const {
    return !(latitude + longitude + x + y).empty() || !features.empty();
  }
};

struct Axes {
  Surface surface;
  std::vector<int> columns;  // One for each of the surface's names.
};

// Whether the header names a coordinate.
bool NamesPosition(const Table& table);

// Latitude and longitude win over x and y, unless the user chose these. Without a header the
// columns are guessed, with a warning. Throws BadInput.
Axes FindAxes(const Table& table, const PlaceColumns& columns, Notes& notes);

// The same for a further file, beside a main one whose positions lie on `surface`, near `middle`.
// Its own may lie on another.
Axes FindAxesLike(const Table& table, const Surface& surface, const Position& middle);
// Throws BadInput unless they are the same.
void RequireLike(const Table& table, const Surface& own, const Surface& main);

}  // namespace relocus::io
