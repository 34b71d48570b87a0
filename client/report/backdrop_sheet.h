// One part of the backdrop, such as the streets, and how it is made to fit the page.
#pragma once

#include <string>
#include <vector>

#include "client/io/gis/polylines.h"

namespace relocus::report {

// In the units of the map.
struct Frame {
  io::Rectangle near;  // Most of the plan, with a margin.
  io::Rectangle wide;  // All of it, with a wide one.
  double unit = 0;     // The finest detail that is worth keeping.
};

// page/map/backdrop.js describes the kinds, and the JSON.
struct Sheet {
  struct Layer {
    std::string kind;
    std::vector<io::Polyline> lines;  // One of a single vertex is a point.
    // It is left out once the detail must be more than so many times coarser than the frame's.
    double most_coarse = HUGE_VAL;
  };

  // It belongs between two vertices, which are the same for a point.
  struct Label {
    std::string text;
    std::string kind;
    io::Vertex from;
    io::Vertex to;
    double slack = 0;  // How far from there the line that it names may be.
    double merit = 0;
  };

  std::string name;
  std::vector<std::vector<io::Polyline>> areas;  // Each has rings, for the even-odd rule.
  std::vector<Layer> layers;
  std::vector<Label> labels;

  // Along the straight stretches of a line.
  void AddLabels(const std::string& text, const io::Polyline& line, const Frame& frame,
                 double weight);
  bool Touches(const io::Rectangle& box) const;
  // Of about `budget` bytes at most. For that it is cut closer, simplified more, and loses layers.
  std::string Json(const Frame& frame, size_t budget) const;
};

}  // namespace relocus::report
