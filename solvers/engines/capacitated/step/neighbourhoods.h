// Large neighbourhood search: frees a few adjacent facilities with their clients, and solves that
// part by a short branch and bound. Once that stalls, parts are also solved with one facility more
// or fewer, so that distant regions can trade one.
#pragma once

#include <algorithm>
#include <optional>
#include <random>
#include <span>
#include <vector>

#include "solvers/engines/capacitated/step/tree.h"

namespace relocus::capacitated {

class Neighbourhoods {
 public:
  // `model` must outlive it.
  Neighbourhoods(const StepModel& model, uint64_t seed, Stop& stop)
      : model_(model), random_(seed), stop_(stop), visits_(model.site_count()) {}

  // Whether the plan has enough facilities for a part to be much smaller than the whole, and
  // few enough clients for a part to be small.
  static bool Suits(const Layout& layout);

  // Solves a few parts of the plan. Returns a better one, if they give that. `root` has ascended.
  std::optional<Layout> Improve(const Layout& layout, const Node& root, Team& team);

  int64_t work() const { return work_; }

 private:
  struct Part {
    std::vector<int> facilities;  // In order.
    int change = 0;               // Of their number.
    uint64_t seed = 0;
    std::vector<int> pieces;  // Positions among those of the plan.
    std::vector<int> clients;
    std::vector<double> parts;  // Of each client.
    Layout layout;              // Another plan, if any, with the step's own sites and clients.
    double gain = 0;
    bool proven = false;
    int64_t work = 0;

    bool Has(int facility) const { return std::ranges::binary_search(facilities, facility); }
  };

  std::vector<int> Adjacent(const Layout& layout, int seed, size_t count);
  std::vector<int> ChooseSites(const Layout& layout, const Node& root, Part& part) const;
  void Solve(const Layout& layout, const Node& root, Part& part) const;
  // Two parts that gain if the one gives the other a facility, or none.
  std::vector<Part> FindTrade();
  Layout Splice(const Layout& layout, std::span<const Part> parts) const;

  const StepModel& model_;
  std::mt19937_64 random_;
  Stop& stop_;
  std::vector<int> visits_;  // By site: how many parts have had its facility since it last changed.
  double size_ = 6;          // The facilities of a part.
  double effort_ = 1;
  int64_t work_ = 0;

  // Of the plan at hand.
  double cost_ = kInfinity;
  std::vector<Cluster> clusters_;
  int64_t in_vain_ = 0;       // The facilities of the parts that were tried.
  std::vector<Part> trades_;  // The best with one facility more, and with one fewer.
};

}  // namespace relocus::capacitated
