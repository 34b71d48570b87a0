// The space and steps of an instance from a planner's files, and what leads back to their rows.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "client/io/read/source_in.h"
#include "client/io/scenario/legend.h"

namespace relocus::io {

// The stations or the schedule of --compare, on the steps and clients of a scenario.
struct Today {
  struct Post {
    int site = 0;
    int facility = -1;  // The same in every step, if the file says who is who.

    bool operator==(const Post&) const = default;
  };

  v1::Instance instance;  // Its sites are the stations. The clients keep their points.
  Legend legend;
  std::vector<std::vector<Post>> posts;  // By step, with the existing facilities.
  bool measures_moves = true;
  bool relays = false;  // Whether the facilities change their parts from one round to the next.
};

struct Scenario {
  Places events;
  std::vector<int> time_columns;
  // By event: its step, and its position among that step's clients.
  std::vector<int> step_of;
  std::vector<int> client_of;
  std::vector<int> period_of;  // Under a fold: its day or week.
  Calendar calendar;
  std::string off_streets;  // Where rows are joined to streets: a CSV file of those left out.

  v1::Instance instance;  // Without a problem. Every step has the sites of the first.
  bool measures_moves = true;
  bool covers = false;  // Whether the file says who is in reach of whom, and has no distances.
  // If the sites are some of the clients' positions: the number of those. They are the first
  // points.
  int position_count = 0;
  bool refines_sites = false;  // Whether the user left the choice among them to us.
  Legend legend;
  int k = 0;  // That of the fleet, or else the caller's, or else the file's own; or 0.
  // By facility. They are empty without a fleet file.
  std::vector<uint32_t> initial_points;
  std::vector<double> movement_weights;
  std::vector<uint32_t> existing_points;
  std::vector<int> existing_sites;
  std::vector<std::string> existing_names;
  // By site, if a file gives them. -1 for an empty cell.
  std::vector<double> min_sizes;
  std::vector<double> opening_costs;
  // If the flags or files give any. The steps then have their sizes, and no two sites one point.
  std::optional<v1::Capacities> limits;
  std::optional<Today> today;

  // By its first row, in printable text.
  std::string NameClient(int step, int client) const;
  // For the instance in its final form, in which other positions may have become sites.
  std::vector<std::string> SiteNames(const v1::Instance& solved) const;
  // With the existing facilities after so many others.
  Legend LegendAt(int moving) const;
};

}  // namespace relocus::io
