#include "tests/support/brute_force.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/model/problem.h"
#include "tests/support/brute_force_capacities.h"
#include "tests/support/brute_force_fleet.h"

namespace relocus::test {
namespace {

using Table = std::vector<std::vector<double>>;

template <typename Distance>
Table Fill(size_t size, const Distance& distance) {
  Table table(size, std::vector<double>(size));
  for (size_t a = 0; a < size; ++a) {
    for (size_t b = 0; b < size; ++b) table[a][b] = distance(a, b);
  }
  return table;
}

Table TableOf(std::monostate /*none*/) { return {}; }

Table TableOf(const Vectors& space) {
  return Fill(space.coordinates.size() / space.dimension, [&](size_t a, size_t b) {
    double length = 0;
    for (size_t i = 0; i < space.dimension; ++i) {
      const double side = std::abs(space.coordinates[a * space.dimension + i] -
                                   space.coordinates[b * space.dimension + i]);
      length = space.norm == Norm::kChebyshev
                   ? std::max(length, side)
                   : length + (space.norm == Norm::kManhattan ? side : side * side);
    }
    if (space.norm == Norm::kEuclidean) length = std::sqrt(length);
    if (space.rounding == Rounding::kExact) return length;
    return std::floor(length + (space.rounding == Rounding::kNearest ? 0.5 : 0));
  });
}

Table TableOf(const Geographic& space) {
  const long double radians = std::numbers::pi_v<long double> / 180;
  return Fill(space.latitudes.size(), [&](size_t a, size_t b) {
    const long double north = std::sin((space.latitudes[a] - space.latitudes[b]) * radians / 2);
    const long double east = std::sin((space.longitudes[a] - space.longitudes[b]) * radians / 2);
    const long double h = north * north + std::cos(space.latitudes[a] * radians) *
                                              std::cos(space.latitudes[b] * radians) * east * east;
    return 2 * 6371.0088 * std::asin(std::min(std::sqrt(h), 1.0L));
  });
}

Table TableOf(const Matrix& space) {
  return Fill(space.size, [&](size_t a, size_t b) { return space.distances[a * space.size + b]; });
}

Table TableOf(const Graph& space) {
  Table table = Fill(space.size, [](size_t a, size_t b) { return a == b ? 0 : kInfinity; });
  for (size_t e = 0; e < space.tails.size(); ++e) {
    double& length = table[space.tails[e]][space.heads[e]];
    length = std::min(length, space.lengths[e]);
    if (!space.directed) table[space.heads[e]][space.tails[e]] = length;
  }
  for (size_t via = 0; via < space.size; ++via) {
    for (std::vector<double>& row : table) {
      for (size_t b = 0; b < space.size; ++b) row[b] = std::min(row[b], row[via] + table[via][b]);
    }
  }
  return table;
}

double Entry(const Step& step, size_t client, size_t site) {
  return step.pairs ? step.pairs->Between(client, site)
                    : step.distances[client * step.sites().size() + site];
}

// The total weight of the first `units` of demand.
long double WeightOfFirst(const std::vector<double>& weights, long double units) {
  long double total = 0;
  for (size_t r = 0; r < weights.size(); ++r) {
    const long double part = std::max(units - r, 0.0L);
    total += weights[r] * (r + 1 < weights.size() ? std::min(part, 1.0L) : part);
  }
  return total;
}

class Median {
 public:
  explicit Median(const Instance& instance) : instance_(instance), steps_(instance.steps) {
    if (const auto* mobile = std::get_if<MobileFacilityLocation>(&instance.problem)) {
      problem_ = {
          static_cast<uint32_t>(mobile->initial_points.size()), 1, {}, mobile->initial_points};
      weights_ = mobile->movement_weights;
    } else {
      problem_ = std::get<DynamicKMedian>(instance.problem);
    }
    weights_.resize(problem_.k, problem_.movement_weight);
    for (size_t t = 0; t < steps_.size(); ++t) service_.push_back(ServiceDistances(instance, t));
  }

  double Optimum() const {
    return BestFleetPlan(
        instance_,
        {problem_.k, problem_.initial_points, problem_.on_duty, problem_.cyclic, problem_.max_move,
         weights_},
        [&](size_t t, const std::vector<int>& sites) { return Serving(t, sites); });
  }

 private:
  double Serving(size_t t, std::vector<int> open) const {
    const Step& step = steps_[t];
    const Points sites = step.sites();
    for (const Point point : problem_.existing_points)
      open.push_back(std::ranges::find(sites, point) - sites.begin());
    const double unserved_cost = problem_.unserved_cost.value_or(kInfinity);
    if (problem_.capacities)
      return ServeWithinLimits(step, service_[t], open, *problem_.capacities, unserved_cost);
    std::vector<std::pair<double, double>> trips;
    for (size_t j = 0; j < step.clients.size(); ++j) {
      double nearest = unserved_cost;
      for (const int i : open) nearest = std::min(nearest, service_[t][j][i]);
      if (nearest == kInfinity) return kInfinity;
      trips.emplace_back(nearest, step.demand(j));
    }
    std::ranges::sort(trips, std::greater<>());
    const std::vector<double> weights = Pick(problem_.rank_weights, t, {1.0});
    long double cost = 0;
    long double units = 0;
    for (const auto& [distance, demand] : trips) {
      const bool last_rank = units + 1 >= weights.size();
      cost += distance *
              (last_rank ? weights.back() * demand
                         : WeightOfFirst(weights, units + demand) - WeightOfFirst(weights, units));
      units += demand;
    }
    return cost;
  }

  const Instance& instance_;
  const std::vector<Step>& steps_;
  std::vector<Table> service_;  // By step.
  DynamicKMedian problem_;
  std::vector<double> weights_;
};

}  // namespace

std::vector<std::vector<double>> AllDistances(const Space& space) {
  return std::visit([](const auto& kind) { return TableOf(kind); }, space.kind);
}

std::vector<std::vector<double>> ServiceDistances(const Instance& instance, size_t t) {
  const Step& step = instance.steps[t];
  const Points sites = step.sites();
  const Table all = step.has_table() ? Table() : AllDistances(instance.space);
  Table table(step.clients.size(), std::vector<double>(sites.size()));
  for (size_t j = 0; j < table.size(); ++j) {
    for (size_t i = 0; i < sites.size(); ++i) {
      table[j][i] = step.has_table()                   ? Entry(step, j, i)
                    : instance.space.facilities_travel ? all[sites[i]][step.clients[j]]
                                                       : all[step.clients[j]][sites[i]];
    }
  }
  return table;
}

std::vector<std::vector<int>> Placements(int sites, int k) {
  if (k == 0) return {{}};
  std::vector<std::vector<int>> all;
  for (const std::vector<int>& fewer : Placements(sites, k - 1)) {
    for (int site = fewer.empty() ? 0 : fewer.back(); site < sites; ++site)
      all.emplace_back(fewer).push_back(site);
  }
  return all;
}

double BruteForce(const Instance& instance) {
  const std::string_view problem = ProblemName(instance.problem);
  if (problem == "dynamic_facility_location" || problem == "dynamic_sum_of_radii")
    return BruteForceGroups(instance);
  if (problem == "dynamic_k_supplier") return BruteForceSupplier(instance);
  if (problem == "dynamic_k_median" || problem == "mobile_facility_location")
    return BruteForceMedian(instance);
  if (problem == "dynamic_coverage" || problem == "fewest_sites")
    return BruteForceCovering(instance);
  return BruteForceClusters(instance);
}

double BruteForceMedian(const Instance& instance) { return Median(instance).Optimum(); }

}  // namespace relocus::test
