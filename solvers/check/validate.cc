#include "solvers/check/validate.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "solvers/base/status.h"
#include "solvers/model/problem.h"

namespace relocus {
namespace {

using absl::OkStatus;
using absl::Status;
using absl::StrCat;

template <typename... Words>
Status Invalid(const std::string& field, const Words&... words) {
  return absl::InvalidArgumentError(StrCat(field, ": ", words...));
}

std::string At(const std::string& field, size_t index) { return StrCat(field, "[", index, "]"); }

struct Range {
  double low = 0;
  double high = kMaxMagnitude;
  bool or_infinity = false;
  bool or_zero = false;

  bool Holds(double value) const {
    return (value >= low && value <= high) || (or_infinity && value == kInfinity) ||
           (or_zero && value == 0);
  }
};
constexpr Range kAmount;
constexpr Range kDistance{.or_infinity = true};
constexpr Range kCoordinate{.low = -kMaxMagnitude};

Status CheckNumber(const std::string& field, double value, Range range) {
  if (range.Holds(value)) return OkStatus();
  return Invalid(field, "must be ", range.or_zero ? "0, or " : "", "a number from ", range.low,
                 " to ", range.high, range.or_infinity ? ", or Infinity" : "", ", but is ", value);
}

Status CheckNumbers(const std::string& field, std::span<const double> values, Range range) {
  for (size_t i = 0; i < values.size(); ++i) {
    if (!range.Holds(values[i])) return CheckNumber(At(field, i), values[i], range);
  }
  return OkStatus();
}

Status CheckPoints(const std::string& field, Points points, uint64_t point_count) {
  for (size_t i = 0; i < points.size(); ++i) {
    if (points[i] >= point_count) {
      return Invalid(At(field, i), "point ", points[i], " is out of range: the space has ",
                     point_count, " points, numbered from 0");
    }
  }
  return OkStatus();
}

Status CheckLength(const std::string& field, size_t length, uint64_t wanted, const char* per) {
  if (length == wanted) return OkStatus();
  return Invalid(field, "has ", length, " entries, but needs one per ", per, " (", wanted, ")");
}

Status CheckNoneOrEach(const std::string& field, size_t length, uint64_t wanted, const char* per) {
  return length == 0 ? OkStatus() : CheckLength(field, length, wanted, per);
}

Status CheckOneOrEach(const std::string& field, size_t length, uint64_t wanted, const char* per) {
  if (length <= 1 || length == wanted) return OkStatus();
  return Invalid(field, "has ", length, " entries, but needs one for all, or one per ", per, " (",
                 wanted, ")");
}

Status OutOfList(const std::string& field, uint64_t position, size_t count) {
  return Invalid(field, "position ", position, " is out of range: the list has ", count,
                 " entries, numbered from 0");
}

Status CheckRising(const std::string& field, std::span<const uint32_t> positions, size_t count) {
  for (size_t a = 0; a < positions.size(); ++a) {
    if (positions[a] >= count) return OutOfList(At(field, a), positions[a], count);
    if (a > 0 && positions[a] <= positions[a - 1])
      return Invalid(At(field, a), "must be above the entry before it");
  }
  return OkStatus();
}

Status CheckPairs(const std::string& field, const Step& step) {
  if (!step.distances.empty()) return Invalid(field, "stands in place of distances: give only one");
  if (!step.pairs->flaw()) return OkStatus();
  const auto [kind, entry, value] = *step.pairs->flaw();
  const char* const per = "entry of clients";
  switch (kind) {
    case Pairs::Flaw::kSiteCount:
      return CheckLength(field + ".sites", value, entry, per);
    case Pairs::Flaw::kDistanceCount:
      return CheckLength(field + ".distances", value, entry, per);
    case Pairs::Flaw::kClient:
      return OutOfList(At(field + ".clients", entry), value, step.clients.size());
    case Pairs::Flaw::kSite:
      return OutOfList(At(field + ".sites", entry), value, step.sites().size());
    case Pairs::Flaw::kDistance:
      return CheckNumber(At(field + ".distances", entry), value, kDistance);
    case Pairs::Flaw::kRepeat:
      break;
  }
  return Invalid(At(field + ".sites", entry), "repeats the client and the site of entry ",
                 static_cast<size_t>(value));
}

class Validator {
 public:
  explicit Validator(const Instance& instance)
      : instance_(instance),
        steps_(instance.steps),
        capacities_(CapacitiesOf(instance.problem)),
        problem_(StrCat("instance.", std::string(ProblemName(instance.problem)))) {}

