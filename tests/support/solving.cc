#include "tests/support/solving.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <stdexcept>

#include "absl/strings/numbers.h"
#include "solvers/check/validate.h"
#include "solvers/registry.h"
#include "tests/support/brute_force.h"

namespace relocus::test {
namespace {

void Require(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

}  // namespace

Result SolveWith(const std::string& solver, const Instance& instance,
                 const SolveSettings& settings) {
  Require(Validate(instance));
  const Registry registry = Registry::BuiltIn();
  const absl::StatusOr<const Solver*> routed = registry.Route(instance, solver);
  Require(routed.status());
  Stop stop;
  absl::StatusOr<Result> result = Solve(instance, **routed, settings, stop);
  Require(result.status());
  return *std::move(result);
}

double ExpectFactor(const std::string& solver, const Instance& instance, double factor) {
  const double optimum = BruteForce(instance);
  const Result result = SolveWith(solver, instance, ToGap(0));
  EXPECT_EQ(result.plan != nullptr, optimum < kInfinity);
  EXPECT_LE(result.lower_bound, optimum * (1 + 1e-9));
  if (result.plan) {
    EXPECT_LE(result.plan->objective(), factor * optimum * (1 + 1e-9));
  }
  return optimum;
}

std::string WhyInfeasible(const Instance& instance) {
  return SolveWith("auto", instance, ToGap(0)).infeasibility.value_or(Violation()).message;
}

int Seeds(int usual) {
  const char* text = std::getenv("RELOCUS_TEST_EFFORT");
  int effort = 1;
  return usual * (text != nullptr && absl::SimpleAtoi(text, &effort) ? effort : 1);
}

}  // namespace relocus::test
