// The points of an instance, told apart by position, or by name where a table gives the distances.
#pragma once

#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/io/read/network.h"
#include "client/io/read/places.h"
#include "relocus/v1/instance.pb.h"

namespace relocus::io {

class PointList {
 public:
  explicit PointList(std::optional<Network> network) : network_(std::move(network)) {}

  const std::optional<Network>& network() const { return network_; }
  const std::vector<Position>& positions() const { return positions_; }

  // The point of each place. The clients come first. `chosen` says that the user named the column
  // of ids. Throws BadInput for a name that the table lacks.
  std::vector<int> AddClients(const Places& places, bool chosen, Notes& notes);
  std::vector<int> AddSites(const Places& places, Notes& notes);
  int AddSiteOfNetwork(int site);

  // Gives the instance its space, or its steps their tables. Returns whether moves can be measured.
  bool Measure(const Surface& surface, bool moves, v1::Instance& instance, Notes& notes) const;

 private:
  using Index = absl::flat_hash_map<absl::string_view, int>;

  std::vector<int> AddByPosition(const Places& places);
  std::vector<int> AddByName(const Places& places, int column, bool sites, Notes& notes);
  int PointOf(int client, int site);
  double Distance(int from, int to) const;

  std::optional<Network> network_;
  Index clients_;
  Index sites_;
  absl::flat_hash_map<Position, int> by_position_;
  absl::flat_hash_map<std::pair<int, int>, int> by_entry_;
  // By point. An entry is a client and a site of the network, either of which may be -1.
  std::vector<Position> positions_;
  std::vector<std::pair<int, int>> entries_;
};

}  // namespace relocus::io