  Status Run() {
    const auto check = [this](const auto& part) { return Check(part); };
    RELOCUS_RETURN_IF_ERROR(std::visit(check, instance_.space.kind));
    RELOCUS_RETURN_IF_ERROR(CheckNoneOrEach("instance.space.names", instance_.space.names.size(),
                                            point_count_, "point"));
    RELOCUS_RETURN_IF_ERROR(CheckSteps());
    RELOCUS_RETURN_IF_ERROR(std::visit(check, instance_.problem));
    return capacities_ != nullptr ? CheckCapacities() : OkStatus();
  }

 private:
  static std::string StepField(size_t t, const char* name) {
    return StrCat("instance.steps[", t, "].", name);
  }

  Status Check(std::monostate /*no space*/) {
    // Point numbers then only tell points apart, and index the names if there are any.
    const size_t names = instance_.space.names.size();
    point_count_ = names > 0 ? names : uint64_t{1} << 32;
    return OkStatus();
  }

  Status Check(const Vectors& vectors) {
    const std::string field = "instance.space.vectors.coordinates";
    if (vectors.dimension == 0) {
      return Invalid("instance.space.vectors.dimension", "must be at least 1");
    }
    if (vectors.coordinates.empty() || vectors.coordinates.size() % vectors.dimension != 0) {
      return Invalid(field, "has ", vectors.coordinates.size(), " entries, but needs ",
                     vectors.dimension, " (the dimension) for each of one or more points");
    }
    point_count_ = vectors.coordinates.size() / vectors.dimension;
    return CheckNumbers(field, vectors.coordinates, kCoordinate);
  }

  Status Check(const Geographic& map) {
    const std::string field = "instance.space.geographic.";
    point_count_ = map.latitudes.size();
    RELOCUS_RETURN_IF_ERROR(
        CheckLength(field + "longitudes", map.longitudes.size(), point_count_, "latitude"));
    RELOCUS_RETURN_IF_ERROR(CheckNumbers(field + "latitudes", map.latitudes, {-90, 90}));
    return CheckNumbers(field + "longitudes", map.longitudes, {-360, 360});
  }

  Status Check(const Matrix& matrix) {
    const std::string field = "instance.space.matrix.distances";
    point_count_ = matrix.size;
    RELOCUS_RETURN_IF_ERROR(CheckLength(field, matrix.distances.size(), point_count_ * point_count_,
                                        "pair of points, size * size"));
    return CheckNumbers(field, matrix.distances, kDistance);
  }

  Status Check(const Graph& graph) {
    const std::string field = "instance.space.graph.";
    point_count_ = graph.size;
    if (graph.size > kMaxGraphSize) {
      return Invalid(field + "size", "is ", graph.size, ", above the limit of ", kMaxGraphSize);
    }
    const size_t edges = graph.tails.size();
    RELOCUS_RETURN_IF_ERROR(CheckLength(field + "heads", graph.heads.size(), edges, "tail"));
    RELOCUS_RETURN_IF_ERROR(CheckLength(field + "lengths", graph.lengths.size(), edges, "tail"));
    RELOCUS_RETURN_IF_ERROR(CheckPoints(field + "tails", graph.tails, point_count_));
    RELOCUS_RETURN_IF_ERROR(CheckPoints(field + "heads", graph.heads, point_count_));
    return CheckNumbers(field + "lengths", graph.lengths, kAmount);
  }

