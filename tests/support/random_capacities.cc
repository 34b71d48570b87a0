#include "tests/support/random_capacities.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "tests/support/brute_force.h"
#include "tests/support/dice.h"
#include "tests/support/random_instances.h"

namespace relocus::test {
namespace {

constexpr std::string_view kMedian = "dynamic_k_median";

double Need(const Step& step) {
  double need = 0;
  for (size_t j = 0; j < step.clients.size(); ++j) need += step.has_client(j) ? step.size(j) : 0;
  return need;
}

void KeepFirstClients(Step& step, size_t count) {
  if (step.clients.size() <= count) return;
  step.clients.resize(count);
  if (!step.demands.empty()) step.demands.resize(count);
  if (!step.distances.empty()) step.distances.resize(count * step.sites().size());
}

// Turns a k-median instance of SmallKMedian into one with capacities.
class SmallLimiter {
 public:
  SmallLimiter(bool split, uint64_t seed)
      : dice_(seed ^ 0xCA9AC171E5), seed_(seed), instance_(SmallKMedian(seed)) {
    capacities_.split_demand = split;
    const int clients = dice_.Int(3, 7);
    for (Step& step : steps_) {
      KeepFirstClients(step, clients);
      if (split) std::ranges::replace(step.demands, 0.0, 1.0);
    }
  }

  Instance Median() && {
    if (own_limits_) EvenOutSites();
    auto& problem = std::get<DynamicKMedian>(instance_.problem);
    std::vector<Point>& existing = problem.existing_points;
    existing.erase(std::unique(existing.begin(), existing.end()), existing.end());
    // Most of the time, there is a site for each.
    for (const Step& step : steps_) {
      const int free = step.sites().size() - existing.size();
      if (!dice_.OneIn(10)) problem.k = std::clamp<int>(free, 1, problem.k);
    }
    if (!problem.initial_points.empty()) problem.initial_points.resize(problem.k);
    const int working = problem.k + existing.size();
    if (dice_.OneIn(2)) instance_ = WithFleetRules(std::move(instance_), seed_);
    return Finish(working);
  }

  Instance Warehouses() && {
    steps_.resize(1);
    Step& step = steps_[0];
    if (step.clients.empty()) step = {.clients = {0}, .site_list = step.site_list};
    const int sites = step.sites().size();
    if (dice_.OneIn(3)) {
      step.absent_clients = Some(step.clients.size(), 4);
      step.absent_sites = Some(sites, 6);
    }
    const std::vector<std::vector<double>> table = ServiceDistances(instance_, 0);
    const double dearness = dice_.Of({0.1, 0.3, 1, 1, 3, 1e5});
    const auto fee = [&] {
      const double distance = AnyOf(AnyOf(table));
      return distance < kInfinity ? std::min(dearness * distance, 1e15) : 0;
    };
    DynamicFacilityLocation problem{.switching_cost = 1, .open_once = dice_.OneIn(4)};
    if (!dice_.OneIn(8)) problem.opening_costs = {dice_.List(dice_.OneIn(2) ? 1 : sites, fee)};
    instance_.problem = problem;
    return Finish(dice_.Int(1, std::min(sites, 4)));
  }

 private:
  template <typename Value>
  const Value& AnyOf(const std::vector<Value>& values) {
    return values[dice_.Int(0, values.size() - 1)];
  }

  template <typename Value>
  void Shuffle(std::vector<Value>& values) {
    for (int i = 1; i < values.size(); ++i) std::swap(values[i], values[dice_.Int(0, i)]);
  }

  std::vector<uint32_t> Some(int count, int one_in) {
    std::vector<uint32_t> some;
    for (int i = 0; i < count; ++i) {
      if (dice_.OneIn(one_in)) some.push_back(i);
    }
    return some;
  }

  // A limit for each site takes as many sites in every step. They may be other points.
  void EvenOutSites() {
    for (Step& step : steps_) {
      if (step.sites().size() == steps_[0].sites().size()) continue;
      std::vector<Point> sites = *steps_[0].site_list;
      Shuffle(sites);
      step.site_list = std::make_shared<std::vector<Point>>(sites);
      step.distances.clear();
    }
  }

  // Steps that have the same sizes in another order are all as tight as each other.
  void DrawSizes() {
    const double scale = dice_.Of({1, 1, 1, 1, 0.1, 1e-9, 1e9});
    const bool whole = !dice_.OneIn(3);
    const bool same = dice_.OneIn(2);
    for (size_t t = 0; t < steps_.size(); ++t) {
      std::vector<double>& sizes = steps_[t].sizes;
      sizes = dice_.List(steps_[t].clients.size(),
                         [&] { return scale * (whole ? dice_.Int(0, 5) : 5 * dice_.Real()); });
      if (t == 0 || !same || sizes.size() != steps_[0].sizes.size()) continue;
      sizes = steps_[0].sizes;
      Shuffle(sizes);
    }
  }

