// Finds better candidate sites among the positions of the clients.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/time/time.h"
#include "client/io/geometry/ruler.h"
#include "relocus/v1/instance.pb.h"
#include "relocus/v1/solution.pb.h"

namespace relocus::io {

// The points of the clients, each once, in rising order.
std::vector<uint32_t> ClientPoints(const v1::Instance& instance);
// Summed over the steps.
int64_t ClientCount(const v1::Instance& instance);

// So many of those, as ChooseSites picks them. The instance has a space of coordinates.
std::vector<uint32_t> PickPoints(const v1::Instance& instance, int count);

// For each of `points`, the position of the nearest of `centres`. The ruler is straight.
std::vector<int> NearestCentres(const Ruler& ruler, const std::vector<uint32_t>& points,
                                const std::vector<uint32_t>& centres);

// For a valid instance with straight distances, whose steps all have the sites of the first,
// and whose sites all have the same limits.
class SiteRefiner {
 public:
  // The instance must outlive it, and may gain sites.
  explicit SiteRefiner(v1::Instance& instance);

  // Alternating location and allocation. A facility's stay at one site, over however many steps,
  // moves to the position nearby that is best for its clients and its moves. Those positions become
  // sites. `plan` stays feasible, and gets no dearer. Returns the share of their cost, or in
  // coverage of all demand, that the stays have saved. No stay moves after `deadline`.
  double Recentre(v1::Solution& plan, absl::Time deadline);

 private:
  class Descent;

  // The positions in the areas nearest to a point.
  std::vector<uint32_t> Around(uint32_t point) const;

  v1::Instance& instance_;
  const Ruler ruler_;
  std::vector<uint32_t> centres_;
  std::vector<std::vector<uint32_t>> areas_;  // By centre: the positions nearest to it.
};

}  // namespace relocus::io
