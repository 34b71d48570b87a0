// The interface of the built-in solvers. To add one, implement Solver and list it in registry.cc.
#pragma once

#include <any>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "solvers/base/stop.h"
#include "solvers/incumbent.h"
#include "solvers/model/instance.h"
#include "solvers/model/size.h"
#include "solvers/space/distances.h"

namespace relocus {

struct SolverInfo {
  std::string name;
  std::string problem;  // As ProblemName gives it.
  std::string description;
  bool takes_swap_size = false;
  bool takes_epsilon = false;
  bool takes_source = false;
  std::vector<std::string> honours;  // Of the fields that ExtraRulesOf names.
};

// What a solver works with. The instance is valid, and the incumbent holds the caller's hint if
// that was feasible.
struct SolveContext {
  const Instance& instance;
  const Distances& distances;
  Incumbent& incumbent;
  Stop& stop;
  uint64_t seed = 0;
  int threads = 1;
  uint32_t swap_size = 0;  // 0: not given.
  double epsilon = 0;      // Likewise.
  std::any source;         // What the instance was decoded from, for a solver that takes that.
};

// Fails the request with this status.
struct SolverFailure : std::exception {
  explicit SolverFailure(absl::Status why) : status(std::move(why)) {}

  absl::Status status;
};

// One object serves all requests at once, so it keeps no state.
class Solver {
 public:
  virtual ~Solver() = default;

  virtual SolverInfo info() const = 0;

  // For a valid instance of its problem, with no rule but those that it honours: OK, or
  // UNIMPLEMENTED with the field and the reason. Must be quick.
  virtual absl::Status Supports(const Instance& instance) const = 0;

  // The memory to set aside for it. Must be quick.
  virtual int64_t EstimateBytes(const Instance& instance) const { return BytesToSolve(instance); }

  // Offers plans and bounds to the incumbent until it has no more, or until Stop::Check, which it
  // calls every few milliseconds, throws.
  virtual void Solve(const SolveContext& context) const = 0;
};

}  // namespace relocus
