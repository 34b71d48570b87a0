#include "proto/decode_instance.h"

namespace relocus::wire {
namespace {

template <typename Value>
std::span<const Value> View(const google::protobuf::RepeatedField<Value>& field) {
  return {field.data(), static_cast<size_t>(field.size())};
}

StepValues Lists(const google::protobuf::RepeatedPtrField<v1::Values>& field) {
  StepValues lists;
  for (const v1::Values& list : field) lists.push_back(List(list.values()));
  return lists;
}

LowerBounded DecodeLowerBounded(const v1::LowerBounded& in) {
  return {in.k(), List(in.min_clients()), in.max_outliers()};
}

template <typename Message>
std::optional<Capacities> DecodeCapacities(const Message& problem) {
  if (!problem.has_capacities()) return std::nullopt;
  const v1::Capacities& in = problem.capacities();
  return Capacities{List(in.most()), List(in.least()), in.split_demand()};
}

Vectors DecodeVectors(const v1::Vectors& in) {
  Vectors vectors{in.dimension(), List(in.coordinates())};
  if (in.norm() == v1::NORM_MANHATTAN) vectors.norm = Norm::kManhattan;
  if (in.norm() == v1::NORM_CHEBYSHEV) vectors.norm = Norm::kChebyshev;
  if (in.rounding() == v1::ROUNDING_NEAREST) vectors.rounding = Rounding::kNearest;
  if (in.rounding() == v1::ROUNDING_DOWN) vectors.rounding = Rounding::kDown;
  return vectors;
}

}  // namespace

Space DecodeSpace(const v1::Space& in) {
  Space space{.names = List(in.names()), .facilities_travel = in.facilities_travel()};
  switch (in.kind_case()) {
    case v1::Space::kVectors:
      space.kind = DecodeVectors(in.vectors());
      break;
    case v1::Space::kGeographic:
      space.kind =
          Geographic{List(in.geographic().latitudes()), List(in.geographic().longitudes())};
      break;
    case v1::Space::kMatrix:
      space.kind = Matrix{in.matrix().size(), List(in.matrix().distances())};
      break;
    case v1::Space::kGraph:
      space.kind = Graph{in.graph().size(), List(in.graph().tails()), List(in.graph().heads()),
                         List(in.graph().lengths()), in.graph().directed()};
      break;
    case v1::Space::KIND_NOT_SET:
      break;
  }
  return space;
}

std::vector<Step> DecodeSteps(const v1::Instance& in) {
  std::vector<Step> steps;
  std::shared_ptr<const std::vector<Point>> sites;
  for (const v1::Step& step : in.steps()) {
    if (!step.sites().empty()) sites = std::make_shared<std::vector<Point>>(List(step.sites()));
    steps.push_back({step.label(), List(step.clients()), List(step.demands()), sites,
                     List(step.distances()), List(step.absent_clients()), List(step.absent_sites()),
                     nullptr, List(step.sizes())});
    if (!step.has_pairs()) continue;
    const v1::Pairs& pairs = step.pairs();
    steps.back().pairs = std::make_shared<Pairs>(
        Pairs::Lists{View(pairs.clients()), View(pairs.sites()), View(pairs.distances())},
        step.clients_size(), steps.back().sites().size());
  }
  return steps;
}

std::optional<Problem> DecodeProblem(const v1::Instance& in) {
  switch (in.problem_case()) {
    case v1::Instance::kDynamicKMedian: {
      const auto& p = in.dynamic_k_median();
      return DynamicKMedian{p.k(),
                            p.movement_weight(),
                            Lists(p.rank_weights()),
                            List(p.initial_points()),
                            List(p.existing_points()),
                            p.cyclic(),
                            List(p.on_duty()),
                            p.has_unserved_cost() ? std::optional(p.unserved_cost()) : std::nullopt,
                            p.has_max_move() ? p.max_move() : kInfinity,
                            DecodeCapacities(p)};
    }
    case v1::Instance::kDynamicKSupplier: {
      const auto& p = in.dynamic_k_supplier();
      return DynamicKSupplier{p.k(),
                              p.has_max_move() ? p.max_move() : kInfinity,
                              List(p.max_outliers()),
                              List(p.initial_points()),
                              List(p.existing_points()),
                              p.cyclic(),
                              List(p.on_duty())};
    }
    case v1::Instance::kDynamicFacilityLocation: {
      const auto& p = in.dynamic_facility_location();
      return DynamicFacilityLocation{Lists(p.opening_costs()), p.switching_cost(), p.open_once(),
                                     DecodeCapacities(p)};
    }
    case v1::Instance::kDynamicSumOfRadii: {
      const auto& p = in.dynamic_sum_of_radii();
      return DynamicSumOfRadii{Lists(p.opening_costs()), p.switching_cost()};
    }
    case v1::Instance::kMobileFacilityLocation: {
      const auto& p = in.mobile_facility_location();
      return MobileFacilityLocation{List(p.initial_points()), List(p.movement_weights())};
    }
    case v1::Instance::kMinLoad:
      return MinLoad{in.min_load().k(), in.min_load().split_demand()};
    case v1::Instance::kLowerBoundedKSupplier:
      return LowerBoundedKSupplier{DecodeLowerBounded(in.lower_bounded_k_supplier())};
    case v1::Instance::kLowerBoundedSumOfRadii:
      return LowerBoundedSumOfRadii{DecodeLowerBounded(in.lower_bounded_sum_of_radii())};
    case v1::Instance::kDynamicCoverage: {
      const auto& p = in.dynamic_coverage();
      return DynamicCoverage{p.k(),
                             p.radius(),
                             p.movement_weight(),
                             List(p.busy()),
                             p.has_max_move() ? p.max_move() : kInfinity,
                             List(p.initial_points()),
                             List(p.existing_points()),
                             p.cyclic(),
                             List(p.on_duty())};
    }
    case v1::Instance::kFewestSites: {
      const auto& p = in.fewest_sites();
      return FewestSites{p.radius(), List(p.opening_costs()),
                         p.has_share() ? std::optional(p.share()) : std::nullopt,
                         List(p.required_sites())};
    }
    case v1::Instance::PROBLEM_NOT_SET:
      break;
  }
  return std::nullopt;
}

}  // namespace relocus::wire