  Status CheckSteps() const {
    if (steps_.empty() || steps_.size() > kMaxSteps) {
      return Invalid("instance.steps", "needs from 1 to ", kMaxSteps, " steps, but has ",
                     steps_.size());
    }
    uint64_t sites = 0;
    uint64_t clients = 0;
    for (size_t t = 0; t < steps_.size(); ++t) {
      sites += steps_[t].sites().size();
      clients += steps_[t].clients.size();
      if (sites > kMaxSiteSteps) {
        return Invalid(StepField(t, "sites"),
                       "the sites of all steps together exceed the limit of ", kMaxSiteSteps);
      }
      if (clients > kMaxClientSteps) {
        return Invalid(StepField(t, "clients"),
                       "the clients of all steps together exceed the limit of ", kMaxClientSteps);
      }
      RELOCUS_RETURN_IF_ERROR(CheckStep(t));
    }
    return OkStatus();
  }

  bool InheritsSites(size_t t) const {
    return t > 0 && steps_[t].site_list == steps_[t - 1].site_list;
  }

  Status CheckAbsent(const std::string& field, std::span<const uint32_t> absent,
                     size_t count) const {
    if (!absent.empty() && !GroupRulesOf(instance_.problem)) {
      return Invalid(field, "is not used by ", problem_, ": leave it out");
    }
    return CheckRising(field, absent, count);
  }

  Status CheckStep(size_t t) const {
    const Step& step = steps_[t];
    const size_t clients = step.clients.size();
    if (step.sites().empty()) return Invalid(StepField(t, "sites"), "needs at least one site");
    if (!InheritsSites(t)) {
      RELOCUS_RETURN_IF_ERROR(CheckPoints(StepField(t, "sites"), step.sites(), point_count_));
    }
    RELOCUS_RETURN_IF_ERROR(CheckPoints(StepField(t, "clients"), step.clients, point_count_));
    RELOCUS_RETURN_IF_ERROR(
        CheckNoneOrEach(StepField(t, "demands"), step.demands.size(), clients, "client"));
    RELOCUS_RETURN_IF_ERROR(CheckNumbers(StepField(t, "demands"), step.demands, kAmount));
    if (!step.sizes.empty() && capacities_ == nullptr)
      return Invalid(StepField(t, "sizes"), "is used only under capacities: leave it out");
    RELOCUS_RETURN_IF_ERROR(
        CheckNoneOrEach(StepField(t, "sizes"), step.sizes.size(), clients, "client"));
    RELOCUS_RETURN_IF_ERROR(CheckNumbers(StepField(t, "sizes"), step.sizes, kAmount));
    RELOCUS_RETURN_IF_ERROR(
        CheckAbsent(StepField(t, "absent_clients"), step.absent_clients, clients));
    RELOCUS_RETURN_IF_ERROR(
        CheckAbsent(StepField(t, "absent_sites"), step.absent_sites, step.sites().size()));
    if (step.pairs) return CheckPairs(StepField(t, "pairs"), step);
    if (!instance_.space.present() && step.distances.empty() && clients > 0) {
      return Invalid("instance.space", "is needed, since ", StepField(t, "distances"),
                     " is empty and there are no pairs");
    }
    RELOCUS_RETURN_IF_ERROR(CheckNoneOrEach(StepField(t, "distances"), step.distances.size(),
                                            clients * step.sites().size(), "client and site"));
    return CheckNumbers(StepField(t, "distances"), step.distances, kDistance);
  }

  Status CheckK(uint32_t k) const {
    return k > 0 ? OkStatus() : Invalid(problem_ + ".k", "must be at least 1");
  }

  Status CheckNoDemands() const {
    for (size_t t = 0; t < steps_.size(); ++t) {
      if (!steps_[t].demands.empty()) {
        return Invalid(StepField(t, "demands"), "is not used by ", problem_, ": leave it out");
      }
    }
    return OkStatus();
  }

  // Every step has clients, and as many clients and sites as the first.
  Status CheckEqualSteps() const {
    if (steps_[0].clients.empty()) {
      return Invalid(StepField(0, "clients"), problem_, " needs at least one client");
    }
    for (size_t t = 1; t < steps_.size(); ++t) {
      RELOCUS_RETURN_IF_ERROR(CheckLength(StepField(t, "clients"), steps_[t].clients.size(),
                                          steps_[0].clients.size(), "client of the first step"));
      RELOCUS_RETURN_IF_ERROR(CheckLength(StepField(t, "sites"), steps_[t].sites().size(),
                                          steps_[0].sites().size(), "site of the first step"));
    }
    return OkStatus();
  }

