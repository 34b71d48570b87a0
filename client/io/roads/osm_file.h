// The nodes, ways and relations of an OpenStreetMap file, one at a time.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "client/io/roads/streets.h"
#include "client/io/table/files.h"

namespace relocus::io {

struct Tags {
  std::vector<std::pair<absl::string_view, absl::string_view>> pairs;

  // Empty if there is no such tag.
  absl::string_view operator[](absl::string_view key) const {
    for (const auto& [own, value] : pairs) {
      if (own == key) return value;
    }
    return {};
  }
};

// In ten-millionths of a degree, as OpenStreetMap keeps them.
struct OsmLocation {
  static constexpr double kPerDegree = 1e7;
  int32_t north = 0;
  int32_t east = 0;

  Spot spot() const { return {north / kPerDegree, east / kPerDegree}; }
};

struct OsmObject {
  int64_t id = 0;
  uint32_t version = 0;  // 0 if the file does not say.
  bool deleted = false;
  Tags tags;
};

// What it is given lasts only as long as the call.
class OsmVisitor {
 public:
  virtual ~OsmVisitor() = default;

  virtual void Bounds(const Streets::Box& box) = 0;
  // Also for a location that a way gives along with the id of its node.
  virtual void Node(const OsmObject& node, OsmLocation location) = 0;
  virtual void Way(const OsmObject& way, const std::vector<int64_t>& nodes) = 0;
  // With those of its members that are ways.
  virtual void Relation(const OsmObject& relation, const std::vector<int64_t>& ways) = 0;
  // Streets need no relations, so one that cannot be read is no error.
  virtual void DamagedRelation() = 0;
};

inline constexpr absl::string_view kChanges =
    "is a change file, not a map; give the extract that it applies to";
inline constexpr absl::string_view kHistory =
    "is a history file, with several versions of the map; take one with osmium time-filter";

// These throw BadInput.
void VisitPbf(ByteStream& stream, OsmVisitor& visitor);
void VisitXml(ByteStream& stream, OsmVisitor& visitor);

}  // namespace relocus::io
