#pragma once

#include <vector>

#include "solvers/model/solution.h"
#include "solvers/space/distances.h"

namespace relocus::covering {

// How far the clients of a step are from their two nearest facilities. Of very many it takes an
// even sample. No way counts as the longest way.
class Trips {
 public:
  // The first two must outlive it.
  Trips(const Step& step, const Distances& distances, const StepSolution& plan, Stop& stop);

  // How much less the clients would travel with `facility` at this site than without it.
  double Saving(int facility, int site);
  // A client's second facility may be out of date after this.
  void Move(int facility, int site);

 private:
  struct Trip {
    double demand = 0;
    double first = 0;
    double second = 0;
    int facility = kNone;  // The nearest.
  };

  template <typename Visit>
  void ForEachTrip(int site, const Visit& visit);
  void Add(int facility, int site);

  const Step& step_;
  const Distances& distances_;
  std::vector<int> clients_;
  std::vector<Trip> trips_;
  std::vector<double> row_;
};

}  // namespace relocus::covering
