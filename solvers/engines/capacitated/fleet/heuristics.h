// Keeps the fleet's best plan, and makes new ones.
#pragma once

#include <functional>
#include <map>
#include <random>

#include "solvers/engines/capacitated/fleet/schedule.h"

namespace relocus::capacitated {

class FleetHeuristics final : public k_median::Heuristics {
 public:
  // The arguments must outlive it. It offers its feasible plans to the incumbent.
  FleetHeuristics(const FleetModel& fleet, Incumbent& incumbent, uint64_t seed, Team& team);

  // Its layouts are empty until something was offered.
  const Schedule& best() const { return best_; }
  double best_cost() const override { return best_.cost; }
  const k_median::Plan& best_plan() const override { return best_.routed.plan; }
  // Whether a plan is known to exist if demand may be split.
  bool splitting_would_do() const { return splitting_would_do_; }
  // Whether OfferSites has met sites for which it neither found a plan nor proved that there is
  // none.
  bool undecided() const { return undecided_; }

  // Takes the steps in which they help. True if any does.
  bool Offer(const Layouts& layouts);
  // The same after moving facilities with their clients, and assigning those again, while that
  // helps.
  bool Polish(Layouts layouts);
  // Assigns the clients to the first of these sites, by step, or to others that have room and that
  // legal moves reach.
  Layouts Complete(const k_median::SiteLists& ranked);

  // Returns a bound on the plans with these sites, which is mostly the cost of the best.
  double OfferSites(k_median::Plan plan) override;
  bool Improve(const k_median::Relaxation& relaxation) override;

 private:
  struct Solved {
    std::shared_ptr<const Layout> layout;
    double bound = 0;
  };

  bool Keep(Schedule schedule);
  Layout Assign(int step, std::vector<int> sites, double cutoff, uint64_t seed);
  const Solved& SolveStep(int step, const std::vector<int>& posts);

  const FleetModel& fleet_;
  Incumbent& incumbent_;
  Team& team_;
  std::mt19937_64 random_;
  Schedule best_;
  bool splitting_would_do_ = false;
  bool undecided_ = false;
  std::vector<std::vector<double>> prices_;  // By step and site, as last seen.
  std::map<std::pair<int, std::vector<int>>, Solved> solved_;
  int64_t solved_pieces_ = 0;
};

}  // namespace relocus::capacitated
