// Distances that a file gives by name, such as those of roads.
#pragma once

#include <string>
#include <vector>

#include "client/io/table/table.h"

namespace relocus::io {

inline constexpr double kMostDistances = 50'000'000;

struct Network {
  std::string file_name;
  std::vector<std::string> clients;
  std::vector<std::string> sites;
  std::vector<double> distances;  // Client after client. Infinite where there is no way.
  bool shared = false;            // Whether a name in both lists is one place.
  std::vector<int> lines;         // By client: where it first appears.
  std::vector<double> demands;    // By client, if the file gives them.

  // Makes room for the distances, with no way yet but from a place to itself. Throws BadInput if
  // they are too many.
  void Allocate();
  double& at(size_t client, size_t site) { return distances[client * sites.size() + site]; }
  double at(size_t client, size_t site) const { return distances[client * sites.size() + site]; }
  Network Transposed() const;
};

// The user's choices of column in a long table. Empty: found by the usual names.
struct DistanceColumns {
  std::string from;
  std::string to;
  std::string distance;
  std::string demand;
  bool find_demand = false;  // Whether a column may give the demands unasked.
};

// Whether a table that names no position is one of distances.
bool HoldsDistances(const Table& table);

// From a long table (from, to, distance) or a square one. Throws BadInput.
Network ReadNetwork(Table table, const DistanceColumns& columns, Notes& notes);

}  // namespace relocus::io
