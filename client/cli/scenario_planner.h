#pragma once

#include <optional>
#include <string>

#include "client/cli/appraisal.h"
#include "client/cli/caller.h"
#include "client/cli/commands.h"
#include "client/io/geometry/coverage.h"
#include "client/io/scenario/scenario.h"

namespace relocus::cli {

// From a scenario to its plan: the earlier plan to start from, the movement weight, and the sites.
// `solve` and `appraise` of a Method.
class ScenarioPlanner {
 public:
  ScenarioPlanner(const PlanFlags& flags, io::Scenario& scenario)
      : flags_(flags), scenario_(scenario) {}

  // The scenario adopts the instance that was solved, and the facilities' names.
  Solved Solve(Caller& caller, v1::SolveRequest& request, io::Notes& notes);
  void Appraise(Caller& caller, const v1::SolveResponse& response, Appraisal& appraisal);
  // For the plan that Solve gave. They are found once.
  const io::Misses& MissesOf(const v1::Solution& plan);

 private:
  // Returns whether the sites need no more refining.
  bool SetWeight(Caller& caller, v1::SolveRequest& request, io::Notes& notes);

  const PlanFlags& flags_;
  io::Scenario& scenario_;
  std::string verdict_;  // These two are of the cross-validation.
  std::vector<report::Trial> trials_;
  io::Misses misses_;
};

}  // namespace relocus::cli
