#include "solvers/engines/k_median/ordered/ranks.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/model/problem.h"

namespace relocus::k_median {
namespace {

constexpr int kMostTiers = 64;

std::vector<Profile::Trip> TripsOf(const Distances& distances, const Step& step,
                                   const StepSolution& plan) {
  std::vector<std::vector<int>> clients(plan.facilities.size());
  for (int j = 0; j < plan.assignment.size(); ++j) clients[plan.assignment[j]].push_back(j);
  std::vector<Profile::Trip> trips;
  std::vector<double> lengths;
  for (size_t f = 0; f < clients.size(); ++f) {
    const int site = plan.facilities[f];
    ServiceTable(distances, step, {&site, 1}, clients[f], lengths);
    for (size_t c = 0; c < lengths.size(); ++c)
      trips.push_back({lengths[c], step.demand(clients[f][c]), clients[f][c]});
  }
  return trips;
}

}  // namespace

Profile::Profile(const Distances& distances, const Step& step, const StepSolution& plan)
    : Profile(TripsOf(distances, step, plan)) {}

Profile::Profile(std::vector<Trip> trips)
    : trips_(std::move(trips)), demand_before_{0}, cost_before_{0} {
  std::ranges::sort(trips_, {},
                    [](const Trip& trip) { return std::pair(-trip.distance, trip.client); });
  for (const Trip& trip : trips_) {
    demand_before_.push_back(demand_before_.back() + trip.demand);
    cost_before_.push_back(cost_before_.back() + trip.demand * trip.distance);
  }
}

double Profile::Threshold(double count) const {
  const size_t past = std::ranges::lower_bound(demand_before_, count) - demand_before_.begin();
  return past > trips_.size() ? 0 : trips_[std::max<size_t>(past, 1) - 1].distance;
}

double Profile::Top(double count) const {
  const size_t whole = std::ranges::upper_bound(demand_before_, count) - demand_before_.begin() - 1;
  return cost_before_[whole] +
         (whole < trips_.size() ? (count - demand_before_[whole]) * trips_[whole].distance : 0);
}

std::vector<double> Profile::Spread(std::span<const double> weights) const {
  std::vector<double> means(trips_.size());
  size_t rank = 0;
  double room = 1;
  for (const Trip& trip : trips_) {
    double total = 0;
    double left = trip.demand;
    for (; rank + 1 < weights.size() && left >= room; room = 1) {
      total += room * weights[rank++];
      left -= room;
    }
    room -= left;
    means[trip.client] = trip.demand > 0 ? (total + left * weights[rank]) / trip.demand : 0;
  }
  return means;
}

double Ranks::Cost(const Profile& profile) const {
  double cost = base * profile.Top(kInfinity);
  for (const auto [count, weight] : tiers) cost += weight * profile.Top(count);
  return cost;
}

Ranks Ranks::Merged(std::span<const double> counts) const {
  Ranks merged{demand, base};
  for (const double count : counts) merged.tiers.push_back({count, 0});
  size_t next = 0;
  for (const auto [count, weight] : tiers) {
    while (next < counts.size() && counts[next] < count) ++next;
    const double below = next > 0 ? counts[next - 1] : 0;
    const double above = next < counts.size() ? counts[next] : demand;
    (next < counts.size() ? merged.tiers[next].weight : merged.base) +=
        weight * ((count - below) / (above - below));
    if (next > 0) merged.tiers[next - 1].weight += weight * ((above - count) / (above - below));
  }
  std::erase_if(merged.tiers, [](const Tier& tier) { return tier.weight == 0; });
  return merged;
}

Ranks Ranks::Coarsened(const Profile& profile, int most, double loss) const {
  if (tiers.size() <= 1) return *this;
  const double wanted = Cost(profile) * (1 - loss);
  std::vector<double> counts;
  Ranks best;
  for (double best_cost = -1;
       counts.size() < std::min<size_t>(most, tiers.size()) && best_cost < wanted;) {
    const std::vector<double> before = counts;
    best_cost = -1;
    for (const Tier& tier : tiers) {
      if (std::ranges::binary_search(before, tier.count)) continue;
      std::vector<double> trial = before;
      trial.insert(std::ranges::lower_bound(trial, tier.count), tier.count);
      Ranks merged = Merged(trial);
      if (const double cost = merged.Cost(profile); cost > best_cost) {
        best_cost = cost;
        best = std::move(merged);
        counts = std::move(trial);
      }
    }
  }
  return best;
}

std::vector<Ranks> RanksOf(const Instance& instance, Stop& stop) {
  std::vector<Ranks> all(instance.steps.size());
  const StepValues& rank_weights = RankWeightsOf(instance.problem);
  for (size_t t = 0; t < all.size() && !rank_weights.empty(); ++t) {
    stop.Check();
    Ranks& ranks = all[t];
    const std::span<const double> weights = ValuesAt(rank_weights, t);
    for (size_t j = 0; j < instance.steps[t].clients.size(); ++j)
      ranks.demand += instance.steps[t].demand(j);
    size_t count = 1;
    for (; count < weights.size() && count < ranks.demand; ++count) {
      if (weights[count - 1] > weights[count])
        ranks.tiers.push_back({1.0 * count, weights[count - 1] - weights[count]});
    }
    ranks.base = weights[count - 1];
    if (ranks.tiers.size() <= kMostTiers) continue;
    // Evenly spaced on a logarithmic scale.
    const double ratio =
        std::pow(ranks.tiers.back().count / ranks.tiers[0].count, 1.0 / kMostTiers);
    std::vector<double> counts;
    for (const Tier& tier : ranks.tiers) {
      if (counts.empty() || tier.count >= ratio * counts.back() || &tier == &ranks.tiers.back())
        counts.push_back(tier.count);
    }
    ranks = ranks.Merged(counts);
  }
  return all;
}

}  // namespace relocus::k_median
