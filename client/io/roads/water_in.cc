#include "client/io/roads/water_in.h"

#include <protozero/buffer_string.hpp>
#include <protozero/varint.hpp>
#include <utility>

namespace relocus::io {
namespace {

// Beyond this only ways that are tagged as water are kept, so some relations will lack theirs.
constexpr size_t kMostPacked = size_t{256} << 20;

uint64_t AgeOf(const OsmObject& object) {
  return 2 * uint64_t{object.version} + (object.deleted ? 2 : 1);
}

}  // namespace

WaterCollector::Kind WaterCollector::KindOf(const Tags& tags) {
  const absl::string_view natural = tags["natural"];
  const absl::string_view waterway = tags["waterway"];
  if (natural == "coastline") return Kind::kCoast;
  const bool area = natural == "water" || waterway == "riverbank" || waterway == "dock" ||
                    tags["landuse"] == "reservoir";
  if (!area && waterway.empty()) return Kind::kNone;
  if (const absl::string_view tunnel = tags["tunnel"]; !tunnel.empty() && tunnel != "no")
    return Kind::kNone;
  return area                                         ? Kind::kArea
         : waterway == "river" || waterway == "canal" ? Kind::kRiver
         : waterway == "stream"                       ? Kind::kStream
                                                      : Kind::kNone;
}

void WaterCollector::Keep(Entry entry, Entry& kept) {
  if (entry.age > kept.age) kept = std::move(entry);
}

void WaterCollector::Way(const OsmObject& way, const std::vector<int64_t>& nodes) {
  const Kind kind = way.deleted ? Kind::kNone : KindOf(way.tags);
  if (kind != Kind::kNone) {
    wanted_.insert(way.id);
  } else if (packed_ways_.size() > kMostPacked || !way.tags["building"].empty()) {
    return;
  }
  const auto add = [&](uint64_t value) { protozero::add_varint_to_buffer(&packed_ways_, value); };
  add(way.id);
  add(AgeOf(way));
  add(static_cast<uint64_t>(kind));
  add(way.deleted ? 0 : nodes.size());
  if (way.deleted) return;
  uint64_t last = 0;
  for (const uint64_t node : nodes)
    add(protozero::encode_zigzag64(node - std::exchange(last, node)));
}

void WaterCollector::Relation(const OsmObject& relation, const std::vector<int64_t>& ways) {
  const bool water = !relation.deleted && relation.tags["type"] == "multipolygon" &&
                     KindOf(relation.tags) == Kind::kArea;
  if (water) {
    Keep({AgeOf(relation), Kind::kArea, ways}, relations_[relation.id]);
  } else if (relation.deleted || relations_.contains(relation.id)) {
    Keep({AgeOf(relation)}, relations_[relation.id]);
  }
}

std::vector<int64_t> WaterCollector::Finish() {
  for (const auto& [id, relation] : relations_)
    wanted_.insert(relation.members.begin(), relation.members.end());
  const std::string packed = std::move(packed_ways_);
  const char* at = packed.data();
  const char* const end = at + packed.size();
  const auto next = [&] { return protozero::decode_varint(&at, end); };
  Entry way;
  while (at != end && !wanted_.empty()) {
    const int64_t id = next();
    way.age = next();
    way.kind = static_cast<Kind>(next());
    way.members.resize(next());
    uint64_t last = 0;
    for (int64_t& node : way.members) node = last += protozero::decode_zigzag64(next());
    if (wanted_.contains(id)) Keep(way, ways_[id]);
  }
  std::vector<int64_t> nodes;
  for (const auto& [id, kept] : ways_)
    nodes.insert(nodes.end(), kept.members.begin(), kept.members.end());
  return nodes;
}

Water WaterCollector::Assemble(absl::FunctionRef<std::optional<Spot>(int64_t)> find) const {
  const auto add = [&](const Entry& way, Water::Lines& lines) {
    bool cut = true;
    for (const int64_t node : way.members) {
      const std::optional<Spot> spot = find(node);
      if (std::exchange(cut, !spot) && spot) lines.emplace_back();
      if (spot) lines.back().push_back(*spot);
    }
  };
  Water water;
  absl::flat_hash_set<int64_t> shores;
  for (const auto& [id, relation] : relations_) {
    Water::Lines lines;
    // A member that is listed twice would cancel itself.
    absl::flat_hash_set<int64_t> seen;
    for (const int64_t member : relation.members) {
      const auto way = ways_.find(member);
      if (way != ways_.end() && seen.insert(member).second) add(way->second, lines);
    }
    shores.merge(seen);
    if (!lines.empty()) water.areas.push_back(std::move(lines));
  }
  for (const auto& [id, way] : ways_) {
    // A shore that is tagged as water itself would flood its relation's islands.
    if (way.kind == Kind::kArea && !shores.contains(id)) add(way, water.areas.emplace_back());
    if (way.kind == Kind::kCoast) add(way, water.coast);
    if (way.kind == Kind::kRiver) add(way, water.rivers);
    if (way.kind == Kind::kStream) add(way, water.streams);
  }
  return water;
}

}  // namespace relocus::io
