#include "solvers/engines/shared/balls.h"

#include <atomic>

namespace relocus::minimums {
namespace {

constexpr int64_t kMostEntries = 80'000'000;

}  // namespace

Balls::Balls(const Places& places, const LowerBounded& problem, double horizon, Team& team)
    : places_(places), problem_(problem), lists_(places.site_count()) {
  std::atomic<int64_t> entries = 0;
  team.ForEach(site_count(), [&](int site, int /*member*/) {
    std::vector<double> row;
    std::vector<std::pair<double, int>> near;
    places.ForEachPlace(site, row, [&](int place, double distance) {
      if (distance <= horizon && distance < kInfinity) near.emplace_back(distance, place);
    });
    if ((entries += near.size()) > kMostEntries) throw OutOfRoom();
    std::ranges::sort(near);
    List& list = lists_[site];
    list.places.reserve(near.size());
    list.distances.reserve(near.size());
    int64_t lacking = std::max<int64_t>(minimum(site), 1);
    for (const auto& [distance, place] : near) {
      // A ball holds all or none of the places at one distance.
      if (lacking > 0 || (list.least == list.places.size() && distance == list.distances.back()))
        ++list.least;
      lacking -= places.weight(place);
      list.places.push_back(place);
      list.distances.push_back(distance);
    }
    if (lacking > 0) ++list.least;
  });
}

double Balls::SureRadius() const {
  double radius = kInfinity;
  for (int site = 0; site < site_count(); ++site) {
    if (usable(site) && order(site).size() == places_.size())
      radius = std::min(radius, distances(site).back());
  }
  return radius;
}

}  // namespace relocus::minimums
