// What a user's file holds, whatever its format.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/read/network.h"
#include "client/io/read/scenario_options.h"

namespace relocus::io {

struct Source {
  Table table;  // A row for each client, call or sighting.
  std::optional<Network> network;
  // What the format says of the table, and of the problem.
  std::optional<PlaceColumns> columns;
  bool all_sites = false;
  int k = 0;
  std::vector<double> opening_costs;  // By site of the network.
  std::vector<double> capacities;     // Likewise. -1 where the file has a word instead.
  std::string size_column;
};

// The network with a row for each of its clients.
Source SourceOf(Network network);

}  // namespace relocus::io
