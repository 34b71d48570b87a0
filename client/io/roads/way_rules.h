// What OpenStreetMap's tags mean for one way of travelling. docs/roads.md has the rules.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "client/io/roads/osm_file.h"
#include "client/io/roads/speeds.h"
#include "client/io/roads/tally.h"

namespace relocus::io {

struct Passage {
  std::array<double, 2> speeds{};  // In km/h, along the way and against it. 0 where it is closed.
  bool has_limit = false;          // Whether a maxspeed was used.
  bool tunnel = false;

  bool open() const { return speeds[0] > 0 || speeds[1] > 0; }
  bool one_way() const { return (speeds[0] > 0) != (speeds[1] > 0); }
};

class WayRules {
 public:
  WayRules(const RoadOptions& roads, Speeds& speeds);

  Passage OfWay(const Tags& tags);
  // Whether a node with these tags is a barrier that cannot be passed.
  bool Blocks(const Tags& tags) const;

  // Whether speed limits count.
  bool reads_limits() const { return reads_limits_; }
  // Tells of the values that were not understood.
  void Note(const std::string& file_name, Notes& notes) const;

 private:
  // The keys of one level of the hierarchy of access.
  struct Level {
    std::string access;
    std::array<std::string, 2> directed;
    std::string oneway;
  };

  std::array<bool, 2> Directions(const Tags& tags);
  double SpeedOf(const Tags& tags, const RoadClass& road, int direction, bool with_the_flow);
  std::array<double, 2> Limits(const Tags& tags);
  void Doubt(absl::string_view key, absl::string_view value);

  TravelMode mode_;
  bool reads_limits_;
  Speeds& speeds_;
  std::vector<Level> levels_;            // The most specific first. The last is `access`.
  std::vector<std::string> own_doubts_;  // Of the way at hand.
  Tally doubts_;
  Tally unknown_classes_;
};

}  // namespace relocus::io
