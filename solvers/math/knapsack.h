// The knapsack problem with a floor:  max sum profit x  s.t.  least <= sum load x <= most.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace relocus {

// Reusable. Its values are upper bounds that allow for their own rounding errors, and are minus
// infinity if no choice is within the limits.
class Knapsack {
 public:
  struct Item {
    double yield = 0;  // Profit per load.
    double load = 0;
    double profit = 0;
    int id = 0;
    float part = 0;  // How much of it the last solution takes.
  };

  // Items that are not listed may exist. None has a profit above -margin * load - loss.
  struct Unlisted {
    double margin = std::numeric_limits<double>::infinity();
    double loss = 0;
  };

  void Clear() { items_.clear(); }
  void Add(int id, double profit, double load) {
    if (load > 0 || profit > 0)
      items_.push_back({load > 0 ? profit / load : kFree, load, profit, id});
  }

  // Items may be taken in part. `most` is finite and not negative.
  double Relax(double least, double most, Unlisted unlisted);
  // After Relax: items are taken whole, by branch and bound from the critical item outwards. If
  // that takes more than `most_nodes`, the relaxation stands.
  double Branch(int most_nodes);

  // The multiplier of the limits in the relaxation: above 0 where `most` binds, and below where
  // `least` does.
  double price() const { return price_; }
  std::span<const Item> items() const { return items_; }
  int64_t work() const { return work_; }

 private:
  static constexpr double kFree = std::numeric_limits<double>::infinity();

  void Expand(int inside, int outside, double profit, double load);

  std::vector<Item> items_;
  double least_ = 0;
  double most_ = 0;
  Unlisted unlisted_;
  double price_ = 0;
  double value_ = 0;
  double error_ = 0;
  bool whole_ = false;  // Whether the relaxation's solution is.
  int64_t work_ = 0;

  // Of the search. `id` is a position in `items_` here.
  std::vector<Item> core_;
  std::vector<int> flips_;
  std::vector<int> best_flips_;
  double best_ = 0;
  double low_ = 0;
  double high_ = 0;
  int nodes_left_ = 0;
};

}  // namespace relocus
