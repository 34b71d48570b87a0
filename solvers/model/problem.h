// What the problems have in common. Each answer names every problem, so that a new one does not
// compile until it has given its own. The results point into the problem.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "solvers/model/instance.h"

namespace relocus {

// The field's name in the contract, such as "dynamic_k_median".
std::string_view ProblemName(const Problem& problem);

// The k facilities of a problem in which facilities move.
struct Fleet {
  uint32_t k = 0;
  Points initial_points;
  Points existing_points;
  // One for all facilities, or one each. Only a single step may have one each.
  std::span<const double> movement_weights;
  double max_move = kInfinity;
  bool cyclic = false;
  std::span<const uint32_t> duty_counts;  // None, one for all steps, or one per step.

  double movement_weight(size_t facility) const;
  int on_duty(size_t step) const { return Pick(duty_counts, step, k); }
  // Whether some facility is off duty in some step.
  bool has_shifts() const;
  // A move of exactly max_move is legal, whatever the last digits of its computed length.
  bool Allows(double move) const { return move < kInfinity && move <= max_move * (1 + 1e-9); }
};

// Nothing for the problems that open sites instead.
std::optional<Fleet> FleetOf(const Problem& problem);

// The costs of a problem in which sites open, and clients that drift switch between them.
struct GroupRules {
  const StepValues& opening_costs;
  double switching_cost = 0;
  bool open_once = false;
  bool radii = false;  // Whether a site pays for its radius, or its clients for their distances.
};

// Nothing for the problems that have a k. Only the others take absences.
std::optional<GroupRules> GroupRulesOf(const Problem& problem);

// Null for the problems that have no minimums.
const LowerBounded* LowerBoundedOf(const Problem& problem);

// The distance within which a facility reaches a client, for the two problems that have one.
std::optional<double> RadiusOf(const Problem& problem);

// A plan reaches a share if it falls short by no more than this part of it.
inline constexpr double kShareTolerance = 1e-9;

// Empty if every unit of demand weighs 1.
const StepValues& RankWeightsOf(const Problem& problem);

uint32_t MaxOutliers(const Problem& problem, size_t step);

// Per unit of demand. Infinite where nobody may be left unserved at a cost.
double UnservedCost(const Problem& problem);

// Null if the problem has none.
const Capacities* CapacitiesOf(const Problem& problem);

// A field in use that a solver must know of to answer rightly.
struct ExtraRule {
  std::string name;  // Such as "cyclic".
  std::string path;  // From the request on.
};

// A solver is given only those that it says it honours.
std::vector<ExtraRule> ExtraRulesOf(const Instance& instance);

// Whether a plan has shares in place of an assignment.
bool SplitsDemand(const Problem& problem);

}  // namespace relocus
