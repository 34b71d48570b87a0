#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "solvers/engines/min_load/lots.h"

namespace relocus::min_load {

enum class Choice : uint8_t { kFree, kOpen, kClosed };

// Where the volume algorithm stands.
struct DualState {
  std::vector<double> multipliers;  // By lot, for one unit.
  std::vector<double> direction;    // By lot: the mean subgradient, which is the part left untaken.
  std::vector<double> shares;       // By site: how often it was chosen.
  double step = 0.1;
};

// The plans that open and close certain sites.
struct Node {
  double bound = 0;
  std::vector<Choice> choices;  // By site.
  std::shared_ptr<const DualState> duals;
  int64_t effort = 0;  // Once all sites are decided: the branches that its next visit may take.
};

// The Lagrangian relaxation that min_load.h states: a continuous knapsack for each site. The
// multipliers follow the volume algorithm of Barahona and Anbil.
class Relaxation {
 public:
  Relaxation(const Lots& lots, Stop& stop);

  // Raises the node's bound, which holds for its plans below the cutoff, and decides the sites on
  // which those must agree. At least k must not be closed.
  void Ascend(Node& node, double cutoff, int steps);

  int64_t work() const { return work_; }

 private:
  // At a load of B, the site collects at most `base` + `slope` B.
  struct Line {
    int site = 0;
    double base = 0;
    double slope = 0;
    size_t first = 0;  // Where it has its part of `taken_`.
    size_t end = 0;

    double At(double load) const { return base + slope * load; }
  };
  struct Item {
    double yield = 0;
    double load = 0;
    int lot = 0;
  };

  double Gather(int site, const std::vector<double>& multipliers, double slope, double cutoff);
  double GatherListed(int site, const std::vector<double>& multipliers, double slope,
                      double cutoff);
  Line SolveKnapsack(int site, const std::vector<double>& multipliers, double load, double cutoff);
  Line Choose(double load);
  double Evaluate(const Node& node, const std::vector<double>& multipliers, double load,
                  double cutoff);
  void FixByReducedCost(Node& node, double cutoff);
  double LargestUnit(const Node& node);

  const Lots& lots_;
  Stop& stop_;
  std::vector<double> slopes_;  // By site, as last found.
  std::vector<double> peaks_;   // By block: the highest multiplier per demand.
  std::vector<Item> items_;
  size_t count_ = 0;                          // Of the items in use.
  std::vector<std::pair<int, float>> taken_;  // Lots, and the part of each.
  std::vector<Line> lines_;                   // The open sites, and then the free ones.
  int open_ = 0;
  double multiplier_sum_ = 0;  // Rounded down.
  int64_t work_ = 0;
};

}  // namespace relocus::min_load