  // The limits are the loads of some assignment of this step, so they sum to just what it needs.
  void Plant(const Step& step, int working) {
    std::vector<int> order(step.sites().size());
    std::iota(order.begin(), order.end(), 0);
    Shuffle(order);
    if (const auto* const median = std::get_if<DynamicKMedian>(&instance_.problem)) {
      std::ranges::stable_partition(order, [&](int site) {
        return std::ranges::count(median->existing_points, step.sites()[site]) > 0;
      });
    }
    working = std::min<int>(working, order.size());
    std::vector<double> loads(order.size());
    for (size_t j = 0; j < step.clients.size(); ++j) {
      if (step.has_client(j)) loads[order[dice_.Int(0, working - 1)]] += step.size(j);
    }
    if (dice_.OneIn(2)) {
      for (size_t i = working; i < order.size(); ++i) loads[order[i]] = loads[order[i % working]];
    }
    const int kind = dice_.Int(0, 4);
    if (kind != 0) capacities_.most = loads;
    if (kind <= 1) capacities_.least = loads;
  }

  // Around even shares of the busiest and the quietest step.
  void Spread(double busiest, double quietest, int count) {
    const bool rounded = dice_.OneIn(2);
    if (!dice_.OneIn(6)) {
      capacities_.most = dice_.List(dice_.OneIn(5) ? 1 : count, [&] {
        if (dice_.OneIn(count > 1 ? 5 : 15)) return dice_.Of({0, kInfinity});
        const double most = busiest * dice_.Of({0.7, 1, 1, 1.1, 1.25, 1.5, 2});
        return rounded ? std::ceil(most) : most;
      });
    }
    if (capacities_.most.empty() ? !dice_.OneIn(8) : dice_.OneIn(2)) {
      capacities_.least = dice_.List(dice_.OneIn(5) ? 1 : count, [&] {
        if (count > 1 && dice_.OneIn(8)) return 3 * busiest;
        const double least = quietest * dice_.Of({0, 0.3, 0.5, 0.75, 0.9, 1, 1, 1.2});
        return rounded ? std::floor(least) : least;
      });
    }
  }

  Instance Finish(int working) {
    if (dice_.OneIn(2)) DrawSizes();
    const auto [quietest, busiest] = std::ranges::minmax_element(steps_, {}, Need);
    if (own_limits_ && dice_.OneIn(2)) {
      Plant(*busiest, working);
    } else {
      Spread(Need(*busiest) / working, Need(*quietest) / working,
             own_limits_ ? steps_[0].sites().size() : 1);
    }
    CapacitiesIn(instance_) = capacities_;
    if (dice_.OneIn(4)) return WithPairs(std::move(instance_), seed_).sparse;
    return std::move(instance_);
  }

  Dice dice_;
  const uint64_t seed_;
  const bool own_limits_ = dice_.OneIn(2);
  Instance instance_;
  std::vector<Step>& steps_ = instance_.steps;
  Capacities capacities_;
};

}  // namespace

Instance SmallCapacitated(std::string_view problem, bool split, uint64_t seed) {
  return problem == kMedian ? SmallLimiter(split, seed).Median()
                            : SmallLimiter(split, seed).Warehouses();
}

Instance RaggedCapacitated(std::string_view problem, bool split, uint64_t seed) {
  constexpr int kPoints = 8;
  constexpr int kWorking = 3;
  Dice dice(~seed);
  const bool median = problem == kMedian;
  Instance instance = RaggedKMedian(seed, kPoints, median ? dice.Int(1, 3) : 1, kWorking);
  if (!median) {
    instance.problem = DynamicFacilityLocation{{dice.List(kPoints, [&] { return dice.Real(); })}};
  } else if (dice.OneIn(3)) {
    instance = WithFleetRules(std::move(instance), seed);
  }
  std::vector<double> shares;
  for (Step& step : instance.steps) {
    step.sizes = dice.List(kPoints, [&]() -> double { return dice.Int(3, 12); });
    shares.push_back(Need(step) / kWorking);
  }
  Capacities& capacities = CapacitiesIn(instance).emplace(Capacities{.split_demand = split});
  capacities.most = dice.List(dice.OneIn(2) ? 1 : kPoints,
                              [&] { return std::ceil(std::ranges::max(shares)) + dice.Int(0, 2); });
  if (dice.OneIn(2)) capacities.least = {std::floor(std::ranges::min(shares)) - dice.Int(0, 3)};
  return instance;
}

Instance CityCapacitated(std::string_view problem, bool split, int points, int sites, int k) {
  Instance instance = CityKMedian(1, points, sites, problem == kMedian ? 3 : 1, k);
  const auto [quietest, busiest] = std::ranges::minmax_element(instance.steps, {}, Need);
  if (problem != kMedian) instance.problem = DynamicFacilityLocation{{{10 * Need(*busiest) / k}}};
  CapacitiesIn(instance) = Capacities{
      {std::ceil(1.05 * Need(*busiest) / k)}, {std::floor(0.9 * Need(*quietest) / k)}, split};
  return instance;
}

std::optional<Capacities>& CapacitiesIn(Instance& instance) {
  if (auto* const median = std::get_if<DynamicKMedian>(&instance.problem))
    return median->capacities;
  return std::get<DynamicFacilityLocation>(instance.problem).capacities;
}

Instance WithoutCapacities(Instance instance) {
  CapacitiesIn(instance).reset();
  for (Step& step : instance.steps) step.sizes.clear();
  return instance;
}

}  // namespace relocus::test
