// What docs/papers.md promises, written again without the solvers' code.
#pragma once

#include <optional>
#include <string>

#include "solvers/solve.h"

namespace relocus::test {

// On the objective, at the default epsilon. Infinite if the solver claims none, and nothing if the
// response must say that it does not apply.
std::optional<double> StatedFactor(const std::string& solver, const Instance& instance);

// The warnings that have this text.
int CountWarnings(const Result& result, const std::string& text);

}  // namespace relocus::test
