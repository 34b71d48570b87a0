#include "solvers/check/evaluate.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/base/visit.h"
#include "solvers/model/blame.h"
#include "solvers/model/problem.h"
#include "solvers/space/places.h"

namespace relocus {
namespace {

using absl::StrCat;

constexpr size_t kMaxViolations = 100;
// Under capacities, shares that miss a demand by no more than this part of it count as that demand.
constexpr double kSharesTolerance = 1e-6;
// The same for shares that fall short where the rest could be left unserved.
constexpr double kSummingError = 1e-12;

// Some demand, and how far it is from its facility.
struct Trip {
  double distance;
  double demand;
};

// Unit r of demand, counted from the farthest, weighs weights[r]; the last weight covers the rest.
double OrderedCost(std::vector<Trip> trips, std::span<const double> weights) {
  std::ranges::sort(trips, std::greater<>(), &Trip::distance);
  double cost = 0;
  size_t rank = 0;
  double room = 1;  // What is left of unit `rank`.
  for (auto [distance, demand] : trips) {
    while (demand > 0 && rank + 1 < weights.size()) {
      const double part = std::min(demand, room);
      cost += weights[rank] * part * distance;
      demand -= part;
      room -= part;
      if (room == 0) {
        ++rank;
        room = 1;
      }
    }
    cost += weights.back() * demand * distance;
  }
  return cost;
}

class Evaluator {
 public:
  Evaluator(const Instance& instance, const Distances& distances, const Solution& solution)
      : instance_(instance),
        distances_(distances),
        plan_(solution.steps),
        successors_(solution.successors),
        fleet_(FleetOf(instance.problem)),
        radius_(RadiusOf(instance.problem)),
        capacities_(CapacitiesOf(instance.problem)) {}

  Evaluation Run() && {
    if (plan_.size() != instance_.steps.size()) {
      Break({StrCat("the plan has ", plan_.size(), " steps, but the instance has ",
                    instance_.steps.size())});
      return std::move(result_);
    }
    bool well_formed = true;
    for (size_t t = 0; t < plan_.size(); ++t) well_formed &= CheckShape(t);
    if (!CheckSuccessors() || !well_formed) return std::move(result_);

    result_.steps.resize(plan_.size());
    for (size_t t = 0; t < plan_.size(); ++t) {
      result_.steps[t].facilities.resize(plan_[t].facilities.size());
      Serve(t);
      if (fleet_) Move(t);
      if (!fleet_ || capacities_ != nullptr) CheckDistinct(t);
      if (capacities_ != nullptr) CheckLimits(t);
      std::visit([&](const auto& problem) { Charge(problem, t); }, instance_.problem);
      Add(result_.steps[t].costs);
    }
    return std::move(result_);
  }

 private:
  void Break(Violation violation) {
    if (++result_.violation_count <= kMaxViolations) {
      result_.violations.push_back(std::move(violation));
    }
  }

  template <typename... Words>
  void BreakStep(size_t t, const Words&... words) {
    Break({StrCat(DescribeStep(instance_, t), " ", words...), t});
  }

  template <typename... Words>
  void BreakClient(size_t t, size_t j, const Words&... words) {
    Break({StrCat(DescribeClient(instance_, t, j), " ", words...),
           t,
           j,
           {},
           {static_cast<uint32_t>(j)}});
  }

  template <typename... Words>
  void BreakFacility(size_t t, size_t f, const Words&... words) {
    Break({StrCat("facility ", f, " in ", DescribeStep(instance_, t), " ", words...), t, {}, f});
  }

  bool CheckSuccessors() {
    if (!fleet_ || !fleet_->cyclic) {
      if (!successors_.empty())
        Break({"the plan has successors, which only a cyclic problem takes"});
      return successors_.empty();
    }
    std::vector<uint32_t> sorted = successors_;
    std::ranges::sort(sorted);
    if (sorted.size() == fleet_->k && sorted.back() < fleet_->k &&
        std::ranges::adjacent_find(sorted) == sorted.end())
      return true;
    Break({StrCat("the successors must name each of the ", fleet_->k, " facilities once")});
    return false;
  }

  void CheckDuty(size_t t) {
    const std::vector<uint32_t>& off_duty = plan_[t].off_duty;
    if (!fleet_) {
      if (!off_duty.empty())
        BreakStep(t, "has facilities off duty, which this problem does not allow");
    } else if (std::ranges::adjacent_find(off_duty, std::greater_equal<>()) != off_duty.end() ||
               (!off_duty.empty() && off_duty.back() >= fleet_->k)) {
      BreakStep(t, "has an off_duty that is not a rising list of the ", fleet_->k,
                " facilities that can move");
    } else if (fleet_->k - off_duty.size() != fleet_->on_duty(t)) {
      BreakStep(t, "has ", fleet_->k - off_duty.size(), " on duty instead of ", fleet_->on_duty(t));
    }
  }

