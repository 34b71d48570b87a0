#include "solvers/registry.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solvers/engines/capacitated/capacitated.h"
#include "solvers/engines/covering/covering.h"
#include "solvers/engines/facility_location/facility_location.h"
#include "solvers/engines/k_median/k_median.h"
#include "solvers/engines/k_supplier/k_supplier.h"
#include "solvers/engines/lb_sum_of_radii/lb_sum_of_radii.h"
#include "solvers/engines/min_load/min_load.h"
#include "solvers/model/problem.h"
#include "solvers/papers/cluster_flow/cluster_flow.h"
#include "solvers/papers/exponential_clocks/exponential_clocks.h"
#include "solvers/papers/flow_rounding/flow_rounding.h"
#include "solvers/papers/interval_rounding/interval_rounding.h"
#include "solvers/papers/line_ptas/line_ptas.h"
#include "solvers/papers/matching_rounding/matching_rounding.h"
#include "solvers/papers/primal_dual/primal_dual.h"
#include "solvers/papers/radius_rounding/radius_rounding.h"
#include "solvers/papers/skeleton/skeleton.h"
#include "solvers/papers/star_dp/star_dp.h"
#include "solvers/papers/swap_search/swap_search.h"

namespace relocus {

namespace {

absl::Status Takes(const Solver& solver, const Instance& instance) {
  const SolverInfo info = solver.info();
  for (const auto& [name, path] : ExtraRulesOf(instance)) {
    if (std::ranges::count(info.honours, name) > 0) continue;
    return absl::UnimplementedError(
        absl::StrCat(path, ": the solver ", Quote(info.name), " cannot honour this rule"));
  }
  return solver.Supports(instance);
}

}  // namespace

Registry Registry::BuiltIn() {
  Registry registry;
  registry.Add(capacitated::WithCapacities(k_median::AutoSolver("dynamic_k_median")));
  registry.Add(papers::flow_rounding::FlowRoundingSolver("dynamic_k_median"));
  registry.Add(k_median::AutoSolver("mobile_facility_location"));
  registry.Add(papers::swap_search::SwapSearchSolver());
  registry.Add(papers::flow_rounding::FlowRoundingSolver("mobile_facility_location"));
  registry.Add(
      capacitated::WithCapacities(facility_location::AutoSolver("dynamic_facility_location")));
  registry.Add(papers::exponential_clocks::ExponentialClocksSolver("dynamic_facility_location"));
  registry.Add(papers::interval_rounding::IntervalRoundingSolver());
  registry.Add(facility_location::AutoSolver("dynamic_sum_of_radii"));
  registry.Add(papers::radius_rounding::RadiusRoundingSolver());
  registry.Add(papers::exponential_clocks::ExponentialClocksSolver("dynamic_sum_of_radii"));
  registry.Add(k_supplier::AutoSolver("dynamic_k_supplier"));
  registry.Add(papers::cluster_flow::ClusterFlowSolver());
  registry.Add(papers::matching_rounding::MatchingRoundingSolver());
  registry.Add(min_load::AutoSolver());
  registry.Add(papers::line_ptas::LinePtasSolver());
  registry.Add(papers::star_dp::StarSolver());
  registry.Add(k_supplier::AutoSolver("lower_bounded_k_supplier"));
  registry.Add(papers::skeleton::SkeletonSolver());
  registry.Add(lb_sum_of_radii::AutoSolver());
  registry.Add(papers::primal_dual::PrimalDualSolver());
  registry.Add(covering::AutoSolver("dynamic_coverage"));
  registry.Add(covering::AutoSolver("fewest_sites"));
  return registry;
}

std::string Registry::Alternative(const Instance& instance) const {
  for (const auto& solver : solvers_) {
    const SolverInfo info = solver->info();
    if (info.problem == ProblemName(instance.problem) && Takes(*solver, instance).ok()) {
      return absl::StrCat("; the solver ", Quote(info.name), " takes this instance");
    }
  }
  return "";
}

absl::StatusOr<const Solver*> Registry::Route(const Instance& instance,
                                              const std::string& name) const {
  const std::string wanted = name.empty() ? "auto" : name;
  const std::string problem(ProblemName(instance.problem));
  std::vector<std::string> others;
  bool known = wanted == "auto";
  for (const auto& solver : solvers_) {
    const SolverInfo info = solver->info();
    known = known || info.name == wanted;
    if (info.problem != problem) continue;
    if (info.name == wanted) {
      const absl::Status support = Takes(*solver, instance);
      if (support.ok()) return solver.get();
      return absl::Status(support.code(), absl::StrCat(support.message(), Alternative(instance)));
    }
    others.push_back(info.name);
  }
  if (known && others.empty()) {
    return absl::UnimplementedError(
        absl::StrCat("instance.", problem, ": this server has no solver for the problem"));
  }
  return absl::InvalidArgumentError(
      absl::StrCat("options.solver: ", problem, " has no solver ", Quote(wanted), "; it has ",
                   others.empty() ? "none" : absl::StrJoin(others, ", ")));
}

}  // namespace relocus
