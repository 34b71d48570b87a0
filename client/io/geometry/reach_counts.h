// For coverage: how many facilities reach each client, while they are moved one at a time.
#pragma once

#include <vector>

#include "solvers/model/instance.h"
#include "solvers/space/distances.h"

namespace relocus::io {

class ReachCounts {
 public:
  // For a coverage instance with straight distances. The arguments must outlive it.
  ReachCounts(const Instance& instance, const Distances& distances);

  double radius() const { return problem_.radius; }
  bool reached(int step, int client) const { return counts_[step][client] > 0; }

  void Place(int step, Point point);
  // Takes a facility away. Appends the clients that it could serve within `roam` of there, each
  // with the demand that a facility in its reach would now gain.
  void Lift(int step, Point point, double roam, std::vector<Point>& clients,
            std::vector<double>& gains);

 private:
  void Count(int step, Point point, int change);

  const Instance& instance_;
  const DynamicCoverage& problem_;
  const Distances& distances_;
  std::vector<std::vector<int>> counts_;
  std::vector<double> row_;  // From the last point to the clients of its step.
};

}  // namespace relocus::io