  // Whether every length and index of the step is safe to use.
  bool CheckShape(size_t t) {
    const uint64_t before = result_.violation_count;
    const Step& step = instance_.steps[t];
    const auto& [facilities, assignment, shares, off_duty] = plan_[t];
    CheckDuty(t);
    if (fleet_ && facilities.size() != fleet_->k + fleet_->existing_points.size()) {
      BreakStep(t, "has ", facilities.size(), " facilities instead of ",
                fleet_->k + fleet_->existing_points.size());
    }
    for (size_t f = 0; f < facilities.size(); ++f) {
      if (facilities[f] >= step.sites().size()) {
        BreakFacility(t, f, "is at site ", facilities[f], ", but there are only ",
                      step.sites().size(), " sites");
      } else if (!step.has_site(facilities[f])) {
        BreakFacility(t, f, "is at site ", facilities[f], ", which is absent");
      }
    }
    if (SplitsDemand(instance_.problem)) {
      if (!assignment.empty()) BreakStep(t, "has an assignment, but split_demand takes shares");
      for (size_t s = 0; s < shares.size(); ++s) {
        const auto [client, facility, demand] = shares[s];
        if (client >= step.clients.size() || facility >= facilities.size()) {
          BreakStep(t, "has a share, number ", s, ", whose client or facility is out of range");
        } else if (!std::isfinite(demand) || demand < 0) {
          BreakClient(t, client, "has a share of ", demand, ", which is not an amount of demand");
        } else if (capacities_ == nullptr && demand != std::floor(demand)) {
          BreakClient(t, client, "has a share of ", demand, ", which is not a whole number");
        }
      }
    } else if (!shares.empty()) {
      BreakStep(t, "has shares, which only split_demand takes");
    } else if (assignment.size() != step.clients.size()) {
      BreakStep(t, "has ", assignment.size(), " assignments for ", step.clients.size(), " clients");
    } else {
      for (size_t j = 0; j < assignment.size(); ++j) {
        if (assignment[j] < kOutlier || assignment[j] >= std::ssize(facilities)) {
          BreakClient(t, j, "is assigned to facility ", assignment[j], ", which does not exist");
        }
      }
    }
    return result_.violation_count == before;
  }

  std::vector<Share> SplitShares(size_t t) {
    const Step& step = instance_.steps[t];
    const double unserved_cost = UnservedCost(instance_.problem);
    const double tolerance = capacities_ != nullptr ? kSharesTolerance : 0;
    std::vector<Share> shares = plan_[t].shares;
    if (capacities_ != nullptr) std::erase_if(shares, [](const Share& s) { return s.demand == 0; });
    std::vector<double> served(step.clients.size());
    for (const auto [j, facility, demand] : shares) {
      served[j] += demand;
      if (!plan_[t].works(facility))
        BreakClient(t, j, "has a share at facility ", facility, ", which is off duty");
    }
    for (size_t j = 0; j < served.size(); ++j) {
      const double left = step.demand(j) - served[j];
      if (!step.has_client(j)) {
        if (served[j] > 0) BreakClient(t, j, "is absent, so it can have no share");
      } else if (unserved_cost < kInfinity && left > kSummingError * step.demand(j)) {
        result_.steps[t].costs.unserved += unserved_cost * left;
        served[j] = step.demand(j);
      } else if (std::abs(left) > tolerance * step.demand(j)) {
        BreakClient(t, j, "has shares of ", DescribeAmount(served[j]), " for a demand of ",
                    DescribeAmount(step.demand(j)));
      }
    }
    // What the tolerance lets pass must not make a plan cheaper than a bound.
    for (Share& share : shares) {
      if (share.demand > 0) share.demand *= step.demand(share.client) / served[share.client];
    }
    return shares;
  }

