#pragma once

#include <optional>
#include <random>

#include "solvers/engines/k_supplier/radius_evaluator.h"
#include "solvers/engines/k_supplier/rerouter.h"

namespace relocus::k_supplier {

struct Found {
  Plan plan;
  double radius = kInfinity;
};

// A row-weighting local search, with a tabu list, for plans below a limit. It keeps sending a
// facility to a place that is missed, at the least loss, and raises the weights of the places that
// stay missed.
class CoverSearch {
 public:
  CoverSearch(const Model& model, Plan start, Links links, uint64_t seed, Stop& stop);

  // Searches between the two radii for about this much work. Returns the best plan below `high`.
  std::optional<Found> Run(double low, double high, int64_t work);

 private:
  int64_t Work() const {
    return work_ + cover_.work() + state_.work() + rerouter_.work() + evaluator_.work();
  }
  void Aim(double low, double high);
  int ShortStep();
  bool Loose(int t) const;
  void Swap(const Row& row);
  void Trade();
  void Reroute(const Row& row);
  bool Accepts(int t, int64_t profit);
  void Move(int t, int facility, int node);
  void Reweigh(int t);
  bool MeetsMinimums();
  bool CoversAll();

  const Model& model_;
  Stop& stop_;
  std::mt19937_64 random_;
  CoverRows cover_;
  CoverState state_;
  Links links_;
  Rerouter rerouter_;
  RadiusEvaluator evaluator_;
  std::optional<double> limit_;
  double boldness_ = 0.5;  // How far from the best radius towards the bound the limit is.
  int64_t moves_ = 0;
  int64_t give_up_at_ = 0;
  std::vector<int64_t> tabu_;                   // By node: the move before which nobody returns.
  std::vector<std::vector<int64_t>> moved_at_;  // By step and facility.
  std::vector<int64_t> penalties_;              // By node, for having been short of its minimum.
  std::vector<int64_t> refunds_;                // By facility.
  std::vector<int> owners_;                     // The facilities with a refund.
  std::vector<int> tried_;                      // Those that the detour at hand was tried for.
  Detour detour_;
  int64_t work_ = 0;
};

}  // namespace relocus::k_supplier
