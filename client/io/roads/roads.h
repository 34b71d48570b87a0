// The streets of --roads, and the distances along them between any positions. For one thread.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/surface.h"
#include "client/io/read/scenario_options.h"
#include "client/io/roads/street_index.h"
#include "relocus/v1/instance.pb.h"

namespace relocus::io {

class Roads {
 public:
  // Reads the file. Throws BadInput.
  Roads(const ScenarioOptions& options, Notes& notes);

  const Streets& streets() const { return streets_; }
  const RoadOptions& options() const { return options_; }
  // Whether the nodes have names only, so that rows must name them.
  bool by_name() const { return streets_.spots.empty(); }
  // "minutes" or "km".
  std::string measure() const;
  // Whom the data must be credited to, as a sentence; or nothing.
  std::string credit() const;

  // These five are for streets with positions, and this comes first: it keeps the main connected
  // part, as seen from some positions. Throws BadInput.
  void Connect(const std::vector<Position>& positions, Notes& notes);
  Joint Join(const Position& position) const;
  // A graph whose first points are these. It has as few others as serve to link them.
  v1::Space Space(const std::vector<Position>& positions) const;
  // For each list of points: their service distances, client after client.
  std::vector<std::vector<double>> Tables(const std::vector<Position>& positions,
                                          const std::vector<std::vector<uint32_t>>& lists) const;
  // The course of a shortest way for each pair, with both its ends.
  std::vector<std::vector<Position>> Routes(
      const std::vector<std::pair<Position, Position>>& trips) const;

  // As above, for the nodes of these names, which all exist. The space holds the names.
  v1::Space Space(const std::vector<std::string>& nodes) const;

 private:
  std::vector<Joint> JoinAll(const std::vector<Position>& positions) const;
  // In the measure, of the way between a position and its street.
  double SnapCost(const Joint& joint) const;

  Streets streets_;
  const RoadOptions options_;
  const bool facilities_travel_;
  std::optional<StreetIndex> index_;
  mutable absl::flat_hash_map<std::pair<double, double>, Joint> joints_;
};

// Null without --roads. Throws BadInput.
std::shared_ptr<Roads> LoadRoads(const ScenarioOptions& options, Notes& notes);

}  // namespace relocus::io