  // Who is served where, after checking that everybody who must be served is.
  std::vector<Share> Shares(size_t t) {
    if (SplitsDemand(instance_.problem)) return SplitShares(t);
    const Step& step = instance_.steps[t];
    const uint32_t allowed = MaxOutliers(instance_.problem, t);
    const double unserved_cost = UnservedCost(instance_.problem);
    std::vector<Share> shares;
    shares.reserve(step.clients.size());
    for (uint32_t j = 0; j < step.clients.size(); ++j) {
      const int32_t facility = plan_[t].assignment[j];
      if (!step.has_client(j)) {
        if (facility != kOutlier) BreakClient(t, j, "is absent, so its assignment must be -1");
      } else if (facility != kOutlier) {
        if (!plan_[t].works(facility))
          BreakClient(t, j, "is assigned to facility ", facility, ", which is off duty");
        shares.push_back({j, static_cast<uint32_t>(facility), step.demand(j)});
      } else if (unserved_cost < kInfinity) {
        result_.steps[t].costs.unserved += unserved_cost * step.demand(j);
      } else if (allowed == 0 && !radius_) {
        BreakClient(t, j, "is not served");
      }
    }
    const size_t outliers = step.clients.size() - shares.size();
    if (allowed > 0 && outliers > allowed) {
      BreakStep(t, "has ", outliers, " outliers, but the limit is ", allowed);
    }
    return shares;
  }

  // Fills trips_, and each facility's demand, size, load and radius.
  void Serve(size_t t) {
    std::vector<FacilitySummary>& summaries = result_.steps[t].facilities;
    std::vector<std::vector<int>> clients(summaries.size());
    std::vector<std::vector<double>> demands(summaries.size());
    for (const Share& share : Shares(t)) {
      clients[share.facility].push_back(share.client);
      demands[share.facility].push_back(share.demand);
      if (capacities_ == nullptr) continue;
      const Step& step = instance_.steps[t];
      const double part = capacities_->split_demand ? share.demand / step.demand(share.client) : 1;
      summaries[share.facility].size += part * step.size(share.client);
    }
    trips_.clear();
    std::vector<double> lengths;
    for (size_t f = 0; f < summaries.size(); ++f) {
      const int site = plan_[t].facilities[f];
      ServiceTable(distances_, instance_.steps[t], {&site, 1}, clients[f], lengths);
      for (size_t c = 0; c < lengths.size(); ++c) {
        if (lengths[c] == kInfinity) {
          BreakClient(t, clients[f][c], "has ", NoWay(instance_, StrCat("facility ", f)));
          continue;
        }
        if (radius_ && lengths[c] > *radius_) {
          BreakClient(t, clients[f][c], "is ", lengths[c], " from facility ", f,
                      ", but the radius is ", *radius_);
        }
        trips_.push_back({lengths[c], demands[f][c]});
        summaries[f].demand += demands[f][c];
        summaries[f].load += demands[f][c] * lengths[c];
        if (!summaries[f].farthest_client || lengths[c] > summaries[f].radius) {
          summaries[f].radius = lengths[c];
          summaries[f].farthest_client = clients[f][c];
        }
      }
    }
  }

  Point PointOf(size_t t, size_t f) const {
    return instance_.steps[t].sites()[plan_[t].facilities[f]];
  }

  void Move(size_t t) {
    for (size_t e = 0; e < fleet_->existing_points.size(); ++e) {
      if (PointOf(t, fleet_->k + e) != fleet_->existing_points[e]) {
        BreakFacility(t, fleet_->k + e, "exists already, and must stay at ",
                      DescribePoint(instance_, fleet_->existing_points[e]));
      }
    }
    const bool wraps = t == 0 && fleet_->cyclic;
    const bool starts = t == 0 && !wraps;
    if (starts && fleet_->initial_points.empty()) return;
    const size_t before = (t == 0 ? plan_.size() : t) - 1;
    std::optional<size_t> comes_on;
    bool goes_off = false;
    for (size_t f = 0; f < fleet_->k; ++f) {
      const size_t next = wraps ? successors_[f] : f;
      const bool worked = starts || plan_[before].works(f);
      const bool works = plan_[t].works(next);
      if (worked && works) Drive(starts ? fleet_->initial_points[f] : PointOf(before, f), t, next);
      if (works && !worked) comes_on = next;
      goes_off = goes_off || (worked && !works);
    }
    if (comes_on && goes_off) BreakFacility(t, *comes_on, "comes on duty as another goes off");
  }

  void Drive(Point from, size_t t, size_t f) {
    const double moved = distances_.Between(from, PointOf(t, f));
    if (moved == kInfinity) {
      return BreakFacility(t, f, "has no way from ", DescribePoint(instance_, from), " to ",
                           DescribePoint(instance_, PointOf(t, f)));
    }
    if (!fleet_->Allows(moved))
      BreakFacility(t, f, "moves ", moved, ", but the limit is ", fleet_->max_move);
    result_.steps[t].facilities[f].moved = moved;
    result_.steps[t].costs.movement += fleet_->movement_weight(f) * moved;
  }

