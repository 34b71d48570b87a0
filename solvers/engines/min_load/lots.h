// Whole and split demand as one: lots of equal units, each of which goes to one facility.
#pragma once

#include <span>
#include <vector>

#include "solvers/base/team.h"
#include "solvers/model/solution.h"
#include "solvers/space/places.h"

namespace relocus::min_load {

// Lots are in an order in which those of a block are mostly near each other.
inline constexpr int kBlock = 16;

// A plan.
struct Allotment {
  std::vector<Share> pieces;  // Each is a lot, a site and a number of units.
  double load = kInfinity;    // The largest.
};

class Lots {
 public:
  // The least and greatest distance from a site to the lots of a block.
  struct Range {
    double low = kInfinity;
    double high = 0;
  };

  // Throws OutOfRoom if the table of costs would be too large.
  Lots(const Instance& instance, const Distances& distances, const Places& places, Team& team);

  int size() const { return units_.size(); }
  int block_count() const { return (size() + kBlock - 1) / kBlock; }
  int site_count() const { return costs_.size(); }
  int k() const { return k_; }  // No more than there are sites, or units.
  double units(int lot) const { return units_[lot]; }
  double demand(int lot) const { return demands_[lot]; }  // Of one unit.
  // By lot: the load that one unit puts on the site. Infinite where there is no way.
  std::span<const double> costs(int site) const { return costs_[site]; }
  std::span<const Range> ranges(int site) const { return ranges_[site]; }
  // Above the load of any plan.
  double ceiling() const { return ceiling_; }

  Solution ToSolution(const Allotment& allotment) const;

 private:
  void Merge(const Distances& distances, const Places& places, Stop& stop);

  const Instance& instance_;
  const bool split_;
  int k_ = 0;
  std::vector<double> units_;
  std::vector<double> demands_;
  std::vector<std::vector<int>> clients_;
  std::vector<std::vector<double>> costs_;
  std::vector<std::vector<Range>> ranges_;
  double ceiling_ = 0;
};

}  // namespace relocus::min_load
