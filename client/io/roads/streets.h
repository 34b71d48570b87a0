// A street network as a file gives it, for one way of travelling and one measure.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "client/io/table/names.h"

namespace relocus::io {

// In degrees. A Position is too large to keep one for every bend of every street.
struct Spot {
  double north = 0;
  double east = 0;

  bool operator==(const Spot&) const = default;
};

// A straight piece of street between two nodes. Its costs are in the measure.
struct Segment {
  uint32_t from = 0;
  uint32_t to = 0;
  double forward = HUGE_VAL;  // Infinite where it may not be used that way. One of the two is not.
  double backward = HUGE_VAL;
  bool joinable = true;  // False in a tunnel, which no position can be joined to.
};

struct Streets {
  struct Box {
    Spot south_west;
    Spot north_east;
  };

  std::string file_name;
  // By node. A table of edges without positions has only the names, and any other file only the
  // spots. Every node is the end of some segment.
  std::vector<Spot> spots;
  NameIndex names;
  std::vector<Segment> segments;  // At least one.
  std::optional<Box> bounds;      // If the file says what it covers.
  bool open_street_map = false;
  double off_street_speed = 0;  // In km/h, between a position and its street.

  uint32_t node_count() const { return spots.empty() ? names.size() : spots.size(); }
};

}  // namespace relocus::io
