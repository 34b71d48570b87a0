// What it costs to go along each edge of a table, and back.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "client/io/roads/speeds.h"
#include "client/io/roads/streets.h"

namespace relocus::io {

struct EdgeCosts {
  // By row, in the measure. Infinite where there is no way.
  std::vector<std::array<double, 2>> rows;
  std::vector<Prominence> prominences;  // By row.
  bool directed = false;  // Whether a column says which ways the edges hold. Otherwise both do.
  std::string source;     // For a note: `"travel_time" in seconds`.
};

// `drawn` has the kilometres of each row's lines, or is empty. Throws BadInput.
EdgeCosts ReadEdgeCosts(const Table& table, const std::vector<double>& drawn,
                        const RoadOptions& roads, Speeds& speeds, Notes& notes);

}  // namespace relocus::io
