#pragma once

#include <functional>
#include <memory>
#include <utility>

#include "solvers/solver.h"

namespace relocus {

// A solver made of two functions. Without `supports` it takes every valid instance.
class SimpleSolver final : public Solver {
 public:
  using Run = std::function<void(const SolveContext&)>;
  using Check = std::function<absl::Status(const Instance&)>;

  SimpleSolver(SolverInfo info, Run run, Check supports = nullptr)
      : info_(std::move(info)), run_(std::move(run)), supports_(std::move(supports)) {}

  SolverInfo info() const override { return info_; }
  absl::Status Supports(const Instance& instance) const override {
    return supports_ ? supports_(instance) : absl::OkStatus();
  }
  void Solve(const SolveContext& context) const override { run_(context); }

 private:
  const SolverInfo info_;
  const Run run_;
  const Check supports_;
};

}  // namespace relocus