  Status CheckOneStep() const {
    if (steps_.size() == 1) return CheckEqualSteps();
    return Invalid("instance.steps", problem_, " takes exactly one step, not ", steps_.size());
  }

  Status CheckExisting(Points existing) const {
    const bool own_limits =
        capacities_ != nullptr && std::max(capacities_->most.size(), capacities_->least.size()) > 1;
    absl::flat_hash_map<Point, int> listed;
    for (size_t e = 0; e < existing.size() && capacities_ != nullptr; ++e) {
      if (++listed[existing[e]] == 1) continue;
      return Invalid(At(problem_ + ".existing_points", e), "repeats point ", existing[e],
                     ", but under capacities a site holds one facility at most");
    }
    for (size_t t = 0; t < steps_.size() && !existing.empty(); ++t) {
      if (!InheritsSites(t)) {
        listed.clear();
        for (const Point site : steps_[t].sites()) ++listed[site];
      }
      for (size_t e = 0; e < existing.size(); ++e) {
        const int times = listed[existing[e]];
        if (times == 1 || (times > 1 && !steps_[t].has_table() && !own_limits)) continue;
        return Invalid(At(problem_ + ".existing_points", e), "point ", existing[e],
                       times == 0   ? " is not among "
                       : own_limits ? " has several limits, as several of "
                                    : " has several columns of distances in ",
                       StepField(t, "sites"));
      }
    }
    return OkStatus();
  }

  Status CheckDuty(const Fleet& fleet) const {
    const std::string field = problem_ + ".on_duty";
    for (size_t t = 0; t < fleet.duty_counts.size(); ++t) {
      if (fleet.duty_counts[t] > fleet.k)
        return Invalid(At(field, t), "is ", fleet.duty_counts[t], ", but k is only ", fleet.k);
    }
    return CheckOneOrEach(field, fleet.duty_counts.size(), steps_.size(), "step");
  }

  Status CheckFleet(const char* size_field) const {
    const Fleet fleet = *FleetOf(instance_.problem);
    if ((fleet.k + fleet.existing_points.size()) * steps_.size() > kMaxFacilitySteps) {
      return Invalid(problem_ + size_field, "facilities * steps exceeds the limit of ",
                     kMaxFacilitySteps);
    }
    const std::string initial = problem_ + ".initial_points";
    RELOCUS_RETURN_IF_ERROR(
        CheckNoneOrEach(initial, fleet.initial_points.size(), fleet.k, "facility"));
    RELOCUS_RETURN_IF_ERROR(CheckPoints(initial, fleet.initial_points, point_count_));
    RELOCUS_RETURN_IF_ERROR(CheckExisting(fleet.existing_points));
    RELOCUS_RETURN_IF_ERROR(CheckNumber(problem_ + ".max_move", fleet.max_move, kDistance));
    RELOCUS_RETURN_IF_ERROR(CheckDuty(fleet));
    if (fleet.cyclic && !fleet.initial_points.empty()) {
      return Invalid(problem_ + ".cyclic",
                     "a plan that repeats starts where it ends, so it takes no initial_points");
    }
    const bool moves_matter = fleet.movement_weight(0) > 0 || fleet.max_move < kInfinity;
    if (!instance_.space.present() &&
        (!fleet.initial_points.empty() || (steps_.size() > 1 && moves_matter))) {
      return Invalid("instance.space", "is needed to measure the facilities' moves");
    }
    return OkStatus();
  }

