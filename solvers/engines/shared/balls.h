#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "solvers/base/team.h"
#include "solvers/model/solution.h"
#include "solvers/space/places.h"

namespace relocus::minimums {

// A site with the `size` places nearest to it, open to the extent `share`.
struct Ball {
  int site = 0;
  int size = 0;
  double share = 1;

  bool operator==(const Ball&) const = default;
};

// For each site, the places in the order of their distance, as far as a horizon.
class Balls {
 public:
  // Keeps the finite distances up to `horizon`. Throws OutOfRoom if those are too many.
  Balls(const Places& places, const LowerBounded& problem, double horizon, Team& team);

  const Places& places() const { return places_; }
  int site_count() const { return lists_.size(); }
  int64_t minimum(int site) const { return Pick(problem_.min_clients, site); }

  std::span<const int> order(int site) const { return lists_[site].places; }
  std::span<const double> distances(int site) const { return lists_[site].distances; }
  std::span<const int> members(const Ball& ball) const { return order(ball.site).first(ball.size); }
  double radius(const Ball& ball) const {
    return ball.size > 0 ? distances(ball.site)[ball.size - 1] : 0;
  }

  // The size of the smallest ball that holds the site's minimum and at least one client. It is
  // longer than the site's list if there is none.
  int least(int site) const { return lists_[site].least; }
  bool usable(int site) const { return least(site) <= order(site).size(); }
  // Whether the ball is at least that, and holds all or none of the places at its radius.
  bool Allowed(const Ball& ball) const {
    const std::span<const double> all = distances(ball.site);
    return ball.size >= least(ball.site) &&
           (ball.size == all.size() || all[ball.size] > all[ball.size - 1]);
  }
  // The least radius at which one site can serve all places.
  double SureRadius() const;
  Ball Below(int site, double radius) const {
    return {site, static_cast<int>(std::ranges::lower_bound(distances(site), radius) -
                                   distances(site).begin())};
  }
  Ball Within(int site, double radius) const {
    return {site, static_cast<int>(std::ranges::upper_bound(distances(site), radius) -
                                   distances(site).begin())};
  }

 private:
  struct List {
    std::vector<int> places;
    std::vector<double> distances;
    int least = 0;
  };

  const Places& places_;
  const LowerBounded& problem_;
  std::vector<List> lists_;
};

}  // namespace relocus::minimums
