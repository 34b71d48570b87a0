// Lines and rings on a plane, as a map needs them.
#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <vector>

namespace relocus::io {

using Vertex = std::array<double, 2>;  // x, then y.
using Polyline = std::vector<Vertex>;  // A ring ends where it begins.

inline bool IsRing(const Polyline& line) { return line.size() > 3 && line.front() == line.back(); }

struct Rectangle {
  Vertex low = {HUGE_VAL, HUGE_VAL};
  Vertex high = {-HUGE_VAL, -HUGE_VAL};

  static Rectangle Around(const Polyline& line);

  // The longer side.
  double size() const { return std::fmax(high[0] - low[0], high[1] - low[1]); }
  bool Holds(Vertex at) const {
    return at[0] >= low[0] && at[0] <= high[0] && at[1] >= low[1] && at[1] <= high[1];
  }
  Rectangle Grown(double margin) const {
    return {{low[0] - margin, low[1] - margin}, {high[0] + margin, high[1] + margin}};
  }
  // Anticlockwise from `low`.
  Polyline Ring() const { return {low, {high[0], low[1]}, high, {low[0], high[1]}, low}; }
};

// Joins lines that end at the same vertex, turning them round where need be.
std::vector<Polyline> Merged(const std::vector<Polyline>& lines);

// By Douglas and Peucker: no vertex that goes is farther than `tolerance` from what stays.
Polyline Simplified(const Polyline& line, double tolerance);

// The parts of a line that lie within, by Liang and Barsky.
std::vector<Polyline> ClippedLine(const Polyline& line, const Rectangle& box);
// The part of a ring's area that lies within, by Sutherland and Hodgman. It may be empty.
Polyline ClippedRing(Polyline ring, const Rectangle& box);

// Where the rings cross the horizontal line at `y`, in ascending x. By the even-odd rule, what lies
// between the first and the second is inside, and so on.
std::vector<double> Crossings(const std::vector<Polyline>& rings, double y);

// A wide horizontal stretch within the rings, near their middle. Nothing if they have no area.
std::optional<std::array<Vertex, 2>> InnerChord(const std::vector<Polyline>& rings);

}  // namespace relocus::io
