// The speed on each class of road, from our table or the user's.
#pragma once

#include <cmath>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "client/io/read/scenario_options.h"

namespace relocus::io {

inline constexpr double kWalkingSpeed = 5;

// "driving", "walking" or "cycling".
absl::string_view Travelling(TravelMode mode);

// In km/h. A file with more is likely meant for another mode, or in another unit.
double FastestLikely(TravelMode mode);

struct RoadClass {
  double speed = 0;     // In km/h. At 0 no tag opens it.
  bool open = false;    // Whether it may be used where no tag says so.
  bool listed = false;  // Whether the speed is the user's.

  // On a road with this speed limit. A speed that the user gave is never exceeded.
  double Under(double limit) const {
    return std::isinf(limit) || (listed && speed < limit) ? speed : limit;
  }
};

class Speeds {
 public:
  // Throws BadInput.
  Speeds(const RoadOptions& roads, const FileOptions& files, Notes& notes);

  // Null if the class is neither known nor listed. Remembers that the streets have it.
  const RoadClass* Find(absl::string_view name);
  // For a road of no class.
  const RoadClass& usual() { return *Find("road"); }
  double off_street() const { return off_street_; }

  // For streets whose costs do not follow from speeds.
  void set_unused() { used_ = false; }
  // Once the streets are read: what the user's table lacks, and what it has in vain.
  void Note(Notes& notes) const;

 private:
  struct Entry {
    RoadClass road;
    bool known = false;
    bool opened = false;  // By the user's table.
    bool found = false;
  };

  void ReadFile(const Table& table, Notes& notes);

  TravelMode mode_;
  bool used_;
  std::string file_name_;  // Empty without a table of the user's.
  absl::flat_hash_map<std::string, Entry> classes_;
  double off_street_;
};

// As OpenStreetMap spells it: "Living Street" gives "living_street".
std::string ClassName(absl::string_view text);

// A column of speeds, whose unit is in the header or the cells, or else km/h.
class SpeedColumn {
 public:
  static constexpr absl::string_view kUnits =
      "~kmh|~kph|~km h|~kmph|~km per hour|~mph|~mi h|~miles per hour";

  SpeedColumn(const Table& table, int column);

  int column() const { return column_; }
  // In km/h: 0, or from 0.1 to 1000. Nothing if the cell is missing. Throws BadInput.
  std::optional<double> Read(int row) const;

 private:
  const Table& table_;
  int column_;
  double unit_;
};

}  // namespace relocus::io
