#include "client/io/tracks/group_costs.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_format.h"
#include "client/io/geometry/quantile.h"
#include "client/io/geometry/ruler.h"

namespace relocus::io {
namespace {

constexpr int kSampledSteps = 64;
constexpr int kSampledSites = 32;

std::vector<int> Present(int count, const PointNumbers& absent) {
  std::vector<int> present;
  for (int i = 0; i < count; ++i) {
    if (!std::ranges::binary_search(absent, i, std::less<>())) present.push_back(i);
  }
  return present;
}

// The median of the positive values that `measure` takes on a sample of sites in steps. It gets
// the distances to all clients that are present and have a way, in rising order: at least two.
template <typename Measure>
double Typical(const v1::Instance& instance, const Measure& measure) {
  const Ruler ruler(instance);
  std::vector<double> values;
  const int steps = instance.steps_size();
  for (int t = 0; t < steps; t += 1 + steps / kSampledSteps) {
    const v1::Step& step = instance.steps(t);
    const std::vector<int> clients = Present(step.clients_size(), step.absent_clients());
    const std::vector<int> sites = Present(ruler.sites(t).size(), step.absent_sites());
    for (size_t i = 0; i < sites.size(); i += 1 + sites.size() / kSampledSites) {
      const std::vector<double> all = ruler.ToSite(t, sites[i]);
      std::vector<double> distances(clients.size());
      std::ranges::transform(clients, distances.begin(), [&](int client) { return all[client]; });
      std::erase(distances, HUGE_VAL);
      std::ranges::sort(distances);
      if (distances.size() > 1 && measure(distances) > 0) values.push_back(measure(distances));
    }
  }
  return values.empty() ? 1 : Quantile(std::move(values), 0.5);
}

double MeanDemand(const v1::Step& step) {
  const auto& demands = step.demands();
  return demands.empty() ? 1
                         : std::accumulate(demands.begin(), demands.end(), 0.0) / demands.size();
}

int GroupSize(const std::vector<double>& distances) {
  return std::ceil(std::sqrt(distances.size()));
}

}  // namespace

GroupCosts FacilityLocationCosts(const v1::Instance& instance) {
  // What the nearest of a group would save, had they to go as far as its last member.
  const auto saving = [](const std::vector<double>& distances) {
    const int size = GroupSize(distances);
    double total = 0;
    for (int i = 0; i < size; ++i) total += distances[size - 1] - distances[i];
    return total;
  };
  return {Typical(instance, saving) * MeanDemand(instance.steps(0)),
          2 / Typical(instance, GroupSize)};
}

GroupCosts SumOfRadiiCosts(const v1::Instance& instance) {
  const auto break_even = [](const std::vector<double>& distances) {
    return distances.back() / (distances.size() - 1);
  };
  return {Typical(instance, break_even), 0.5};
}

double RoundCost(double cost) {
  return std::min(std::strtod(absl::StrFormat("%.2g", cost).c_str(), nullptr), 1e15);
}

}  // namespace relocus::io
