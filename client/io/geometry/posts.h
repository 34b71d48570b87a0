// Where the facilities of a plan stand, apart from who they are and whom they serve.
#pragma once

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/ruler.h"
#include "relocus/v1/instance.pb.h"
#include "relocus/v1/solution.pb.h"

namespace relocus::io {

// By step: the points of those on duty that can move.
using Posts = std::vector<std::vector<uint32_t>>;

// A plan of one step stands for `steps` equal ones.
Posts PostsOf(const v1::Instance& instance, const v1::Solution& plan, int steps);

// The positions of points among the sites of an instance whose steps all have those of the first.
// A point that is none becomes one, so its steps must then have no tables.
class SiteList {
 public:
  explicit SiteList(v1::Instance& instance);
  int Find(uint32_t point);

 private:
  PointNumbers& sites_;
  absl::flat_hash_map<uint32_t, int> positions_;
};

// The plan that stands there, with short moves and every client at its nearest facility. It adds
// sites as SiteList does.
v1::Solution PlanAt(const Posts& posts, v1::Instance& instance);

// Sends each client to its nearest facility on duty, and leaves the farthest unserved as far as
// that is allowed and pays, or they are out of reach. One that must be served but has no way goes
// to the first facility, for the evaluator to name. Capacities and minimums are not kept.
void AssignNearest(const Ruler& ruler, int t, v1::StepSolution& plan);

// By step and facility: the point that it came from, or -1 if it made no move.
std::vector<std::vector<int64_t>> Origins(const v1::Instance& instance, const v1::Solution& plan);

// The shortest moves from the last step back to the first, and their length.
struct WayBack {
  PointNumbers successors;
  double length = 0;
};

WayBack FindWayBack(const Ruler& ruler, const v1::Solution& plan);

}  // namespace relocus::io
