#include "client/io/roads/roads.h"

#include "client/io/roads/street_graph.h"
#include "client/io/roads/streets_in.h"
#include "client/io/table/text.h"
#include "solvers/space/dijkstra.h"

namespace relocus::io {
namespace {

// Extracts always have some loose ends at their edge. More than this is worth a warning.
constexpr double kUsualMainPart = 0.8;

v1::Space SpaceOf(const Graph& graph, bool facilities_travel) {
  v1::Space space;
  v1::Graph& out = *space.mutable_graph();
  out.set_size(graph.size);
  out.mutable_tails()->Add(graph.tails.begin(), graph.tails.end());
  out.mutable_heads()->Add(graph.heads.begin(), graph.heads.end());
  out.mutable_lengths()->Add(graph.lengths.begin(), graph.lengths.end());
  out.set_directed(true);
  space.set_facilities_travel(facilities_travel);
  return space;
}

}  // namespace

Roads::Roads(const ScenarioOptions& options, Notes& notes)
    : streets_(ReadStreets(options.roads, options.files, notes)),
      options_(options.roads),
      facilities_travel_(options.facilities_travel) {
  if (!credit().empty()) notes.facts.push_back(credit());
}

void Roads::Connect(const std::vector<Position>& positions, Notes& notes) {
  const size_t all = streets_.segments.size();
  const double share = KeepMainPart(streets_, positions);
  if (streets_.segments.empty())
    throw BadInput(streets_.file_name,
                   ": its streets are all one-way, and none leads back to where it began");
  index_.emplace(streets_);
  if (streets_.segments.size() == all) return;
  const bool usual = share >= kUsualMainPart;
  (usual ? notes.facts : notes.warnings)
      .push_back(absl::StrCat(streets_.file_name, ": only its main connected part is used, with ",
                              PercentDown(share), " of the streets", usual ? "." : ""));
}

std::string Roads::measure() const {
  return options_.measure == Measure::kMinutes ? "minutes" : "km";
}

std::string Roads::credit() const {
  return streets_.open_street_map ? "Street data © OpenStreetMap contributors, under the Open "
                                    "Database License: openstreetmap.org/copyright."
                                  : "";
}

Joint Roads::Join(const Position& position) const {
  const auto [found, added] = joints_.try_emplace({position.north, position.east});
  if (added) found->second = index_->Nearest({position.north, position.east});
  return found->second;
}

std::vector<Joint> Roads::JoinAll(const std::vector<Position>& positions) const {
  std::vector<Joint> joints;
  joints.reserve(positions.size());
  for (const Position& position : positions) joints.push_back(Join(position));
  return joints;
}

double Roads::SnapCost(const Joint& joint) const {
  return options_.measure == Measure::kMinutes ? 60 * joint.snap / streets_.off_street_speed
                                               : joint.snap;
}

v1::Space Roads::Space(const std::vector<Position>& positions) const {
  const std::vector<Joint> joints = JoinAll(positions);
  StreetGraph whole(streets_, joints);
  absl::flat_hash_map<std::pair<double, double>, int> firsts;
  std::vector<Spur> spurs(positions.size());
  for (int i = 0; i < spurs.size(); ++i) {
    const auto [first, added] = firsts.try_emplace({positions[i].north, positions[i].east}, i);
    spurs[i] = {whole.feet[i], SnapCost(joints[i]), added ? kNone : first->second};
  }
  return SpaceOf(Attached(std::move(whole.graph), spurs), facilities_travel_);
}

v1::Space Roads::Space(const std::vector<std::string>& nodes) const {
  std::vector<Spur> spurs(nodes.size());
  for (size_t i = 0; i < nodes.size(); ++i) spurs[i].foot = streets_.names.Find(nodes[i]);
  v1::Space space = SpaceOf(Attached(StreetGraph(streets_, {}).graph, spurs), facilities_travel_);
  for (uint32_t point = 0; point < space.graph().size(); ++point)
    space.add_names(point < nodes.size() ? nodes[point] : "");
  return space;
}

std::vector<std::vector<double>> Roads::Tables(
    const std::vector<Position>& positions, const std::vector<std::vector<uint32_t>>& lists) const {
  const std::vector<Joint> joints = JoinAll(positions);
  const StreetGraph whole(streets_, joints);
  std::vector<std::vector<Point>> feet = lists;
  for (std::vector<Point>& list : feet) {
    for (Point& point : list) point = whole.feet[point];
  }
  std::vector<std::vector<double>> tables = TablesAmong(whole.graph, feet, facilities_travel_);
  for (size_t l = 0; l < lists.size(); ++l) {
    double* entry = tables[l].data();
    for (const uint32_t client : lists[l]) {
      for (const uint32_t site : lists[l]) {
        if (positions[client] != positions[site])
          *entry += SnapCost(joints[client]) + SnapCost(joints[site]);
        ++entry;
      }
    }
  }
  return tables;
}

std::vector<std::vector<Position>> Roads::Routes(
    const std::vector<std::pair<Position, Position>>& trips) const {
  if (trips.empty()) return {};
  std::vector<Position> ends;
  for (const auto& [from, to] : trips) ends.insert(ends.end(), {from, to});
  const StreetGraph whole(streets_, JoinAll(ends));
  Stop never;
  const Dijkstra dijkstra(whole.graph, never);
  std::vector<std::vector<Position>> routes;
  for (size_t end = 0; end < ends.size(); end += 2) {
    std::vector<Position>& route = routes.emplace_back(1, ends[end]);
    for (const Point point : dijkstra.Path(whole.feet[end], whole.feet[end + 1])) {
      const size_t nodes = streets_.spots.size();
      const Spot spot = point < nodes ? streets_.spots[point] : whole.cuts[point - nodes];
      route.push_back({spot.north, spot.east});
    }
    route.erase(std::unique(route.begin(), route.end()), route.end());
    if (route.size() == 1 || route.back() != ends[end + 1]) route.push_back(ends[end + 1]);
  }
  return routes;
}

std::shared_ptr<Roads> LoadRoads(const ScenarioOptions& options, Notes& notes) {
  return options.roads.file.empty() ? nullptr : std::make_shared<Roads>(options, notes);
}

}  // namespace relocus::io
