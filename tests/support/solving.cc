#include "tests/support/solving.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <optional>
#include <stdexcept>

#include "absl/strings/numbers.h"
#include "solvers/check/validate.h"
#include "solvers/registry.h"
#include "tests/support/brute_force.h"
#include "tests/support/request_json.h"

namespace relocus::test {
namespace {

void Require(const absl::Status& status) {
  if (!status.ok()) throw std::runtime_error(status.ToString());
}

std::optional<int> FromEnvironment(const char* name) {
  const char* text = std::getenv(name);
  int value = 0;
  if (text != nullptr && absl::SimpleAtoi(text, &value)) return value;
  return std::nullopt;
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

Evaluation Price(const Instance& instance, const Solution& plan) {
  Require(Validate(instance));
  Stop stop;
  absl::StatusOr<Evaluation> evaluation = EvaluatePlan(instance, plan, stop);
  Require(evaluation.status());
  return *std::move(evaluation);
}

std::string WhyInfeasible(const Instance& instance) {
  return SolveWith("auto", instance, ToGap(0)).infeasibility.value_or(Violation()).message;
}

int Seeds(int usual) { return usual * FromEnvironment("RELOCUS_TEST_EFFORT").value_or(1); }

bool ForEachSeed(int usual, const std::function<Instance(int seed)>& make,
                 const std::function<void(const Instance&, int seed)>& check) {
  const std::optional<int> only = FromEnvironment("RELOCUS_TEST_SEED");
  const int end = only ? *only + 1 : Seeds(usual);
  for (int seed = only.value_or(0); seed < end; ++seed) {
    const Instance instance = make(seed);
    EXPECT_NO_THROW(check(instance, seed));
    if (!testing::Test::HasFailure()) continue;
    ADD_FAILURE() << "RELOCUS_TEST_SEED=" << seed << " repeats this:\n" << RequestJson(instance);
    return false;
  }
  return !only;
}

}  // namespace relocus::test
