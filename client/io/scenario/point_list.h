// The points of an instance, told apart by position, or by name where a table gives the distances
// or the edges.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/io/read/network.h"
#include "client/io/read/places.h"
#include "client/io/roads/roads.h"
#include "client/io/scenario/naming.h"
#include "relocus/v1/instance.pb.h"

namespace relocus::io {

class PointList {
 public:
  // There is a `network`, or `roads`, or neither.
  PointList(std::optional<Network> network, std::shared_ptr<const Roads> roads,
            const ScenarioOptions& options);

  const std::optional<Network>& network() const { return network_; }
  const std::shared_ptr<const Roads>& roads() const { return roads_; }
  // Those that a site must have one of, or null if it needs a position.
  const NameIndex* SiteNames() const;
  // By point, under streets that go by name.
  const std::vector<std::string>& nodes() const { return nodes_; }
  const std::vector<Position>& positions() const { return positions_; }

  // Those of a further file, by `rules` that name the main one. Rows that are off the streets
  // are left out, or refused where all are `needed`.
  Places Read(Table table, const PlaceColumns& columns, PlaceRules rules, bool needed,
              Notes& notes) const;

  // The point of each place. The clients come first. `chosen` says that the user named the column
  // of ids. Throws BadInput for a name that the table lacks.
  std::vector<int> AddClients(const Places& places, bool chosen, Notes& notes);
  // The `candidates` come before the tables that name some of them.
  std::vector<int> AddSites(const Places& places, bool candidates, Notes& notes);
  int AddSiteOfNetwork(int site);
  // A further point at the same place.
  int AddTwin(int point);

  // Gives the instance its space, or its steps their tables. Returns whether moves can be measured.
  bool Measure(const Surface& surface, bool moves, v1::Instance& instance, Notes& notes) const;

 private:
  std::vector<int> AddByPosition(const Places& places);
  std::vector<int> AddByName(const Places& places, int column, bool sites, Notes& notes);
  std::vector<int> AddByNode(const Places& places, bool chosen, Notes& notes);
  int PointOf(int client, int site);
  v1::Matrix MatrixOfAll() const;
  // For each site of the network, the positions in `points` that stand for it.
  std::vector<std::vector<int>> BySite(absl::Span<const uint32_t> points) const;
  void AddTables(v1::Instance& instance) const;

  std::optional<Network> network_;
  const std::shared_ptr<const Roads> roads_;
  const bool
      lenient_;  // Whether a client that a table with gaps lacks has no way, and is no error.
  const std::string crs_;
  SiteNaming naming_;
  bool turned_ = false;  // Whether the network's ways lead from its sites to its clients.
  absl::flat_hash_map<Position, int> by_position_;
  absl::flat_hash_map<std::pair<int, int>, int> by_entry_;
  // By point. An entry is a client and a site of the network, either of which may be -1.
  std::vector<Position> positions_;
  std::vector<std::pair<int, int>> entries_;
  std::vector<std::string> nodes_;
};

}  // namespace relocus::io
