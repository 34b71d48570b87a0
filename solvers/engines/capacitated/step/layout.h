// Plans of one step, and how to get one from a choice of sites.
#pragma once

#include <random>
#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/transport.h"

namespace relocus::capacitated {

struct Layout {
  std::vector<int> sites;      // By facility.
  std::vector<double> prices;  // By facility, as in a transport.
  // By rising client. The parts of each add up to 1. Here the unserved have the facility kNone.
  std::vector<Arc> pieces;
  double cost = kInfinity;  // With opening costs. Infinite if there is no plan.
  bool splits = false;      // Whether these sites are known to hold the clients if those are split.

  bool feasible() const { return cost < kInfinity; }
  // Sets the cost. Where there is no count, it first closes the facilities that serve nobody.
  void Settle(const StepModel& model);
};

// The clients of one facility.
struct Cluster {
  std::vector<int> clients;
  std::vector<double> parts;
  std::vector<double> distances;  // Infinite for a client without demand.
  double load = 0;
  double cost = 0;

  // By entry of `sites`: the cost of serving them there. Infinite where they do not fit.
  std::vector<double> CostsAt(const StepModel& model, std::span<const int> sites) const;
};
std::vector<Cluster> ClustersOf(const StepModel& model, const Layout& layout);

// The free sites that a facility might move to with its clients, in order.
std::vector<int> NearbySites(const StepModel& model, const Cluster& cluster);

// Puts facilities at other sites, with their clients.
void MoveFacilities(const StepModel& model, std::vector<int> sites, Layout& layout);

// For one thread.
class Planner {
 public:
  // The arguments must outlive it.
  // If it must `persist`, it sends clients far away rather than find no plan.
  Planner(const StepModel& model, uint64_t seed, Stop& stop, bool persist = false)
      : model_(model), persist_(persist), random_(seed), stop_(stop) {}

  // The best assignment that it finds, if that costs less than `cutoff`. `prices` may be empty.
  Layout Assign(std::vector<int> sites, std::span<const double> prices, double cutoff = kInfinity);
  // Cooper's location-allocation: moves each facility to the best site for its clients, assigns
  // them again, and goes on while that closes some of the gap to `bound`.
  void Alternate(Layout& layout, double bound);

  std::mt19937_64& random() { return random_; }
  int64_t work() const { return work_; }

 private:
  bool Relocate(Layout& layout);

  const StepModel& model_;
  const bool persist_;
  std::mt19937_64 random_;
  Stop& stop_;
  int64_t work_ = 0;
};

// What a plan suggests for the multipliers of the relaxation.
std::vector<double> GuessMultipliers(const StepModel& model, const Layout& layout);

// Gives a step of a solution, whose facilities are at the layout's sites, its assignment or shares.
void WriteAssignment(const StepModel& model, const Step& step, const Layout& layout,
                     StepSolution& solution);
// `solution` must be feasible.
Layout ReadLayout(const StepModel& model, const Step& step, const StepSolution& solution);

}  // namespace relocus::capacitated
