#include "client/io/scenario/legend.h"

#include <algorithm>

#include "absl/strings/str_cat.h"

namespace relocus::io {

Legend Legend::Of(const v1::Instance& instance) {
  const v1::Space& space = instance.space();
  Legend legend = {Surface::Of(space), {}, {space.names().begin(), space.names().end()}};
  if (!legend.surface.placed()) return legend;
  legend.positions.resize(space.has_geographic()
                              ? space.geographic().latitudes_size()
                              : space.vectors().coordinates_size() / space.vectors().dimension());
  for (int point = 0; point < legend.positions.size(); ++point)
    legend.positions[point] = legend.surface.PositionOf(space, point);
  return legend;
}

std::string Legend::PointName(uint32_t point) const {
  return point < points.size() && !points[point].empty() ? points[point]
                                                         : absl::StrCat("point ", point);
}

std::string Legend::SiteNameAt(const v1::Instance& instance, uint32_t point) const {
  const auto& own = instance.steps(0).sites();
  const auto found = std::ranges::find(own, point);
  return found == own.end() ? PointName(point) : SiteName(found - own.begin(), point);
}

std::string Legend::FacilityName(int facility) const {
  return facility < facilities.size() && !facilities[facility].empty() ? facilities[facility]
                                                                       : absl::StrCat(facility + 1);
}

}  // namespace relocus::io
