#include "solvers/engines/covering/travel.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <random>

#include "solvers/base/uniform.h"
#include "solvers/engines/covering/trips.h"
#include "solvers/engines/k_median/k_median.h"
#include "solvers/model/problem.h"
#include "solvers/space/pairing.h"

namespace relocus::covering {
namespace {

constexpr int kMostPasses = 6;
// A pass tries about so many sites for each stay, and at least the second number.
constexpr size_t kTriesPerPass = 4000;
constexpr size_t kLeastTries = 16;

// A facility, in the steps from `begin` up to `end`.
struct Stay {
  int facility = 0;
  int begin = 0;
  int end = 0;
};

class Pass {
 public:
  Pass(const Instance& instance, const Distances& distances, std::span<const StepReach> steps,
       Solution& plan, std::mt19937_64& random, Stop& stop)
      : instance_(instance),
        distances_(distances),
        steps_(steps),
        plan_(plan),
        random_(random),
        stop_(stop),
        fleet_(FleetOf(instance.problem)),
        fewest_(std::get_if<FewestSites>(&instance.problem)),
        trips_(steps.size()) {
    double demand = 0;
    for (size_t t = 0; t < steps.size(); ++t) {
      stop.Check();
      std::vector<int> sites;
      for (int f = 0; f < plan.steps[t].facilities.size(); ++f) {
        if (plan.steps[t].works(f)) sites.push_back(Site(t, f));
      }
      counts_.push_back(steps[t].reach.Count(sites));
      posts_ += sites.size();
      demand += instance.steps[t].total_demand();
    }
    move_price_ = demand / posts_;
  }

  // Whether any facility went elsewhere.
  bool Run() && {
    bool changed = false;
    for (int f = 0; f < (fleet_ ? fleet_->k : plan_.steps[0].facilities.size()); ++f) {
      if (fewest_ != nullptr && std::ranges::binary_search(fewest_->required_sites, Site(0, f)))
        continue;
      for (int begin = 0, end = 1; begin < steps_.size(); begin = end++) {
        if (!plan_.steps[begin].works(f)) continue;
        while (end < steps_.size() && plan_.steps[end].works(f) && Site(end, f) == Site(begin, f) &&
               instance_.steps[end].site_list == instance_.steps[begin].site_list)
          ++end;
        changed |= Improve({f, begin, end});
      }
    }
    return changed;
  }

 private:
  uint32_t Site(int t, int f) const { return plan_.steps[t].facilities[f]; }

  // The groups that would be worse covered without the facility.
  std::vector<covering::Run> Dependants(int t, int f) const {
    const bool everyone = fewest_ != nullptr && !fewest_->share;
    const bool busy = fleet_ && Pick(std::get<DynamicCoverage>(instance_.problem).busy, t) > 0;
    std::vector<covering::Run> runs;
    steps_[t].reach.ForEachGroup(Site(t, f), [&](int g) {
      if ((busy || counts_[t][g] == 1) && (everyone || steps_[t].demands[g] > 0))
        Append({g, g + 1}, runs);
    });
    return runs;
  }

  // The length of the moves to, within and from a stay at this site. Infinite if one is illegal.
  double Moves(const Stay& stay, int site) const {
    if (!fleet_) return 0;
    const auto [f, begin, end] = stay;
    const int last = steps_.size() - 1;
    const Point here = instance_.steps[begin].sites()[site];
    const auto point = [&](int t, int other) -> std::optional<Point> {
      if (!plan_.steps[t].works(other)) return std::nullopt;
      return other == stay.facility && t >= stay.begin && t < stay.end
                 ? here
                 : instance_.steps[t].sites()[Site(t, other)];
    };
    const auto length = [&](std::optional<Point> from, std::optional<Point> to) {
      const double distance = from && to ? distances_.Between(*from, *to) : 0;
      return fleet_->Allows(distance) ? distance : kInfinity;
    };
    double sum = end - begin > 1 ? (end - begin - 1) * length(here, here) : 0;
    if (begin > 0) sum += length(point(begin - 1, f), here);
    if (end <= last) sum += length(here, point(end, f));
    if (begin == 0 && !fleet_->initial_points.empty())
      sum += length(fleet_->initial_points[f], here);
    if (!fleet_->cyclic) return sum;
    const std::vector<uint32_t>& successors = plan_.successors;
    if (begin == 0)
      sum += length(point(last, std::ranges::find(successors, f) - successors.begin()), here);
    if (end > last && (begin > 0 || successors[f] != f))
      sum += length(here, point(0, successors[f]));
    return sum;
  }

