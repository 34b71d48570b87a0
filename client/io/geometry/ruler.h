#pragma once

#include <memory>
#include <span>
#include <vector>

#include "client/io/geometry/problem_facts.h"
#include "relocus/v1/solution.pb.h"
#include "solvers/space/places.h"

namespace relocus::io {

// The sites and service distances of a valid instance, by the solvers' own code. It must outlive
// this. For one thread.
class Ruler {
 public:
  explicit Ruler(const v1::Instance& instance);
  ~Ruler();

  // Those of an earlier step, if this one lists none.
  const PointNumbers& sites(int step) const { return *sites_[step]; }
  // Clients and sites are positions in the step.
  double Distance(int step, int client, int site) const;
  // From all clients. In a large graph that takes no longer than from one.
  std::vector<double> ToSite(int step, int site) const;
  // Among the facilities on duty.
  Nearest NearestOf(int step, const v1::StepSolution& plan) const;
  // Likewise, for these clients only.
  Nearest NearestOf(int step, const v1::StepSolution& plan, std::span<const int> clients) const;
  // For the solvers' own routines.
  const Instance& plain() const;
  const Distances& distances() const;
  Stop& never() const;

  // Whether service distances are those between the positions of the space.
  bool straight() const { return straight_; }

 private:
  struct Decoded;

  Decoded& decoded() const;

  const v1::Instance& instance_;
  bool straight_ = false;
  std::vector<const PointNumbers*> sites_;
  mutable std::unique_ptr<Decoded> decoded_;  // Once a distance is asked for.
};

}  // namespace relocus::io