  // Checks what rank weights and opening costs have in common, then each list with `check_list`.
  template <typename CheckList>
  Status CheckStepValues(const std::string& field, const StepValues& lists,
                         const CheckList& check_list) const {
    RELOCUS_RETURN_IF_ERROR(CheckOneOrEach(field, lists.size(), steps_.size(), "step"));
    for (size_t t = 0; t < lists.size(); ++t) {
      const std::string list = At(field, t) + ".values";
      if (lists[t].empty()) return Invalid(list, "needs at least one entry");
      RELOCUS_RETURN_IF_ERROR(CheckNumbers(list, lists[t], kAmount));
      RELOCUS_RETURN_IF_ERROR(check_list(list, lists[t]));
    }
    return OkStatus();
  }

  Status CheckSwitching(const StepValues& opening_costs, double switching_cost) const {
    RELOCUS_RETURN_IF_ERROR(CheckEqualSteps());
    RELOCUS_RETURN_IF_ERROR(CheckNumber(problem_ + ".switching_cost", switching_cost, kAmount));
    return CheckStepValues(problem_ + ".opening_costs", opening_costs,
                           [&](const std::string& field, const std::vector<double>& costs) {
                             return CheckOneOrEach(field, costs.size(), steps_[0].sites().size(),
                                                   "site");
                           });
  }

  Status CheckCapacities() const {
    const std::string field = problem_ + ".capacities";
    const auto& [most, least, split_demand] = *capacities_;
    RELOCUS_RETURN_IF_ERROR(CheckNumbers(
        field + ".most", most, {.low = kLeastLimit, .or_infinity = true, .or_zero = true}));
    RELOCUS_RETURN_IF_ERROR(
        CheckNumbers(field + ".least", least, {.low = kLeastLimit, .or_zero = true}));
    for (size_t t = 0; t < steps_.size(); ++t) {
      const std::string per = StrCat("site of step ", t);
      const size_t sites = steps_[t].sites().size();
      RELOCUS_RETURN_IF_ERROR(CheckOneOrEach(field + ".most", most.size(), sites, per.c_str()));
      RELOCUS_RETURN_IF_ERROR(CheckOneOrEach(field + ".least", least.size(), sites, per.c_str()));
      const std::vector<double>& demands = steps_[t].demands;
      for (size_t j = 0; j < demands.size() && split_demand; ++j) {
        if (demands[j] < kLeastSplitDemand && steps_[t].has_client(j))
          return Invalid(At(StepField(t, "demands"), j),
                         "must be above 0 under split_demand, by at least ", kLeastSplitDemand);
      }
    }
    return OkStatus();
  }

  Status Check(const DynamicKMedian& p) const {
    RELOCUS_RETURN_IF_ERROR(CheckK(p.k));
    RELOCUS_RETURN_IF_ERROR(CheckNumber(problem_ + ".movement_weight", p.movement_weight, kAmount));
    RELOCUS_RETURN_IF_ERROR(CheckFleet(".k"));
    const std::string unserved = problem_ + ".unserved_cost";
    RELOCUS_RETURN_IF_ERROR(CheckNumber(unserved, p.unserved_cost.value_or(0), kAmount));
    if (p.unserved_cost && !p.rank_weights.empty()) {
      return Invalid(unserved, "an unserved client has no rank, so it takes no rank_weights");
    }
    if (p.capacities && !p.rank_weights.empty())
      return Invalid(problem_ + ".capacities", "cannot be combined with rank_weights");
    return CheckStepValues(
        problem_ + ".rank_weights", p.rank_weights,
        [](const std::string& field, const std::vector<double>& weights) {
          const auto rise = std::is_sorted_until(weights.begin(), weights.end(), std::greater<>());
          if (rise == weights.end()) return OkStatus();
          return Invalid(At(field, rise - weights.begin()), "is above the weight before it");
        });
  }

  Status Check(const DynamicKSupplier& p) const {
    RELOCUS_RETURN_IF_ERROR(CheckK(p.k));
    RELOCUS_RETURN_IF_ERROR(CheckNoDemands());

    RELOCUS_RETURN_IF_ERROR(CheckFleet(".k"));
    return CheckOneOrEach(problem_ + ".max_outliers", p.max_outliers.size(), steps_.size(), "step");
  }

