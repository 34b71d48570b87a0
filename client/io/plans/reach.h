// How far the demand is from the facilities of a plan.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "client/io/geometry/ruler.h"
#include "relocus/v1/solution.pb.h"

namespace relocus::io {

// Of the distances from some demand to its facility, or to the nearest if it has none. Demand
// without a way is left out of the mean, and counts as infinitely far otherwise. Without demand the
// figures are not numbers.
struct Reach {
  double demand = 0;
  double stranded = 0;  // The demand without a way.
  double mean = 0;
  double median = 0;
  double ninetieth = 0;
  double farthest = 0;
  double within = 0;  // A share of the demand.
  // If the plan has a radius: the share that finds a facility in reach and free.
  double reached = NAN;
};

struct Reaches {
  static constexpr int kQuantiles = 1000;

  Reach all;
  std::vector<Reach> steps;  // By step of the plan.
  // The least distance within which 1, 2 and so on thousandths of all demand lie.
  std::vector<double> quantiles;
  // By step of the rows, and client. That of split demand is its mean, and an absent member has
  // none.
  std::vector<std::vector<double>> distances;
  // The worst distance but for outliers: those that the plan names, or else the farthest.
  double radius = 0;
  double unserved = 0;  // The demand that the plan assigns to nobody.
};

// Takes those figures for one problem, on its own rows or on others.
class Gauge {
 public:
  // `problem` gives the radius and the chances of being busy, and must outlive this. `steps` are
  // its steps, by step of the rows, unless they are the same.
  Gauge(const v1::Instance& problem, std::optional<double> within, std::vector<int> steps = {})
      : problem_(problem), within_(within), steps_(std::move(steps)) {}

  int StepOf(int step_of_rows) const {
    return steps_.empty() ? step_of_rows : steps_[step_of_rows];
  }

  // The plan is for the ruler's instance, `rows`. It need have no assignments.
  Reaches Measure(const v1::Instance& rows, const Ruler& ruler, const v1::Solution& plan) const;

 private:
  const v1::Instance& problem_;
  const std::optional<double> within_;
  const std::vector<int> steps_;
};

}  // namespace relocus::io
