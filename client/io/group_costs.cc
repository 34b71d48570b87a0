#include "client/io/group_costs.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "client/io/quantile.h"

namespace relocus::io {
namespace {

constexpr int kSampledSteps = 64;
constexpr int kSampledMembers = 32;

// The median of the positive values that `measure` takes on a sample of members in steps. It gets
// the distances to all who are present, in rising order, and there are at least two.
template <typename Measure>
double Typical(const Members& members, const Measure& measure) {
  std::vector<double> values;
  const int steps = members.instance.steps_size();
  for (int t = 0; t < steps; t += 1 + steps / kSampledSteps) {
    const std::vector<int> present = members.Present(t);
    std::vector<double> distances(present.size());
    for (size_t i = 0; present.size() > 1 && i < present.size();
         i += 1 + present.size() / kSampledMembers) {
      std::ranges::transform(present, distances.begin(),
                             [&](int other) { return members.Distance(t, other, present[i]); });
      std::ranges::sort(distances);
      if (const double value = measure(distances); value > 0) values.push_back(value);
    }
  }
  return values.empty() ? 1 : Quantile(std::move(values), 0.5);
}

int GroupSize(const std::vector<double>& distances) {
  return std::ceil(std::sqrt(distances.size()));
}

}  // namespace

GroupCosts FacilityLocationCosts(const Members& members) {
  // What the nearest of a group would save, had they to go as far as its last member.
  const auto saving = [](const std::vector<double>& distances) {
    const int size = GroupSize(distances);
    double total = 0;
    for (int i = 0; i < size; ++i) total += distances[size - 1] - distances[i];
    return total;
  };
  return {Typical(members, saving), 2 / Typical(members, GroupSize)};
}

GroupCosts SumOfRadiiCosts(const Members& members) {
  const auto break_even = [](const std::vector<double>& distances) {
    return distances.back() / (distances.size() - 1);
  };
  return {Typical(members, break_even), 0.5};
}

double RoundCost(double cost) {
  return std::min(std::strtod(absl::StrFormat("%.2g", cost).c_str(), nullptr), 1e15);
}

}  // namespace relocus::io
