#include "client/io/roads/osm_in.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "client/io/roads/lengths.h"
#include "client/io/roads/prominence.h"
#include "client/io/roads/water_in.h"
#include "client/io/roads/way_rules.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr uint32_t kNone = std::numeric_limits<uint32_t>::max();
// Keeps every index, with a node for each side of a barrier, within an int.
constexpr size_t kMostUses = 500'000'000;

struct MapNode {
  OsmLocation location;
  uint32_t version = 0;
  enum State : uint8_t { kLacking, kDeleted, kOpen, kBarrier } state = kLacking;

  bool present() const { return state >= kOpen; }

  // The later version counts. Overpass repeats nodes without their tags.
  void Merge(const MapNode& other) {
    if (state == kLacking || other.version > version) {
      *this = other;
    } else if (other.version == version && present() && other.state != kOpen) {
      state = other.state;
    }
  }
};

struct MapWay {
  uint32_t version = 0;
  uint32_t begin = 0;  // Among the uses of nodes.
  uint32_t end = 0;
  Passage passage;
  Prominence prominence = Prominence::kLocal;
  uint32_t label = 0;
};

// The usable ways of a file, and their nodes in the order of first use.
struct Map {
  std::vector<MapWay> ways;
  std::vector<uint32_t> uses;
  std::vector<MapNode> nodes;
  std::optional<Streets::Box> bounds;
  int64_t highways = 0;  // Usable or not.
  bool has_ways = false;
  std::vector<std::string> labels = {""};
  Water water;
};

class Collector : public OsmVisitor {
 public:
  Collector(const std::string& path, WayRules& rules, size_t most_spare)
      : path_(path), rules_(rules), most_spare_(most_spare) {}

  Map Collect(OsmFormat format) && {
    ByteStream stream(path_);
    format(stream, *this);
    ways_done_ = true;
    for (const int64_t id : water_.Finish()) node_numbers_.emplace(id, node_numbers_.size());
    map_.nodes.resize(node_numbers_.size());
    for (const auto& [id, node] : spare_) Place(id, node);
    if (overflowed_ && !map_.nodes.empty()) {
      ByteStream again(path_);
      format(again, *this);
    }
    map_.water = water_.Assemble([&](int64_t id) {
      const MapNode& node = map_.nodes[node_numbers_.at(id)];
      return node.present() ? std::optional(node.location.spot()) : std::nullopt;
    });
    map_.water.damaged = damaged_relation_;
    return std::move(map_);
  }

  void Bounds(const Streets::Box& box) override {
    if (box.south_west.north >= box.north_east.north || box.south_west.east >= box.north_east.east)
      return;
    // JOSM has one for each download.
    auto& [low, high] = map_.bounds ? *map_.bounds : map_.bounds.emplace(box);
    low = {std::min(low.north, box.south_west.north), std::min(low.east, box.south_west.east)};
    high = {std::max(high.north, box.north_east.north), std::max(high.east, box.north_east.east)};
  }

  void Node(const OsmObject& object, OsmLocation location) override {
    if (overflowed_ && !ways_done_) return;
    const MapNode node = {location, object.version,
                          object.deleted               ? MapNode::kDeleted
                          : rules_.Blocks(object.tags) ? MapNode::kBarrier
                                                       : MapNode::kOpen};
    if (ways_done_) return Place(object.id, node);
    spare_.emplace_back(object.id, node);
    overflowed_ = spare_.size() > most_spare_;
    if (overflowed_) spare_.clear();
  }

  void Way(const OsmObject& object, const std::vector<int64_t>& nodes) override {
    if (ways_done_) return;
    map_.has_ways = true;
    water_.Way(object, nodes);
    const bool highway = !object.tags["highway"].empty();
    if (!highway && !object.deleted && !way_numbers_.contains(object.id)) return;
    const auto [entry, is_new] = way_numbers_.emplace(object.id, map_.ways.size());
    MapWay& way = is_new ? map_.ways.emplace_back() : map_.ways[entry->second];
    if (!is_new && std::pair(object.version, object.deleted) <= std::pair(way.version, false))
      return;
    map_.highways += is_new && !object.deleted ? 1 : 0;
    way = {.version = object.version};
    if (!object.deleted) way.passage = rules_.OfWay(object.tags);
    if (!way.passage.open()) return;
    if (map_.uses.size() + nodes.size() > kMostUses)
      throw BadInput(FileName(path_), ": has too many streets; cut out a part with osmium extract");
    way.prominence = ProminenceOf(object.tags["highway"]);
    if (way.prominence < Prominence::kLocal) way.label = Label(object.tags["name"]);
    way.begin = map_.uses.size();
    for (const int64_t id : nodes)
      map_.uses.push_back(node_numbers_.emplace(id, node_numbers_.size()).first->second);
    way.end = map_.uses.size();
  }

  void Relation(const OsmObject& object, const std::vector<int64_t>& ways) override {
    if (!ways_done_) water_.Relation(object, ways);
  }

