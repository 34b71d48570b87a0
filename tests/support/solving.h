#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "solvers/solve.h"

namespace relocus::test {

// No test depends on the clock, so this limit is never reached.
inline SolveSettings ToGap(double gap) {
  return {.deadline = Clock::now() + std::chrono::minutes(9), .gap = gap};
}

// Validates, routes and solves. Throws if any of that fails.
Result SolveWith(const std::string& solver, const Instance& instance,
                 const SolveSettings& settings);

// Runs a solver to its own end, and expects a plan within `factor` of the optimum, which it
// returns.
double ExpectFactor(const std::string& solver, const Instance& instance, double factor);

// Validates and evaluates. Throws if either fails.
Evaluation Price(const Instance& instance, const Solution& plan);

// Why `auto` finds no plan. Empty if it finds one.
std::string WhyInfeasible(const Instance& instance);

// A step whose sites and clients are given.
inline Step MakeStep(std::vector<Point> clients, std::vector<Point> sites,
                     std::vector<double> demands = {}) {
  return {"", std::move(clients), std::move(demands),
          std::make_shared<std::vector<Point>>(std::move(sites))};
}

inline Step WithWays(Step step, const std::vector<uint32_t>& clients,
                     const std::vector<uint32_t>& sites, const std::vector<double>& distances) {
  step.pairs = std::make_shared<Pairs>(Pairs::Lists{clients, sites, distances}, step.clients.size(),
                                       step.sites().size());
  return step;
}

// Points on a line.
inline Space Line(std::vector<double> coordinates) { return {Vectors{1, std::move(coordinates)}}; }

// How many seeds a property test tries: `usual` times the environment's RELOCUS_TEST_EFFORT, if
// set.
int Seeds(int usual);

// Checks the instance of each of Seeds(usual) seeds, up to the first that fails or throws. That one
// is printed with its seed. If the environment has RELOCUS_TEST_SEED, only that seed is tried.
// Returns whether all were tried.
bool ForEachSeed(int usual, const std::function<Instance(int seed)>& make,
                 const std::function<void(const Instance&, int seed)>& check);

}  // namespace relocus::test