  Status Check(const DynamicFacilityLocation& p) const {
    if (p.open_once && p.opening_costs.size() > 1) {
      return Invalid(problem_ + ".opening_costs", "takes one list under open_once");
    }
    if (p.capacities && steps_.size() > 1)
      return Invalid(problem_ + ".capacities", "takes exactly one step, not ", steps_.size());
    return CheckSwitching(p.opening_costs, p.switching_cost);
  }

  Status Check(const DynamicSumOfRadii& p) const {
    RELOCUS_RETURN_IF_ERROR(CheckNoDemands());
    return CheckSwitching(p.opening_costs, p.switching_cost);
  }

  Status Check(const MobileFacilityLocation& p) const {
    RELOCUS_RETURN_IF_ERROR(CheckOneStep());
    if (p.initial_points.empty()) {
      return Invalid(problem_ + ".initial_points", "needs at least one facility");
    }
    const std::string weights = problem_ + ".movement_weights";
    RELOCUS_RETURN_IF_ERROR(
        CheckNoneOrEach(weights, p.movement_weights.size(), p.initial_points.size(), "facility"));
    RELOCUS_RETURN_IF_ERROR(CheckNumbers(weights, p.movement_weights, kAmount));
    return CheckFleet(".initial_points");
  }

  Status Check(const MinLoad& p) const {
    RELOCUS_RETURN_IF_ERROR(CheckK(p.k));
    RELOCUS_RETURN_IF_ERROR(CheckOneStep());
    const std::vector<double>& demands = steps_[0].demands;
    for (size_t j = 0; j < demands.size() && p.split_demand; ++j) {
      if (demands[j] != std::floor(demands[j])) {
        return Invalid(At(StepField(0, "demands"), j), "must be whole under split_demand");
      }
    }
    return OkStatus();
  }

  Status Check(const LowerBounded& p) const {
    RELOCUS_RETURN_IF_ERROR(CheckK(p.k));
    RELOCUS_RETURN_IF_ERROR(CheckOneStep());
    RELOCUS_RETURN_IF_ERROR(CheckNoDemands());
    return CheckOneOrEach(problem_ + ".min_clients", p.min_clients.size(), steps_[0].sites().size(),
                          "site");
  }

  Status Check(const DynamicCoverage& p) const {
    RELOCUS_RETURN_IF_ERROR(CheckK(p.k));
    RELOCUS_RETURN_IF_ERROR(CheckNumber(problem_ + ".radius", p.radius, kAmount));
    RELOCUS_RETURN_IF_ERROR(CheckNumber(problem_ + ".movement_weight", p.movement_weight, kAmount));
    for (size_t t = 0; t < p.busy.size(); ++t) {
      if (p.busy[t] >= 0 && p.busy[t] < 1) continue;
      return Invalid(At(problem_ + ".busy", t), "must be at least 0 and below 1, but is ",
                     p.busy[t]);
    }
    RELOCUS_RETURN_IF_ERROR(
        CheckOneOrEach(problem_ + ".busy", p.busy.size(), steps_.size(), "step"));
    return CheckFleet(".k");
  }

  Status Check(const FewestSites& p) const {
    RELOCUS_RETURN_IF_ERROR(CheckOneStep());
    RELOCUS_RETURN_IF_ERROR(CheckNumber(problem_ + ".radius", p.radius, kAmount));
    RELOCUS_RETURN_IF_ERROR(CheckNumber(problem_ + ".share", p.share.value_or(1), {0, 1}));
    const size_t sites = steps_[0].sites().size();
    const std::string costs = problem_ + ".opening_costs";
    RELOCUS_RETURN_IF_ERROR(CheckOneOrEach(costs, p.opening_costs.size(), sites, "site"));
    RELOCUS_RETURN_IF_ERROR(CheckNumbers(costs, p.opening_costs, kAmount));
    return CheckRising(problem_ + ".required_sites", p.required_sites, sites);
  }

  const Instance& instance_;
  const std::vector<Step>& steps_;
  const Capacities* const capacities_;
  const std::string problem_;
  uint64_t point_count_ = 0;
};

}  // namespace

Status Validate(const Instance& instance) { return Validator(instance).Run(); }

}  // namespace relocus
