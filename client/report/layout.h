#pragma once

#include <map>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/ruler.h"
#include "client/io/plans/earlier_plan.h"
#include "client/io/scenario/legend.h"

namespace relocus::report {

struct Dot {
  uint32_t point = 0;
  double x = 0;  // Not a number where nothing is known.
  double y = 0;
};

// Where the map draws the points that an instance uses. Without positions it makes a sketch from
// the distances, and puts a site beside its nearest client.
class Layout {
 public:
  // `others` are further points to draw.
  Layout(const v1::Instance& instance, const io::Legend& legend, const io::Ruler& ruler,
         const std::map<uint32_t, io::Place>& others = {});

  // "earth", "plane", "features", "sketch", or "none" for members that the page lays out by group.
  const char* kind() const { return kind_; }
  // The clients come first, in the order in which the steps list them.
  const std::vector<Dot>& dots() const { return dots_; }
  int DotOf(uint32_t point) const { return index_.at(point); }
  // What lies at 0, 0.
  const io::Position& middle() const { return middle_; }
  // In the units of the dots.
  io::Position Mapped(const io::Position& at) const {
    return at.known() ? surface_.Project(at, middle_) : at;
  }

 private:
  void Sketch(const v1::Instance& instance, const io::Ruler& ruler);
  void PlaceSites(const v1::Instance& instance, const io::Ruler& ruler);

  const io::Surface surface_;
  const io::Position middle_;
  const char* kind_ = "none";
  std::vector<Dot> dots_;
  absl::flat_hash_map<uint32_t, int> index_;
};

}  // namespace relocus::report
