#pragma once

#include <map>
#include <vector>

#include "client/io/geometry/problem_facts.h"
#include "client/io/geometry/shortest_paths.h"
#include "client/io/geometry/surface.h"

namespace relocus::io {

// The sites and service distances of a valid instance, which must outlive it. For one thread.
class Ruler {
 public:
  explicit Ruler(const v1::Instance& instance);

  // Those of an earlier step, if this one lists none.
  const PointNumbers& sites(int step) const { return *sites_[step]; }
  // Both are positions in the step.
  double Distance(int step, int client, int site) const;
  // Whether service distances are those between the positions of the space.
  bool straight() const { return straight_; }

 private:
  const v1::Instance& instance_;
  const Surface surface_;
  bool straight_ = false;
  std::vector<const PointNumbers*> sites_;
  Edges edges_;
  mutable std::map<int, std::vector<double>> paths_;  // By site, once asked for.
};

}  // namespace relocus::io
