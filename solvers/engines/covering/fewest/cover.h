// Weighted set cover, or partial cover, and what is left of it once some sites are decided.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/engines/covering/reach.h"

namespace relocus::covering::fewest {

struct Cover {
  Reach reach;
  std::vector<double> costs;    // By site.
  std::vector<int> sites;       // By site: its position in the instance.
  std::vector<double> demands;  // By group. 1 each unless it is partial.
  bool partial = false;         // Whether `needed` is enough, or every group must be reached.
  double needed = 0;
  std::vector<int> opened;  // The sites of the instance that are open already,
  double paid = 0;          // and their cost.

  bool done() const { return partial ? needed <= 0 : demands.empty(); }
};

enum class Choice { kFree, kOpen, kClosed };

struct Narrowed {
  Cover cover;
  std::vector<int> sites;  // Their positions before.
  std::vector<int> groups;
};

// Only these sites and groups, which rise.
Narrowed Keep(const Cover& cover, std::vector<int> sites, std::vector<int> groups);

// Opens and closes sites, opens those that alone reach a group that cannot be missed, and drops
// what no longer matters. Nothing if that leaves no plan.
std::optional<Narrowed> Narrow(const Cover& cover, const std::vector<Choice>& choices);

// Makes any list of sites a plan, in rising order: adds to it greedily, and takes out those that it
// can do without, the dearest first, unless they are in `kept`. The cover has a plan.
std::vector<int> Complete(const Cover& cover, std::vector<int> plan, std::span<const uint32_t> kept,
                          Stop& stop);

}  // namespace relocus::covering::fewest
