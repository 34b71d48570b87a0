#include "solvers/model/problem.h"

#include <algorithm>
#include <array>

#include "solvers/base/visit.h"

namespace relocus {

std::string_view ProblemName(const Problem& problem) {
  static constexpr std::array kNames = {"dynamic_k_median",          "dynamic_k_supplier",
                                        "dynamic_facility_location", "dynamic_sum_of_radii",
                                        "mobile_facility_location",  "min_load",
                                        "lower_bounded_k_supplier",  "lower_bounded_sum_of_radii",
                                        "dynamic_coverage",          "fewest_sites"};
  static_assert(kNames.size() == std::variant_size_v<Problem>);
  return kNames[problem.index()];
}

double Fleet::movement_weight(size_t facility) const { return Pick(movement_weights, facility); }

bool Fleet::has_shifts() const {
  return std::ranges::any_of(duty_counts, [&](uint32_t count) { return count < k; });
}

std::optional<Fleet> FleetOf(const Problem& problem) {
  static constexpr double kOne = 1;
  return Visit<std::optional<Fleet>>(
      problem,
      [](const OneOf<DynamicKMedian, DynamicCoverage> auto& p) {
        return Fleet{p.k,        p.initial_points, p.existing_points, {&p.movement_weight, 1},
                     p.max_move, p.cyclic,         p.on_duty};
      },
      [](const DynamicKSupplier& p) {
        return Fleet{p.k, p.initial_points, p.existing_points, {}, p.max_move, p.cyclic, p.on_duty};
      },
      [](const MobileFacilityLocation& p) {
        Fleet fleet{
            static_cast<uint32_t>(p.initial_points.size()), p.initial_points, {}, {&kOne, 1}};
        if (!p.movement_weights.empty()) fleet.movement_weights = p.movement_weights;
        return fleet;
      },
      [](const OneOf<DynamicFacilityLocation, DynamicSumOfRadii, MinLoad, LowerBoundedKSupplier,
                     LowerBoundedSumOfRadii, FewestSites> auto& /*p*/) { return std::nullopt; });
}

std::optional<GroupRules> GroupRulesOf(const Problem& problem) {
  return Visit<std::optional<GroupRules>>(
      problem,
      [](const DynamicFacilityLocation& p) {
        return GroupRules{p.opening_costs, p.switching_cost, p.open_once};
      },
      [](const DynamicSumOfRadii& p) {
        return GroupRules{p.opening_costs, p.switching_cost, /*open_once=*/false, /*radii=*/true};
      },
      [](const OneOf<DynamicKMedian, DynamicKSupplier, MobileFacilityLocation, MinLoad,
                     LowerBoundedKSupplier, LowerBoundedSumOfRadii, DynamicCoverage,
                     FewestSites> auto& /*p*/) { return std::nullopt; });
}

const LowerBounded* LowerBoundedOf(const Problem& problem) {
  return Visit<const LowerBounded*>(
      problem,
      [](const OneOf<LowerBoundedKSupplier, LowerBoundedSumOfRadii> auto& p) { return &p; },
      [](const OneOf<DynamicKMedian, DynamicKSupplier, DynamicFacilityLocation, DynamicSumOfRadii,
                     MobileFacilityLocation, MinLoad, DynamicCoverage, FewestSites> auto& /*p*/) {
        return nullptr;
      });
}

std::optional<double> RadiusOf(const Problem& problem) {
  return Visit<std::optional<double>>(
      problem, [](const OneOf<DynamicCoverage, FewestSites> auto& p) { return p.radius; },
      [](const OneOf<DynamicKMedian, DynamicKSupplier, DynamicFacilityLocation, DynamicSumOfRadii,
                     MobileFacilityLocation, MinLoad, LowerBoundedKSupplier,
                     LowerBoundedSumOfRadii> auto& /*p*/) { return std::nullopt; });
}

const StepValues& RankWeightsOf(const Problem& problem) {
  static const StepValues kEven;
  return *Visit<const StepValues*>(
      problem, [](const DynamicKMedian& p) { return &p.rank_weights; },
      [](const OneOf<DynamicKSupplier, DynamicFacilityLocation, DynamicSumOfRadii,
                     MobileFacilityLocation, MinLoad, LowerBoundedKSupplier, LowerBoundedSumOfRadii,
                     DynamicCoverage, FewestSites> auto& /*p*/) { return &kEven; });
}

uint32_t MaxOutliers(const Problem& problem, size_t step) {
  return Visit<uint32_t>(
      problem, [&](const DynamicKSupplier& p) { return Pick(p.max_outliers, step); },
      [](const OneOf<LowerBoundedKSupplier, LowerBoundedSumOfRadii> auto& p) {
        return p.max_outliers;
      },
      [](const OneOf<DynamicKMedian, DynamicFacilityLocation, DynamicSumOfRadii,
                     MobileFacilityLocation, MinLoad, DynamicCoverage, FewestSites> auto& /*p*/) {
        return 0;
      });
}

double UnservedCost(const Problem& problem) {
  return Visit<double>(
      problem, [](const DynamicKMedian& p) { return p.unserved_cost.value_or(kInfinity); },
      [](const OneOf<DynamicKSupplier, DynamicFacilityLocation, DynamicSumOfRadii,
                     MobileFacilityLocation, MinLoad, LowerBoundedKSupplier, LowerBoundedSumOfRadii,
                     DynamicCoverage, FewestSites> auto& /*p*/) { return kInfinity; });
}

const Capacities* CapacitiesOf(const Problem& problem) {
  return Visit<const Capacities*>(
      problem,
      [](const OneOf<DynamicKMedian, DynamicFacilityLocation> auto& p) {
        return p.capacities ? &*p.capacities : nullptr;
      },
      [](const OneOf<DynamicKSupplier, DynamicSumOfRadii, MobileFacilityLocation, MinLoad,
                     LowerBoundedKSupplier, LowerBoundedSumOfRadii, DynamicCoverage,
                     FewestSites> auto& /*p*/) { return nullptr; });
}

std::vector<ExtraRule> ExtraRulesOf(const Instance& instance) {
  const Problem& problem = instance.problem;
  std::vector<ExtraRule> rules;
  const auto add = [&](const std::string& name) {
    rules.push_back({name, "instance." + std::string(ProblemName(problem)) + "." + name});
  };
  const Fleet fleet = FleetOf(problem).value_or(Fleet());
  if (CapacitiesOf(problem) != nullptr) add("capacities");
  if (fleet.cyclic) add("cyclic");
  if (fleet.has_shifts()) add("on_duty");
  if (UnservedCost(problem) < kInfinity) add("unserved_cost");
  // Every solver of k-supplier or of coverage knows of its limit.
  if (fleet.max_move < kInfinity && std::holds_alternative<DynamicKMedian>(problem))
    add("max_move");
  const size_t t =
      std::ranges::find_if(instance.steps, [](const Step& step) { return step.pairs != nullptr; }) -
      instance.steps.begin();
  if (t < instance.steps.size())
    rules.push_back({"pairs", "instance.steps[" + std::to_string(t) + "].pairs"});
  return rules;
}

bool SplitsDemand(const Problem& problem) {
  return Visit<bool>(
      problem, [](const MinLoad& p) { return p.split_demand; },
      [](const OneOf<DynamicKMedian, DynamicFacilityLocation> auto& p) {
        return p.capacities && p.capacities->split_demand;
      },
      [](const OneOf<DynamicKSupplier, DynamicSumOfRadii, MobileFacilityLocation,
                     LowerBoundedKSupplier, LowerBoundedSumOfRadii, DynamicCoverage,
                     FewestSites> auto& /*p*/) { return false; });
}

}  // namespace relocus
