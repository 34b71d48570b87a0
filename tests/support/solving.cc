#include "tests/support/solving.h"

#include <cstdlib>
#include <stdexcept>

#include "absl/strings/numbers.h"
#include "solvers/model/validate.h"
#include "solvers/registry.h"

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

int Seeds(int usual) {
  const char* text = std::getenv("RELOCUS_TEST_EFFORT");
  int effort = 1;
  return usual * (text != nullptr && absl::SimpleAtoi(text, &effort) ? effort : 1);
}

}  // namespace relocus::test
