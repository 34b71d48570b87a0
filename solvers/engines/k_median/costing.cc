#include "solvers/engines/k_median/costing.h"

#include <algorithm>
#include <utility>

#include "solvers/model/instance.h"

namespace relocus::k_median {

Shape::Shape(double slope, std::vector<Hinge> hinges) : slope_(slope), hinges_(std::move(hinges)) {
  std::ranges::stable_sort(hinges_, {}, &Hinge::beyond);
}

bool Shape::free() const {
  return slope_ == 0 && (hinges_.empty() || hinges_[0].beyond == kInfinity);
}

double Shape::steepest() const {
  double slope = slope_;
  for (const Hinge& hinge : hinges_) slope += hinge.weight;
  return slope;
}

double Shape::Cost(double distance) const {
  double cost = 0;
  Costs(&distance, 1, &cost);
  return cost;
}

void Shape::Costs(const double* distances, size_t count, double* costs) const {
  for (size_t i = 0; i < count; ++i)
    costs[i] = distances[i] == kInfinity ? kInfinity : slope_ * distances[i];
  for (const auto [weight, from, beyond] : hinges_) {
    for (size_t i = 0; i < count; ++i)
      costs[i] += distances[i] > beyond ? weight * (distances[i] - from) : 0;
  }
}

double Shape::Reach(double cost) const {
  if (plain()) return cost;
  constexpr double kWidening = 1 + 1e-9;
  cost *= kWidening;
  // Beyond `start`, and up to the next hinge, a distance costs slope * distance - offset.
  double start = 0;
  double slope = slope_;
  double offset = 0;
  for (const Hinge& hinge : hinges_) {
    if (hinge.beyond == kInfinity || Cost(hinge.beyond) > cost) break;
    start = hinge.beyond;
    slope += hinge.weight;
    offset += hinge.weight * hinge.from;
  }
  return slope > 0 ? std::max(start, (cost + offset) / slope) * kWidening : kInfinity;
}

}  // namespace relocus::k_median
