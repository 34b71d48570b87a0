// From sites that are open in part to a choice of sites.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/model.h"

namespace relocus::capacitated {

struct Opening {
  int site = 0;
  double open = 0;
  double wish = 0;  // How far it is wanted, which moves may make more or less than that.
};

// The sites, best first: those that are most wanted, and whose clients no earlier one has taken.
std::vector<int> RankOpenings(const StepModel& model, std::span<const double> multipliers,
                              std::span<const Opening> openings, std::mt19937_64& random,
                              Stop& stop);

// The sites that must be open, and then the first free ones of `ranked`, each once, up to `count`.
// Where their rooms do not add up, later ones and then any others come in.
std::vector<int> TakeSites(const StepModel& model, std::span<const int> ranked, size_t count);

}  // namespace relocus::capacitated
