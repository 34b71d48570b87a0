#include "client/report/geojson.h"

#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/posts.h"
#include "client/io/geometry/ruler.h"
#include "client/io/plans/plan_files.h"
#include "client/io/table/text.h"

namespace relocus::report {
namespace {

using absl::StrCat;
using io::Exact;
using io::JsonText;

std::string Coordinates(const io::Position& at) {
  return StrCat("[", Exact(at.east), ",", Exact(at.north), "]");
}

std::string Line(const std::vector<io::Position>& positions) {
  return StrCat(
      "[",
      absl::StrJoin(positions, ",",
                    [](std::string* out, const io::Position& at) { *out += Coordinates(at); }),
      "]");
}

// RFC 7946 keeps longitudes within 180, and cuts a line where it crosses the antimeridian.
std::string GeometryOf(std::vector<io::Position> positions, bool earth) {
  for (io::Position& at : positions) {
    if (!at.known()) return "null";
    if (earth && std::abs(at.east) > 180) at.east = std::remainder(at.east, 360);
  }
  if (positions.size() == 1)
    return StrCat(R"({"type":"Point","coordinates":)", Coordinates(positions[0]), "}");
  // A point on the antimeridian lies on either side of it.
  if (earth && std::abs(positions[0].east) == 180)
    positions[0].east = std::copysign(180, positions[1].east);
  std::vector<io::Position> part = {positions[0]};
  std::string parts;
  for (size_t i = 1; i < positions.size(); ++i) {
    const io::Position& from = positions[i - 1];
    io::Position& to = positions[i];
    if (earth && std::abs(to.east) == 180) to.east = std::copysign(180, from.east);
    if (earth && std::abs(to.east - from.east) > 180) {
      const double edge = std::copysign(180, from.east);
      const double north =
          std::lerp(from.north, to.north, (edge - from.east) / (to.east + 2 * edge - from.east));
      part.push_back({north, edge});
      absl::StrAppend(&parts, Line(part), ",");
      part = {{north, -edge}};
    }
    part.push_back(to);
  }
  return parts.empty()
             ? StrCat(R"({"type":"LineString","coordinates":)", Line(part), "}")
             : StrCat(R"({"type":"MultiLineString","coordinates":[)", parts, Line(part), "]}");
}

std::string LimitProperties(const Room& room, double size) {
  return StrCat(R"(,"size":)", Exact(size), R"(,"min_size":)", Exact(room.least), R"(,"capacity":)",
                std::isinf(room.most) ? "null" : Exact(room.most));
}

std::string NameOrNull(const io::Legend& legend, int facility) {
  return facility < 0 ? "null" : JsonText(legend.FacilityName(facility));
}

std::string SharesProperty(const io::Legend& legend, const std::vector<io::Portion>& portions) {
  std::string list;
  for (const auto& [facility, demand] : portions)
    absl::StrAppend(&list, list.empty() ? "" : ",", R"({"facility":)", NameOrNull(legend, facility),
                    R"(,"demand":)", Exact(demand), "}");
  return StrCat(R"(,"shares":[)", list, "]");
}

class Collection {
 public:
  Collection(const v1::Instance& instance, const io::Legend& legend)
      : instance_(instance), legend_(legend) {
    if (!legend.Credit().empty())
      absl::StrAppend(&json_, R"("attribution":)", JsonText(legend.Credit()), ",");
    if (!legend.measure.empty())
      absl::StrAppend(&json_, R"("measure":)", JsonText(legend.measure), ",");
    json_ += R"("features":[)";
  }

  // One point, or the way between two. `properties` each follow a comma.
  void Add(int step, std::initializer_list<uint32_t> points, const std::string& properties) {
    std::vector<io::Position> positions;
    for (const uint32_t point : points) positions.push_back(legend_.PositionOf(point));
    if (const auto route = legend_.routes.find({*points.begin(), *std::rbegin(points)});
        route != legend_.routes.end())
      positions = route->second;
    const std::string geometry = GeometryOf(std::move(positions), legend_.surface.earth());
    absl::StrAppend(&json_, json_.back() == '[' ? "\n" : ",\n", R"({"type":"Feature","geometry":)",
                    geometry, R"(,"properties":{"step":)", step + 1, R"(,"time":)",
                    JsonText(instance_.steps(step).label()), properties, "}}");
  }

  std::string Finish() && { return std::move(json_ += "\n]}\n"); }

 private:
  const v1::Instance& instance_;
  const io::Legend& legend_;
  std::string json_ = R"({"type":"FeatureCollection",)";
};

}  // namespace

std::string ScheduleGeoJson(const v1::Instance& instance, const io::Legend& legend,
                            const v1::SolveResponse& response) {
  const io::Ruler ruler(instance);
  const auto origins = io::Origins(instance, response.solution());
  const std::optional<double> radius = io::RadiusOf(instance);
  const v1::Capacities* const limits = io::LimitsOf(instance);
  const std::string reach = radius ? R"(,"reach":)" + Exact(*radius) : "";
  Collection collection(instance, legend);
  for (int t = 0; t < instance.steps_size(); ++t) {
    const auto& sites = response.solution().steps(t).facilities();
    for (int f = 0; f < sites.size(); ++f) {
      if (!io::Works(response.solution().steps(t), f)) continue;
      const v1::FacilitySummary& summary = response.steps(t).facilities(f);
      const uint32_t point = ruler.sites(t)[sites[f]];
      const std::string common = StrCat(R"(,"facility":)", JsonText(legend.FacilityName(f)),
                                        R"(,"site":)", JsonText(legend.SiteName(sites[f], point)),
                                        R"(,"moved":)", Exact(summary.moved()));
      if (summary.moved() > 0)
        collection.Add(t, {static_cast<uint32_t>(origins[t][f]), point},
                       R"(,"kind":"move")" + common);
      collection.Add(
          t, {point},
          StrCat(R"(,"kind":"facility")", common, R"(,"demand":)", Exact(summary.demand()),
                 R"(,"load":)", Exact(summary.load()), R"(,"radius":)", Exact(summary.radius()),
                 reach,
                 limits != nullptr ? LimitProperties(io::RoomAt(*limits, sites[f]), summary.size())
                                   : ""));
    }
  }
  return std::move(collection).Finish();
}

std::string AssignmentsGeoJson(const v1::Instance& instance, const io::Legend& legend,
                               const v1::SolveResponse& response) {
  Collection collection(instance, legend);
  for (int t = 0; t < instance.steps_size(); ++t) {
    const v1::Step& step = instance.steps(t);
    const v1::StepSolution& plan = response.solution().steps(t);
    const std::vector<int> owners = io::OwnersIn(step, plan);
    std::vector<std::vector<io::Portion>> portions;
    if (io::SplitsDemand(instance)) portions = io::PortionsIn(step, plan);
    for (int j = 0; j < owners.size(); ++j) {
      if (std::ranges::binary_search(step.absent_clients(), j, std::less<>())) continue;
      collection.Add(t, {step.clients(j)},
                     legend.members
                         ? StrCat(R"(,"member":)", JsonText(legend.sites[j]), R"(,"group":)",
                                  JsonText(legend.sites[plan.facilities(owners[j])]))
                         : StrCat(R"(,"demand":)", Exact(io::DemandOf(step, j)), R"(,"facility":)",
                                  NameOrNull(legend, owners[j]),
                                  io::LimitsOf(instance) != nullptr
                                      ? R"(,"size":)" + Exact(io::SizeOf(step, j))
                                      : "",
                                  portions.empty() ? "" : SharesProperty(legend, portions[j])));
    }
  }
  return std::move(collection).Finish();
}

}  // namespace relocus::report
