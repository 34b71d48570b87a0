#include "client/io/plans/reach.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "client/io/geometry/coverage.h"
#include "client/io/geometry/limits.h"

namespace relocus::io {
namespace {

// Distances with their demand.
using Trips = std::vector<std::pair<double, double>>;

// The least distances within which 1, 2 and so on of so many equal parts of the demand lie.
std::vector<double> Quantiles(const Trips& sorted, double demand, int parts) {
  std::vector<double> quantiles;
  double sum = 0;
  for (const auto& [distance, amount] : sorted) {
    sum += amount;
    while (quantiles.size() < parts && sum >= demand * (quantiles.size() + 1) / parts * (1 - 1e-12))
      quantiles.push_back(distance);
  }
  quantiles.resize(parts, sorted.empty() ? NAN : sorted.back().first);
  return quantiles;
}

Reach Summarise(Trips& trips, std::optional<double> within) {
  std::erase_if(trips, [](const auto& trip) { return trip.second == 0; });
  std::ranges::sort(trips);
  Reach reach;
  for (const auto& [distance, demand] : trips) {
    reach.demand += demand;
    distance < kInfinity ? reach.mean += demand* distance : reach.stranded += demand;
    if (within && distance <= *within) reach.within += demand;
  }
  reach.mean /= reach.demand - reach.stranded;
  reach.within = within ? reach.within / reach.demand : NAN;
  const std::vector<double> tenths = Quantiles(trips, reach.demand, 10);
  reach.median = tenths[4];
  reach.ninetieth = tenths[8];
  reach.farthest = trips.empty() ? NAN : trips.back().first;
  return reach;
}

double FarthestBut(const Trips& sorted, double outliers) {
  for (auto trip = sorted.rbegin(); trip != sorted.rend(); ++trip) {
    if ((outliers -= trip->second) < 0) return trip->first;
  }
  return 0;
}

// Those of one step, and what they come to by client.
struct StepTrips {
  Trips trips;
  std::vector<double> distances;
  double unserved = 0;
  std::optional<double> farthest_served;  // If the plan says whom it serves.

  StepTrips(const v1::Step& step, const Ruler& ruler, int t, const v1::StepSolution& plan) {
    if (plan.assignment().empty() && plan.shares().empty()) {
      distances = ruler.NearestOf(t, plan).distances;
      for (int j = 0; j < distances.size(); ++j)
        trips.emplace_back(distances[j], DemandOf(step, j));
      return;
    }
    distances.assign(step.clients_size(), 0);
    farthest_served = 0;
    // By facility, after those of nobody. In a graph, one search finds all distances of each.
    std::vector<std::vector<int>> clients(plan.facilities_size() + 1);
    std::vector<std::vector<double>> demands(clients.size());
    const auto add = [&](int j, const Portion& portion) {
      clients[portion.facility + 1].push_back(j);
      demands[portion.facility + 1].push_back(portion.demand);
    };
    for (const int j : ruler.plain().steps[t].absent_clients) distances[j] = NAN;
    const auto portions =
        plan.shares().empty() ? std::vector<std::vector<Portion>>() : PortionsIn(step, plan);
    for (int j = 0; j < step.clients_size(); ++j) {
      if (portions.empty() && !std::isnan(distances[j]))
        add(j, {plan.assignment(j), DemandOf(step, j)});
      for (size_t p = 0; !portions.empty() && p < portions[j].size(); ++p) add(j, portions[j][p]);
    }
    unserved = std::reduce(demands[0].begin(), demands[0].end());
    for (int f = -1; f < plan.facilities_size(); ++f) {
      const std::vector<int>& own = clients[f + 1];
      if (own.empty()) continue;
      std::vector<double> lengths;
      if (f < 0) {
        lengths = ruler.NearestOf(t, plan, own).distances;
      } else {
        const int site = plan.facilities(f);
        ServiceTable(ruler.distances(), ruler.plain().steps[t], {&site, 1}, own, lengths);
      }
      for (size_t i = 0; i < own.size(); ++i) {
        const double part = demands[f + 1][i];
        const double whole = DemandOf(step, own[i]);
        trips.emplace_back(lengths[i], part);
        if (f >= 0) farthest_served = std::max(*farthest_served, lengths[i]);
        if (part > 0 || whole == 0)
          distances[own[i]] += lengths[i] * (part < whole ? part / whole : 1);
      }
    }
  }
};

// The demand that finds no facility in reach and free.
double Missed(const v1::Step& step, const Ruler& ruler, int t, const v1::StepSolution& plan,
              const std::vector<double>& distances, double radius, double busy) {
  std::vector<double> chances(distances.size());
  if (busy > 0) {
    std::vector<int> clients(distances.size());
    std::iota(clients.begin(), clients.end(), 0);
    chances = MissChances(ruler, t, plan, clients, radius, busy);
  }
  double missed = 0;
  for (int j = 0; j < chances.size(); ++j)
    missed += DemandOf(step, j) * (distances[j] > radius ? 1 : chances[j]);
  return missed;
}

}  // namespace

Reaches Gauge::Measure(const v1::Instance& rows, const Ruler& ruler,
                       const v1::Solution& plan) const {
  Trips all;
  Reaches reaches{.steps = std::vector(problem_.steps_size(), Summarise(all, within_))};
  const std::optional<double> radius = RadiusOf(problem_);
  double missed = 0;
  for (int t = 0; t < rows.steps_size(); ++t) {
    const int own = StepOf(t);
    StepTrips found(rows.steps(t), ruler, t, plan.steps(t));
    Reach& reach = reaches.steps[own] = Summarise(found.trips, within_);
    all.insert(all.end(), found.trips.begin(), found.trips.end());
    reaches.unserved += found.unserved;
    reaches.radius = std::max(reaches.radius, found.farthest_served.value_or(FarthestBut(
                                                  found.trips, MostOutliers(problem_, own))));
    if (radius) {
      const double here = Missed(rows.steps(t), ruler, t, plan.steps(t), found.distances, *radius,
                                 BusyIn(problem_, own));
      reach.reached = 1 - here / reach.demand;
      missed += here;
    }
    reaches.distances.push_back(std::move(found.distances));
  }
  reaches.all = Summarise(all, within_);
  reaches.quantiles = Quantiles(all, reaches.all.demand, Reaches::kQuantiles);
  if (radius) reaches.all.reached = 1 - missed / reaches.all.demand;
  return reaches;
}

}  // namespace relocus::io
