// From the ways and relations of an OpenStreetMap file to its water. Nothing here refuses a file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/container/btree_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "client/io/roads/osm_file.h"

namespace relocus::io {

class WaterCollector {
 public:
  void Way(const OsmObject& way, const std::vector<int64_t>& nodes);
  void Relation(const OsmObject& relation, const std::vector<int64_t>& ways);
  // After the last of those: the nodes that the water needs.
  std::vector<int64_t> Finish();
  // After that. `find` gives nothing for a node that the file lacks.
  Water Assemble(absl::FunctionRef<std::optional<Spot>(int64_t)> find) const;

 private:
  enum class Kind : uint8_t { kNone, kArea, kCoast, kRiver, kStream };

  struct Entry {
    uint64_t age = 0;  // Of repeated objects the greatest counts.
    Kind kind = Kind::kNone;
    std::vector<int64_t> members;
  };

  static Kind KindOf(const Tags& tags);
  static void Keep(Entry entry, Entry& kept);

  // Only the relations, which come last, tell which ways are shores. Until then all are kept but
  // buildings, as delta-coded varints.
  std::string packed_ways_;
  absl::flat_hash_set<int64_t> wanted_;
  absl::btree_map<int64_t, Entry> ways_;
  absl::btree_map<int64_t, Entry> relations_;
};

}  // namespace relocus::io
