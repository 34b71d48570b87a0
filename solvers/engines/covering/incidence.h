// What the local searches work on: a small reach that can be read by group too.
#pragma once

#include <span>
#include <vector>

#include "solvers/base/stop.h"
#include "solvers/engines/covering/reach.h"

namespace relocus::covering {

// The sites that reach each group, in rising order.
class Rows {
 public:
  Rows() = default;
  Rows(const Reach& reach, Stop& stop);

  std::span<const int> operator[](int group) const {
    return {sites_.data() + starts_[group], sites_.data() + starts_[group + 1]};
  }

 private:
  std::vector<int> starts_;
  std::vector<int> sites_;
};

// The most entries that Rows should be asked to hold.
inline constexpr int64_t kMostEntries = 8'000'000;

struct Incidence {
  Reach reach;
  Rows rows;
  std::vector<double> weights;  // By group.
  int64_t entries = 0;
};

// The groups of some weight that `sites` reach, merged where the same of them do. Beyond
// `most_entries`, every so manyth stands for its neighbours. So it is for finding plans only, which
// must be priced again.
Incidence Condense(const Reach& reach, std::span<const int> sites, std::span<const double> weights,
                   int64_t most_entries, Stop& stop);

}  // namespace relocus::covering
