// The one way in for users' files, whatever their format.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/network.h"
#include "client/io/scenario_options.h"

namespace relocus::io {

struct Source {
  Table table;  // A row for each client, call or sighting.
  std::optional<Network> network;
  // What the format says of the table, and of the problem.
  std::optional<PlaceColumns> columns;
  bool all_sites = false;
  int k = 0;
  std::vector<double> opening_costs;  // By site of the network.
};

// The main file, with its rows filtered, and with the distances of --distances. Throws BadInput.
Source ReadSource(const ScenarioOptions& options, Notes& notes);

// A further file: CSV or GeoJSON.
Table ReadTable(const std::string& path, Notes& notes);

// The network with a row for each of its clients.
Source SourceOf(Network network);

}  // namespace relocus::io
