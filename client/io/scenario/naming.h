// Which column of a table names its rows among the places of a table of distances, or of streets.
#pragma once

#include <optional>
#include <vector>

#include "client/io/read/places.h"

namespace relocus::io {

struct Match {
  int count = -1;
  int column = 0;
};

// The column that holds most of the names. Of equals, that of the ids. The index of a frame is
// taken if it lists just those names, or holds more of them. It yields to ids that are as good.
// Throws BadInput if another column is, and differs.
Match BestColumn(const Places& places, const NameIndex& names, bool only_ids);

// An array is labelled by the index of a frame. Any small number fits such labels by chance, and
// so does an index that only counts the rows of another frame. Faults throw BadInput.
class SiteNaming {
 public:
  // The column that names the places among the `sites` of the distances. It is only for the
  // `candidates` that an index may count the rows.
  int Column(const Places& places, const NameIndex& sites, bool candidates) const;

  // Says that the sites go by the index of a frame.
  void SetIndexed() { indexed_ = true; }
  // And that these candidates are at the `points`. A plan calls them by their ids, if they have
  // any, so the further tables may too.
  void SetIndexed(const Places& candidates, const std::vector<int>& points);
  // The point of each place, if they go by those ids.
  std::optional<std::vector<int>> ByIds(const Places& places, const NameIndex& sites) const;

 private:
  bool indexed_ = false;
  NameIndex ids_{/*exact=*/true};
  std::vector<int> points_;  // By id. -1 if several have it.
};

}  // namespace relocus::io
