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
  // Whether the step has pairs. A site then lists only the lots that have a way to it.
  bool sparse() const { return pairs_ != nullptr; }
  std::span<const int> listed(int site) const { return listed_[site]; }
  // By lot, or by listed lot: the load that one unit puts on the site. Infinite where there is no
  // way.
  std::span<const double> costs(int site) const { return costs_[site]; }
  double cost(int site, int lot) const {
    return sparse() ? Weighed(lot, pairs_->Between(firsts_[lot], site)) : costs_[site][lot];
  }
  // Empty if it is sparse.
  std::span<const Range> ranges(int site) const { return ranges_[site]; }

  // These call visit(other, cost) for at least all that have a way to the site, or from the lot.
  template <typename Visit>
  void ForEachLot(int site, const Visit& visit) const {
    const std::span<const double> own = costs(site);
    if (sparse()) {
      for (size_t i = 0; i < own.size(); ++i) visit(listed_[site][i], own[i]);
    } else {
      for (int lot = 0; lot < own.size(); ++lot) visit(lot, own[lot]);
    }
  }
  template <typename Visit>
  void ForEachSite(int lot, const Visit& visit) const {
    if (sparse()) {
      const auto [sites, distances] = pairs_->OfClient(firsts_[lot]);
      for (size_t w = 0; w < sites.size(); ++w) visit(sites[w], Weighed(lot, distances[w]));
    } else {
      for (int site = 0; site < site_count(); ++site) visit(site, costs_[site][lot]);
    }
  }

  // Above the load of any plan.
  double ceiling() const { return ceiling_; }

  // A bound: k even shares of what the lots cost at their nearest sites.
  double MeanLoad() const;

  Solution ToSolution(const Allotment& allotment) const;

 private:
  void Merge(const Distances& distances, const Places& places, Stop& stop);

  void Tabulate(const Distances& distances, Team& team);
  void ListPairs(Stop& stop);
  double Weighed(int lot, double distance) const {
    return distance < kInfinity ? distance * demands_[lot] : distance;
  }

  const Instance& instance_;
  const Pairs* const pairs_;
  const bool split_;
  int k_ = 0;
  std::vector<double> units_;
  std::vector<double> demands_;
  std::vector<std::vector<int>> clients_;
  std::vector<int> firsts_;  // By lot: its first client.
  std::vector<std::vector<int>> listed_;
  std::vector<std::vector<double>> costs_;
  std::vector<std::vector<Range>> ranges_;
  double ceiling_ = 0;
};

// Some distinct sites, as the lots see them.
class OpenSites {
 public:
  // The arguments must outlive it.
  OpenSites(const Lots& lots, std::span<const int> sites);

  // Calls visit(position, cost) for at least all that the lot has a way to.
  template <typename Visit>
  void ForEach(int lot, const Visit& visit) const {
    if (!lots_.sparse()) {
      for (int f = 0; f < sites_.size(); ++f) visit(f, lots_.costs(sites_[f])[lot]);
      return;
    }
    lots_.ForEachSite(lot, [&](int site, double cost) {
      if (positions_[site] != kNone) visit(positions_[site], cost);
    });
  }

 private:
  const Lots& lots_;
  const std::span<const int> sites_;
  std::vector<int> positions_;  // By site, if the lots are sparse.
};

}  // namespace relocus::min_load
