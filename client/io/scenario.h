// From a planner's files to the space and steps of an instance, and what leads back to their rows.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/places.h"
#include "client/io/scenario_options.h"
#include "relocus/v1/instance.pb.h"

namespace relocus::io {

struct Scenario {
  Places events;
  std::vector<int> time_columns;
  // By event: its step, and its position among that step's clients.
  std::vector<int> step_of;
  std::vector<int> client_of;

  v1::Instance instance;  // Without a problem. Every step has the sites of the first.
  std::vector<std::string> site_names;
  // By facility. They are empty without a fleet file.
  std::vector<std::string> facility_names;
  std::vector<uint32_t> initial_points;
  std::vector<double> movement_weights;
  std::vector<std::string> existing_names;
  std::vector<uint32_t> existing_points;
  // By site, from the column min_size of a sites file, if it has one. -1 for an empty cell.
  std::vector<int64_t> min_sizes;

  // By its first row, in printable text.
  std::string NameClient(int step, int client) const;
};

// Rows of one step at one position may merge into one client. No position is moved or sampled.
// `facilities` sets the default number of sites. Throws BadInput.
Scenario ReadScenario(const ScenarioOptions& options, int facilities, Notes& notes);

}  // namespace relocus::io
