#pragma once

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "solvers/solver.h"

namespace relocus {

// A list of solvers, and the routing of requests to them.
class Registry {
 public:
  // The solvers that come with Relocus.
  static Registry BuiltIn();

  void Add(std::shared_ptr<const Solver> solver) { solvers_.push_back(std::move(solver)); }

  const std::vector<std::shared_ptr<const Solver>>& solvers() const { return solvers_; }

  // The solver of that name ("auto" if empty) for a valid instance. INVALID_ARGUMENT for a name
  // that the problem lacks; UNIMPLEMENTED if it has no solver, or that one cannot take the
  // instance.
  absl::StatusOr<const Solver*> Route(const Instance& instance, const std::string& name) const;

 private:
  std::string Alternative(const Instance& instance) const;

  std::vector<std::shared_ptr<const Solver>> solvers_;
};

}  // namespace relocus
