#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "solvers/engines/min_load/lots.h"

namespace relocus::min_load {

enum class Choice : uint8_t { kFree, kOpen, kClosed };

// Where an ascent stands.
struct Ascent {
  std::vector<double> rates;   // By lot: the price of a unit.
  std::vector<double> lacks;   // By lot: the mean part that the chosen sites did not take.
  std::vector<double> shares;  // By site: how often it was chosen.
  double step = 0.1;
};

// The plans that open and close certain sites.
struct Node {
  double bound = 0;
  std::vector<Choice> choices;  // By site.
  std::shared_ptr<const Ascent> ascent;
  int64_t effort = 0;  // Once all sites are decided: the branches that its next visit may take.
};

// Puts prices on units, and lets each site earn what it can within a trial load: a knapsack. If the
// k that earn most do not earn all prices together, no plan has so small a load. The prices follow
// the volume algorithm of Barahona and Anbil.
class Relaxation {
 public:
  Relaxation(const Lots& lots, Stop& stop);

  // Raises the node's bound, which holds for its plans below the cutoff, and decides the sites on
  // which those must agree. At least k must not be closed.
  void Ascend(Node& node, double cutoff, int steps);

  int64_t work() const { return work_; }

 private:
  // At a load of B, the site earns at most `base` + `slope` B.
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

  double Gather(int site, const std::vector<double>& rates, double slope, double cutoff);
  Line Pack(int site, const std::vector<double>& rates, double load, double cutoff);
  Line Choose(double load);
  double Evaluate(const Node& node, const std::vector<double>& rates, double load, double cutoff);
  void Decide(Node& node, double cutoff);
  double Granule(const Node& node);

  const Lots& lots_;
  Stop& stop_;
  std::vector<double> slopes_;  // By site, as last found.
  std::vector<double> peaks_;   // By block: the highest price per demand.
  std::vector<Item> items_;
  size_t count_ = 0;                          // Of the items in use.
  std::vector<std::pair<int, float>> taken_;  // Lots, and the part of each.
  std::vector<Line> lines_;                   // The open sites, and then the free ones.
  int open_ = 0;
  double due_ = 0;  // All prices together, less a margin for rounding.
  int64_t work_ = 0;
};

}  // namespace relocus::min_load