  // The other sites at which the stay is no worse for the objective.
  std::vector<int> Alternatives(const Stay& stay) const {
    const int now = Site(stay.begin, stay.facility);
    std::vector<int> sites = Numbers(instance_.steps[stay.begin].sites().size());
    sites.erase(sites.begin() + now);
    for (int t = stay.begin; t < stay.end && !sites.empty(); ++t) {
      stop_.Check();
      const std::vector<covering::Run> needed = Dependants(t, stay.facility);
      std::erase_if(sites, [&](int site) { return !steps_[t].reach.Covers(site, needed); });
    }
    if (sites.empty()) return sites;
    if (fewest_ != nullptr) {
      std::erase_if(sites, [&](int site) {
        return Pick(fewest_->opening_costs, site) > Pick(fewest_->opening_costs, now) ||
               std::ranges::count(plan_.steps[0].facilities, site) > 0;
      });
    } else {
      const double most =
          fleet_->movement_weight(0) > 0 ? Moves(stay, now) : std::numeric_limits<double>::max();
      std::erase_if(sites, [&](int site) { return Moves(stay, site) > most; });
    }
    return sites;
  }

  double Worth(const Stay& stay, int site) {
    double worth = -move_price_ * Moves(stay, site);
    for (int t = stay.begin; t < stay.end; ++t) {
      stop_.Check();
      if (!trips_[t]) trips_[t].emplace(instance_.steps[t], distances_, plan_.steps[t], stop_);
      worth += trips_[t]->Saving(stay.facility, site);
    }
    return worth;
  }

  bool Improve(const Stay& stay) {
    std::vector<int> sites = Alternatives(stay);
    if (sites.empty()) return false;
    Shuffle(sites, random_);
    sites.resize(std::min(sites.size(), std::max(kTriesPerPass / posts_, kLeastTries)));
    const int now = Site(stay.begin, stay.facility);
    std::pair<double, int> best = {Worth(stay, now), now};
    for (const int site : sites) {
      if (const double worth = Worth(stay, site); worth > best.first + 1e-12 * std::abs(worth))
        best = {worth, site};
    }
    if (best.second == now) return false;
    for (int t = stay.begin; t < stay.end; ++t) {
      steps_[t].reach.ForEachGroup(now, [&](int g) { --counts_[t][g]; });
      steps_[t].reach.ForEachGroup(best.second, [&](int g) { ++counts_[t][g]; });
      plan_.steps[t].facilities[stay.facility] = best.second;
    }
    for (int t = stay.begin; t < stay.end; ++t) trips_[t]->Move(stay.facility, best.second);
    return true;
  }

  const Instance& instance_;
  const Distances& distances_;
  const std::span<const StepReach> steps_;
  Solution& plan_;
  std::mt19937_64& random_;
  Stop& stop_;
  const std::optional<Fleet> fleet_;
  const FewestSites* const fewest_;
  std::vector<std::vector<int>> counts_;  // By step and group: the facilities in reach.
  std::vector<std::optional<Trips>> trips_;
  size_t posts_ = 0;  // The facilities on duty, over all steps.
  double move_price_ = 0;
};

}  // namespace

void ShortenTravel(const Instance& instance, const Distances& distances,
                   std::span<const StepReach> steps, Solution& plan, Stop& stop) {
  const std::optional<Fleet> fleet = FleetOf(instance.problem);
  const bool free_moves = fleet && !k_median::MovesMatter(instance, *fleet, distances);
  std::mt19937_64 random;
  for (int pass = 0;
       pass < kMostPasses && Pass(instance, distances, steps, plan, random, stop).Run(); ++pass) {
    if (!free_moves) continue;
    std::vector<std::vector<int>> posts;
    for (const StepSolution& step : plan.steps) {
      std::vector<int>& sites = posts.emplace_back();
      for (const int f : OnDuty(*fleet, step)) sites.push_back(step.facilities[f]);
    }
    plan = LineUp(instance, distances, posts, stop);
  }
}

}  // namespace relocus::covering