  void CheckDistinct(size_t t) {
    std::vector<bool> open(instance_.steps[t].sites().size());
    for (size_t f = 0; f < plan_[t].facilities.size(); ++f) {
      const uint32_t site = plan_[t].facilities[f];
      if (!plan_[t].works(f)) continue;
      if (open[site] && fleet_) {
        BreakFacility(t, f, "shares ", DescribePoint(instance_, PointOf(t, f)),
                      " with another, but under capacities a site holds one");
      } else if (open[site]) {
        BreakFacility(t, f, "opens site ", site, " a second time");
      }
      open[site] = true;
    }
  }

  void CheckLimits(size_t t) {
    for (size_t f = 0; f < plan_[t].facilities.size(); ++f) {
      const Room room = capacities_->At(plan_[t].facilities[f]);
      const double size = result_.steps[t].facilities[f].size;
      if (!plan_[t].works(f) || room.Holds(size)) continue;
      const bool over = size > room.ceiling();
      BreakFacility(t, f, "holds ", DescribeAmount(size), " at ",
                    DescribePoint(instance_, PointOf(t, f)),
                    over ? ", but its capacity is " : ", but its minimum is ",
                    DescribeAmount(over ? room.most : room.least));
    }
  }

  void CheckAtMost(uint32_t k, size_t t) {
    const size_t open = plan_[t].facilities.size();
    if (open > k) BreakStep(t, "opens ", open, " sites, but k is ", k);
  }

  void CheckMinimums(const LowerBounded& problem, size_t t) {
    CheckAtMost(problem.k, t);
    for (size_t f = 0; f < plan_[t].facilities.size(); ++f) {
      const uint32_t least = Pick(problem.min_clients, plan_[t].facilities[f]);
      const double served = result_.steps[t].facilities[f].demand;
      if (served < least) {
        BreakFacility(t, f, "serves ", served, " clients, but its minimum is ", least);
      }
    }
  }

  void ChargeSum(double FacilitySummary::*part, size_t t) {
    StepSummary& summary = result_.steps[t];
    for (const FacilitySummary& f : summary.facilities) summary.costs.service += f.*part;
  }

  void ChargeLargest(double FacilitySummary::*part, size_t t) {
    StepSummary& summary = result_.steps[t];
    for (const FacilitySummary& f : summary.facilities) {
      summary.costs.service = std::max(summary.costs.service, f.*part);
    }
  }

  void ChargeSwitching(const StepValues& opening_costs, double switching_cost, bool open_once,
                       size_t t) {
    Costs& costs = result_.steps[t].costs;
    paid_.resize(instance_.steps[t].sites().size());
    for (const uint32_t site : plan_[t].facilities) {
      if (!paid_[site]) costs.opening += Pick(ValuesAt(opening_costs, t), site);
      paid_[site] = open_once;
    }
    for (size_t j = 0; j < plan_[t].assignment.size() && t > 0; ++j) {
      const int32_t before = plan_[t - 1].assignment[j];
      const int32_t now = plan_[t].assignment[j];
      if (before == kOutlier || now == kOutlier) continue;
      if (plan_[t - 1].facilities[before] != plan_[t].facilities[now]) {
        costs.switching += switching_cost;
      }
    }
  }

  // The clients of the step that have a facility, or those that have none.
  std::vector<int> ClientsOf(size_t t, bool assigned) const {
    std::vector<int> clients;
    for (int j = 0; j < plan_[t].assignment.size(); ++j) {
      if ((plan_[t].assignment[j] != kOutlier) == assigned) clients.push_back(j);
    }
    return clients;
  }

  // The demand that has no facility, after checking that none is in its reach.
  double OutOfReach(size_t t) {
    const Step& step = instance_.steps[t];
    const std::vector<int> clients = ClientsOf(t, /*assigned=*/false);
    const std::vector<int> counts = CountInReach(distances_, step, plan_[t], *radius_, clients);
    double demand = 0;
    for (size_t c = 0; c < clients.size(); ++c) {
      if (counts[c] > 0) BreakClient(t, clients[c], "has a facility in reach, but is not assigned");
      demand += step.demand(clients[c]);
    }
    return demand;
  }

