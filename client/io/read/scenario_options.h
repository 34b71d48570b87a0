#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "client/io/read/distance_columns.h"
#include "client/io/read/file_options.h"
#include "client/io/read/places.h"
#include "client/io/table/time_steps.h"

namespace relocus::io {

enum class Format { kAuto, kCsv, kDistances, kGeoJson, kTsplib, kPmed, kUncap, kScp };

inline constexpr int kAllSites = INT32_MAX;

// What a flag says of one kind of limit.
struct LimitChoice {
  enum Kind { kUnsaid, kNone, kFile, kAmount };
  Kind kind = kUnsaid;
  double amount = 0;

  bool asked() const { return kind == kFile || kind == kAmount; }
};

struct LimitOptions {
  bool taken = false;  // Whether the command has limits at all.
  LimitChoice capacity;
  LimitChoice min_size;
  std::optional<double> balance;
  std::string size_column;
  bool split_demand = false;

  // Whether the flags call for limits, whatever the files hold.
  bool asked() const { return capacity.asked() || min_size.asked() || balance; }
};

enum class TravelMode { kDrive, kWalk, kBike };
enum class Measure { kMinutes, kKilometres };

// What the flags say of the streets.
struct RoadOptions {
  std::string file;  // Empty: distances do not follow streets.
  TravelMode mode = TravelMode::kDrive;
  Measure measure = Measure::kMinutes;
  std::string speeds_file;
  double max_snap = 0.5;  // Kilometres.
};

struct ScenarioOptions {
  std::string file;
  Format format = Format::kAuto;
  std::string sheet;
  FileOptions files;
  PlaceColumns columns{.has_flags = true};
  std::vector<std::string> conditions;
  bool drop_strays = false;
  std::vector<std::string> time_columns;

  std::optional<StepLength> step;  // With neither this nor a fold, all rows are one step.
  Fold fold = Fold::kNone;
  std::string distances_file;
  DistanceColumns distance_columns;
  RoadOptions roads;
  bool facilities_travel = false;
  std::string unit;  // What the user calls that of distances, where no file tells.
  std::string sites_file;
  int site_count = 0;  // To pick from the data, or kAllSites. 0: the default.
  // Where k is open: the radius within which the picked sites must leave every position.
  std::optional<double> site_radius;
  bool demand_only = false;     // Whether to have no sites, unless a table of distances needs them.
  std::string fleet_file;       // Where the facilities stand now. Those places are sites too.
  std::string existing_file;    // Facilities that never move. Likewise.
  std::string compare_file;     // Today's stations or schedule. They are no sites.
  bool merge_rows = true;       // False: every row is a client, and there are no demands.
  bool min_sizes = false;       // Whether to read those of the sites file.
  bool opening_costs = false;   // Likewise.
  bool required_sites = false;  // Likewise. They are existing facilities.
  bool may_go_unserved = false;  // Whether a client that the distances lack is no error.
  LimitOptions limits;
  // For members: the columns of the two who meet, and the longest absence to bridge.
  bool may_be_contacts = false;
  std::vector<std::string> pair_columns;
  std::optional<absl::Duration> max_gap;

  // With what the step and the fold ask of the times.
  TimeOptions StepTimes() const {
    TimeOptions times = files.times;
    times.needs_clock = fold != Fold::kNone || (step && step->duration >= absl::Minutes(1));
    times.needs_months = step && step->months > 0;
    return times;
  }
};

}  // namespace relocus::io
