// A part of a step's plans in branch and bound.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solvers/engines/capacitated/step/model.h"

namespace relocus::capacitated {

// The client is served at the site, or is not.
struct Decision {
  int client = 0;
  int site = 0;
  bool together = false;
};

// At least `count` of these sites are open if `sign` is 1, and at most so many if it is -1.
struct Region {
  std::shared_ptr<const std::vector<int>> sites;  // In order.
  int count = 0;
  int sign = 1;
};

// Where the volume algorithm stands.
struct DualState {
  std::vector<double> multipliers;  // By client.
  std::vector<float> direction;     // By client: the mean subgradient, the part left untaken.
  std::vector<float> openings;      // By site: how often it was chosen.
  std::vector<float> costs;         // By site: its reduced cost. Kept where the core is a choice.
  std::vector<double> tolls;        // By region: its multiplier.
  double step = 0.1;
};

// The site that was opened or closed to make a node.
struct Origin {
  int site = kNone;
  double change = 0;  // Of how far it is open.
  double bound = 0;   // Before.
};

struct Node {
  double bound = -kInfinity;
  std::vector<Choice> choices;  // By site.
  std::vector<Decision> decisions;
  std::vector<Region> regions;
  std::shared_ptr<const DualState> duals;
  Origin origin;
};

}  // namespace relocus::capacitated
