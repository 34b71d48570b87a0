// A server with solvers of your own beside the built-in ones.
//
//   int main(int argc, char** argv) {
//     return relocus::ServerMain(argc, argv, {{"mine", "dynamic_k_median", "What it does",
//     Solve}});
//   }
// This leaves the program's operator new alone. To have each request's memory measured, and one
// that outgrows the budget stopped, link relocus::memory_accounting too, which replaces it.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "relocus/v1/instance.pb.h"
#include "relocus/v1/solution.pb.h"

namespace relocus {

// One request, as a plugin sees it. Use it on the thread that it came on, and let what its methods
// throw pass: that is how a search is stopped.
class PluginSearch {
 public:
  virtual ~PluginSearch() = default;

  // Valid, and of the plugin's problem.
  virtual const v1::Instance& instance() const = 0;
  virtual uint64_t seed() const = 0;
  // Also for a step that takes its sites from an earlier one.
  virtual int site_count(int step) const = 0;
  // From each client of the step to the site at this position, or under `facilities_travel` from
  // the site to each. Infinite where there is no way.
  virtual std::vector<double> DistancesTo(int step, int site) const = 0;

  // The server checks and prices each plan, and keeps the best. An infeasible plan, or a bound that
  // a plan contradicts, fails the request.
  virtual void OfferPlan(const v1::Solution& plan) = 0;
  virtual void OfferBound(double bound) = 0;
  // Call it every few milliseconds. It throws once the gap is proven, time is up, or the caller has
  // gone. The best plan so far is then the answer.
  virtual void CheckStop() = 0;
};

struct Plugin {
  std::string name;         // For SolveOptions.solver.
  std::string problem;      // The name of a field of Instance.problem, such as "dynamic_k_median".
  std::string description;  // For ListSolvers.
  // Runs for many requests at once. An error, such as UNIMPLEMENTED, goes to the caller.
  std::function<absl::Status(PluginSearch&)> solve;
  // Which of these fields it takes into account: "cyclic", "on_duty", "unserved_cost", k-median's
  // "max_move", and a step's "pairs". The server refuses requests that use another.
  std::vector<std::string> honours = {};
};

// All that relocus-server does, with the same flags. Returns the exit code. Call it before any
// other thread starts.
int ServerMain(int argc, char** argv, const std::vector<Plugin>& plugins = {});

}  // namespace relocus
