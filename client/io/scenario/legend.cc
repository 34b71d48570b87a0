#include "client/io/scenario/legend.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/io/geometry/posts.h"
#include "client/io/roads/roads.h"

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

void Legend::SetRoads(std::shared_ptr<const Roads> streets) {
  roads = std::move(streets);
  if (roads) measure = roads->measure();
}

void Legend::AddRoutes(const v1::Instance& instance, const v1::Solution& plan) {
  if (!roads || roads->by_name()) return;
  const Ruler ruler(instance);
  const auto origins = Origins(instance, plan);
  for (int t = 0; t < plan.steps_size(); ++t) {
    for (int f = 0; f < origins[t].size(); ++f) {
      const uint32_t point = ruler.sites(t)[plan.steps(t).facilities(f)];
      if (origins[t][f] >= 0 && origins[t][f] != point) routes.try_emplace({origins[t][f], point});
    }
  }
  std::vector<std::pair<Position, Position>> trips;
  trips.reserve(routes.size());
  for (const auto& [ends, route] : routes)
    trips.emplace_back(PositionOf(ends.first), PositionOf(ends.second));
  auto route = routes.begin();
  for (std::vector<Position>& found : roads->Routes(trips)) (route++)->second = std::move(found);
}

bool Legend::GoesByPosition(const v1::Instance& instance) const {
  return Ruler(instance).straight() ||
         (!measure.empty() && surface.earth() && instance.space().names().empty());
}

std::string Legend::Credit() const { return roads ? roads->credit() : ""; }

std::string Legend::PositionText(uint32_t point) const {
  const Position at = PositionOf(point);
  if (!at.known() || surface.names().size() != 2) return "";
  return surface.earth() ? absl::StrFormat("%.5f, %.5f", at.north, at.east)
                         : absl::StrFormat("%.8g, %.8g", at.east, at.north);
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

std::string UnitOfDistances(const v1::Instance& instance, const std::string& measure) {
  if (!measure.empty()) return measure;
  return instance.space().has_geographic() && Ruler(instance).straight() ? "km" : "";
}

}  // namespace relocus::io
