#include "client/io/geometry/reach_counts.h"

#include <cmath>

namespace relocus::io {

ReachCounts::ReachCounts(const Instance& instance, const Distances& distances)
    : instance_(instance),
      problem_(std::get<DynamicCoverage>(instance.problem)),
      distances_(distances) {
  for (const Step& step : instance.steps) counts_.emplace_back(step.clients.size());
}

void ReachCounts::Count(int step, Point point, int change) {
  row_.resize(counts_[step].size());
  if (!row_.empty()) distances_.Table({&point, 1}, instance_.steps[step].clients, row_.data());
  for (size_t j = 0; j < row_.size(); ++j) counts_[step][j] += row_[j] <= radius() ? change : 0;
}

void ReachCounts::Place(int step, Point point) { Count(step, point, 1); }

void ReachCounts::Lift(int step, Point point, double roam, std::vector<Point>& clients,
                       std::vector<double>& gains) {
  Count(step, point, -1);
  const double busy = Pick(problem_.busy, step);
  const double farthest = radius() + roam + distances_.traits().triangle_slack;
  for (int j = 0; j < row_.size(); ++j) {
    if (row_[j] > farthest || (busy == 0 && reached(step, j))) continue;
    clients.push_back(instance_.steps[step].clients[j]);
    gains.push_back(instance_.steps[step].demand(j) * (1 - busy) *
                    std::pow(busy, counts_[step][j]));
  }
}

}  // namespace relocus::io
