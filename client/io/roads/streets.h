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

// How strongly a map draws a street, the strongest first.
enum class Prominence : uint8_t { kHighway, kMain, kThrough, kLocal, kPath };

// A straight piece of street between two nodes. Its costs are in the measure.
struct Segment {
  uint32_t from = 0;
  uint32_t to = 0;
  double forward = HUGE_VAL;  // Infinite where it may not be used that way. One of the two is not.
  double backward = HUGE_VAL;
  bool joinable = true;  // False in a tunnel, which no position can be joined to.
  Prominence prominence = Prominence::kLocal;
  uint32_t label = 0;  // Among those of the streets.
};

// Only for the map. Its lines are the file's ways, cut where that lacks a node.
struct Water {
  using Lines = std::vector<std::vector<Spot>>;

  std::vector<Lines> areas;  // The shores of each lake or wide river, and of its islands.
  Lines coast;
  Lines rivers;
  Lines streams;
  bool damaged = false;  // Whether some relation could not be read.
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
  double off_street_speed = 0;             // In km/h, between a position and its street.
  std::vector<std::string> labels = {""};  // The names of streets that are more than local.
  Water water;

  uint32_t node_count() const { return spots.empty() ? names.size() : spots.size(); }
};

}  // namespace relocus::io
