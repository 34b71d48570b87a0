// The rows of a file of tracks (id, time, position) or of contacts (time, a, b).
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "client/io/read/source.h"
#include "client/io/roads/roads.h"

namespace relocus::io {

struct Sighting {
  double time = 0;  // Seconds that have passed, or the file's own number.
  int member = 0;
  int other = 0;      // In a contact.
  Position position;  // On a track.
  Time clock;         // Unless the times are numbers.
  int line = 0;
};

struct Sightings {
  std::optional<Surface> surface;  // Nothing for contacts.
  std::shared_ptr<Roads> roads;
  bool plain = true;  // Whether the times are counts.
  std::optional<absl::TimeZone> zone;
  std::vector<std::string> names;  // By member, in the order of their first rows.
  std::vector<Sighting> rows;      // By time. There is at least one.
};

// Tells which kind of file it is, and finds the columns. Throws BadInput.
Sightings ReadSightings(Source source, const ScenarioOptions& options, Notes& notes);

// False for a file that is one step: places without times, or distances.
bool HoldsSightings(const Source& source, const ScenarioOptions& options);

}  // namespace relocus::io
