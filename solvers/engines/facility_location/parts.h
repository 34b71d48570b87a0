// Cuts an instance into parts whose clients have little use for each other's sites. A client that
// might still leave its part gets a stand-in for all the sites outside: it is open for free, and as
// near as the nearest of them. So the optima of the parts add up to a bound on the whole, and to
// its optimum where nobody takes the stand-in.
#pragma once

#include <vector>

#include "solvers/engines/facility_location/model.h"

namespace relocus::facility_location {

struct Part {
  struct Exit {
    int step = 0;
    int client = 0;  // A position in `clients`.
    double distance = 0;
  };

  std::vector<int> clients;  // Positions in the steps' lists, rising. Neither list is empty.
  std::vector<int> sites;
  std::vector<Exit> exits;  // Step by step. If there are any, the stand-in follows `sites`.
};

// `plan` is feasible, and stays within the parts. Clients that pay about `negligible` in all, in
// the instance's own unit, do not hold parts together. None unless there are two or more.
std::vector<Part> FindParts(const Model& model, const Solution& plan, double negligible,
                            Stop& stop);

// Without the space, so it needs the distances of the whole.
Instance PartAlone(const Instance& whole, const Distances& distances, const Part& part, Stop& stop);

// What the plan that FindParts was given does in the part.
Solution PlanOfPart(const Solution& whole, const Part& part);

// Writes the sites that serve the part's clients into lists by step and client. The stand-in is
// left out.
void AssignPart(const Solution& own, const Part& part, std::vector<std::vector<int>>& sites);

}  // namespace relocus::facility_location