  void DamagedRelation() override { damaged_relation_ = true; }

 private:
  uint32_t Label(absl::string_view name) {
    const auto [entry, is_new] = label_numbers_.try_emplace(name, map_.labels.size());
    if (is_new) map_.labels.emplace_back(name);
    return entry->second;
  }

  void Place(int64_t id, const MapNode& node) {
    if (const auto found = node_numbers_.find(id); found != node_numbers_.end())
      map_.nodes[found->second].Merge(node);
  }

  const std::string& path_;
  WayRules& rules_;
  size_t most_spare_;
  Map map_;
  absl::flat_hash_map<int64_t, uint32_t> way_numbers_;
  absl::flat_hash_map<int64_t, uint32_t> node_numbers_;
  std::deque<std::pair<int64_t, MapNode>> spare_;
  absl::flat_hash_map<std::string, uint32_t> label_numbers_ = {{"", 0}};
  WaterCollector water_;
  bool damaged_relation_ = false;
  bool overflowed_ = false;
  bool ways_done_ = false;
};

struct Totals {
  int64_t ways = 0;
  int64_t one_way = 0;
  int64_t broken = 0;  // Ways that name a node which the file lacks.
  double length = 0;
  double limited = 0;  // The length that has a maxspeed.
};

Totals AddSegments(const Map& map, Measure measure, Streets& streets) {
  std::vector<uint32_t> numbers(map.nodes.size(), kNone);
  // Each segment that reaches a barrier ends at a node of its own.
  const auto number = [&](uint32_t node) {
    if (numbers[node] == kNone || map.nodes[node].state == MapNode::kBarrier) {
      numbers[node] = streets.spots.size();
      streets.spots.push_back(map.nodes[node].location.spot());
    }
    return numbers[node];
  };
  streets.spots.reserve(map.nodes.size());
  streets.segments.reserve(map.uses.size());
  Totals totals;
  for (const MapWay& way : map.ways) {
    const size_t before = streets.segments.size();
    bool broken = false;
    for (uint32_t use = way.begin; use + 1 < way.end; ++use) {
      const uint32_t from = map.uses[use];
      const uint32_t to = map.uses[use + 1];
      const bool whole = map.nodes[from].present() && map.nodes[to].present();
      broken |= !whole;
      if (!whole || from == to) continue;
      const double length =
          Kilometres(map.nodes[from].location.spot(), map.nodes[to].location.spot());
      const auto cost = [&](double speed) {
        return speed == 0 ? HUGE_VAL : measure == Measure::kMinutes ? 60 * length / speed : length;
      };
      streets.segments.push_back({number(from), number(to), cost(way.passage.speeds[0]),
                                  cost(way.passage.speeds[1]), !way.passage.tunnel, way.prominence,
                                  way.label});
      totals.length += length;
      totals.limited += way.passage.has_limit ? length : 0;
    }
    totals.broken += broken ? 1 : 0;
    if (streets.segments.size() == before) continue;
    ++totals.ways;
    totals.one_way += way.passage.one_way() ? 1 : 0;
  }
  return totals;
}

std::string WhyNoStreets(const Map& map, const Totals& totals, TravelMode mode) {
  if (totals.broken > 0)
    return "has streets, but not their nodes; from Overpass, ask for those too with (._;>;);";
  if (!map.has_ways) return "has no streets, nor any other way; it may be cut short";
  if (map.highways == 0) return "has no streets, since no way has a highway tag";
  return absl::StrCat("has no streets for ", Travelling(mode), " among its ",
                      Count(map.highways, "way"), " with a highway tag; check --travel-mode");
}

}  // namespace

Streets ReadOsm(OsmFormat format, const RoadOptions& roads, Speeds& speeds, Notes& notes,
                size_t most_spare) {
  WayRules rules(roads, speeds);
  Map map = Collector(roads.file, rules, most_spare).Collect(format);
  const std::string name = FileName(roads.file);
  Streets streets;
  streets.file_name = name;
  streets.bounds = map.bounds;
  streets.open_street_map = true;
  streets.labels = std::move(map.labels);
  streets.water = std::move(map.water);
  const Totals totals = AddSegments(map, roads.measure, streets);
  if (streets.segments.empty()) throw BadInput(name, ": ", WhyNoStreets(map, totals, roads.mode));
  std::string fact = absl::StrCat(name, ": ", Count(totals.ways, "way"), " for ",
                                  Travelling(roads.mode), ", ", Figure(totals.one_way), " one-way");
  if (rules.reads_limits() && totals.length > 0)
    absl::StrAppend(&fact, "; ", PercentDown(totals.limited / totals.length, 0),
                    " of their length has a maxspeed");
  notes.facts.push_back(fact + ".");
  if (totals.broken > 0)
    notes.facts.push_back(absl::StrCat(name, ": cut ", Count(totals.broken, "way"),
                                       " at nodes that the file lacks."));
  rules.Note(name, notes);
  return streets;
}

}  // namespace relocus::io