  void Charge(const DynamicCoverage& problem, size_t t) {
    Costs& costs = result_.steps[t].costs;
    costs.unserved = OutOfReach(t);
    const double busy = Pick(problem.busy, t);
    if (busy == 0) return;
    const Step& step = instance_.steps[t];
    const std::vector<int> clients = ClientsOf(t, /*assigned=*/true);
    const std::vector<int> counts = CountInReach(distances_, step, plan_[t], *radius_, clients);
    std::vector<double> powers = {1};
    for (size_t c = 0; c < clients.size(); ++c) {
      while (powers.size() <= counts[c]) powers.push_back(powers.back() * busy);
      costs.service += step.demand(clients[c]) * powers[counts[c]];
    }
  }

  void Charge(const FewestSites& problem, size_t t) {
    const Step& step = instance_.steps[t];
    std::vector<bool> open(step.sites().size());
    for (const uint32_t site : plan_[t].facilities) {
      result_.steps[t].costs.opening += Pick(problem.opening_costs, site, 1.0);
      open[site] = true;
    }
    for (const uint32_t site : problem.required_sites) {
      if (!open[site]) BreakStep(t, "does not open site ", site, ", which is required");
    }
    if (!problem.share) {
      for (const int j : ClientsOf(t, /*assigned=*/false)) BreakClient(t, j, "is not served");
      return;
    }
    OutOfReach(t);
    double reached = 0;
    for (const int j : ClientsOf(t, /*assigned=*/true)) reached += step.demand(j);
    const double needed = *problem.share * step.total_demand();
    if (reached < needed * (1 - kShareTolerance))
      BreakStep(t, "reaches a demand of ", reached, ", but the share asks for ", needed);
  }

  void Charge(const DynamicKMedian& problem, size_t t) {
    if (problem.rank_weights.empty()) return ChargeSum(&FacilitySummary::load, t);
    result_.steps[t].costs.service = OrderedCost(trips_, ValuesAt(problem.rank_weights, t));
  }

  void Charge(const DynamicKSupplier& /*problem*/, size_t t) {
    ChargeLargest(&FacilitySummary::radius, t);
  }

  void Charge(const DynamicFacilityLocation& problem, size_t t) {
    ChargeSum(&FacilitySummary::load, t);
    ChargeSwitching(problem.opening_costs, problem.switching_cost, problem.open_once, t);
  }

  void Charge(const DynamicSumOfRadii& problem, size_t t) {
    ChargeSum(&FacilitySummary::radius, t);
    ChargeSwitching(problem.opening_costs, problem.switching_cost, /*open_once=*/false, t);
  }

  void Charge(const MobileFacilityLocation& /*problem*/, size_t t) {
    ChargeSum(&FacilitySummary::load, t);
  }

  void Charge(const MinLoad& problem, size_t t) {
    CheckAtMost(problem.k, t);
    ChargeLargest(&FacilitySummary::load, t);
  }

  void Charge(const LowerBoundedKSupplier& problem, size_t t) {
    CheckMinimums(problem, t);
    ChargeLargest(&FacilitySummary::radius, t);
  }

  void Charge(const LowerBoundedSumOfRadii& problem, size_t t) {
    CheckMinimums(problem, t);
    ChargeSum(&FacilitySummary::radius, t);
  }

  void Add(const Costs& step) {
    Costs& total = result_.costs;
    const bool worst_step = Visit<bool>(
        instance_.problem, [](const DynamicKSupplier& /*p*/) { return true; },
        [](const OneOf<DynamicKMedian, DynamicFacilityLocation, DynamicSumOfRadii,
                       MobileFacilityLocation, MinLoad, LowerBoundedKSupplier,
                       LowerBoundedSumOfRadii, DynamicCoverage, FewestSites> auto& /*p*/) {
          return false;
        });
    total.service =
        worst_step ? std::max(total.service, step.service) : total.service + step.service;
    total.movement += step.movement;
    total.opening += step.opening;
    total.switching += step.switching;
    total.unserved += step.unserved;
  }

  const Instance& instance_;
  const Distances& distances_;
  const std::vector<StepSolution>& plan_;
  const std::vector<uint32_t>& successors_;
  const std::optional<Fleet> fleet_;
  const std::optional<double> radius_;
  const Capacities* const capacities_;
  Evaluation result_;
  std::vector<Trip> trips_;  // Of the step at hand.
  std::vector<bool> paid_;   // Sites that open_once has paid for.
};

}  // namespace

Evaluation Evaluate(const Instance& instance, const Distances& distances,
                    const Solution& solution) {
  return Evaluator(instance, distances, solution).Run();
}

}  // namespace relocus
