// The ordered median objective as a sum of k-centrum terms, and how a plan fares under them.
#pragma once

#include <span>
#include <vector>

#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus::k_median {

// Charges `weight` times the sum of the distances of the farthest `count` units of demand.
struct Tier {
  double count = 0;
  double weight = 0;
};

// The distances of one step's clients in a plan, from the farthest down.
class Profile {
 public:
  struct Trip {
    double distance = 0;
    double demand = 0;
    int client = 0;
  };

  explicit Profile(std::vector<Trip> trips);
  Profile(const Distances& distances, const Step& step, const StepSolution& plan);

  const std::vector<Trip>& trips() const { return trips_; }
  // The distance of the unit of demand at that place from the farthest, or 0 past the last.
  double Threshold(double count) const;
  // The sum of the distances up to there.
  double Top(double count) const;
  // By client: the mean of the rank weights that fall on its demand.
  std::vector<double> Spread(std::span<const double> weights) const;

 private:
  std::vector<Trip> trips_;
  std::vector<double> demand_before_;  // By trip, and the total.
  std::vector<double> cost_before_;
};

// The ordered cost of one step is at least `base` times the sum of all distances, plus the tiers.
struct Ranks {
  double demand = 0;
  double base = 1;
  std::vector<Tier> tiers;  // By rising count, each below `demand`.

  double MeanWeight() const { return Merged({}).base; }
  double Cost(const Profile& profile) const;

  // With tiers at the given rising counts only. The sum of the farthest units is concave in their
  // number, so sharing each tier between its neighbours makes no plan dearer.
  Ranks Merged(std::span<const double> counts) const;
  // Merged into at most `most` tiers, chosen to keep the cost of `profile`, and no more of them
  // than it takes to keep all but the share `loss`.
  Ranks Coarsened(const Profile& profile, int most, double loss) const;
};

// By step. The cost is exact unless a list has more than about 64 different weights.
std::vector<Ranks> RanksOf(const Instance& instance, Stop& stop);

}  // namespace relocus::k_median
