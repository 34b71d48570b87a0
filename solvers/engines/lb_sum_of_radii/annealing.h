#pragma once

#include <optional>
#include <random>
#include <span>
#include <vector>

#include "solvers/engines/shared/hall_condition.h"

namespace relocus::lb_sum_of_radii {

// Balls at distinct sites that cover enough clients, and can meet their minimums.
struct Cover {
  std::vector<minimums::Ball> balls;
  double cost = kInfinity;
};

// Simulated annealing of a cover. A move removes, shrinks or adds balls at random, covers again
// what that left open, and then shrinks every ball as far as it can.
class Annealing {
 public:
  Annealing(const minimums::Balls& balls, const LowerBounded& problem, uint64_t seed, Stop& stop);

  // Makes a cover of the balls with the largest shares, and goes on from it if it is the best.
  void Round(std::vector<minimums::Ball> shares);
  // Likewise for whole shares, but without trimming, which can spoil their minimums.
  void TakeWhole(const std::vector<minimums::Ball>& shares);
  void Run(int64_t work);

  const Cover& best() const { return best_; }

 private:
  void Load(const std::vector<minimums::Ball>& open);
  void LoadShares(const std::vector<minimums::Ball>& shares, double threshold);
  void Resize(int site, int size);
  double Cost() const;
  const std::vector<int>& SitesNear(int place);
  void Disturb();
  bool Repair(double budget);
  void Trim();
  bool MeetMinimums(double budget);
  void Finish(double budget);
  void Keep();

  const minimums::Balls& balls_;
  const LowerBounded& problem_;
  Stop& stop_;
  std::mt19937_64 random_;
  std::vector<int> open_;     // Sites.
  std::vector<int> sizes_;    // By site.
  std::vector<bool> wanted_;  // By site, during Load.
  std::vector<int> counts_;   // By place: the balls that hold it.
  int64_t excess_;            // The clients that are missed, less those that may be.
  std::vector<int> candidates_;
  std::vector<std::vector<int>> near_;  // By place, once asked for.
  Cover current_;
  Cover best_;
  int64_t moves_ = 0;
  int64_t work_ = 0;
};

}  // namespace relocus::lb_sum_of_radii
