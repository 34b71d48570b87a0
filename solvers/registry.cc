#include "solvers/registry.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solvers/flow_rounding/solver.h"
#include "solvers/group_rounding/solvers.h"
#include "solvers/groups/auto_solver.h"
#include "solvers/k_median/auto_solver.h"
#include "solvers/load/auto_solver.h"
#include "solvers/load_programs/solvers.h"
#include "solvers/minimum_rounding/solvers.h"
#include "solvers/mobile/swap_search.h"
#include "solvers/radii/auto_solver.h"
#include "solvers/supplier/auto_solver.h"
#include "solvers/supplier_rounding/solvers.h"

namespace relocus {

Registry Registry::BuiltIn() {
  Registry registry;
  registry.Add(k_median::AutoSolver("dynamic_k_median"));
  registry.Add(flow_rounding::FlowRoundingSolver("dynamic_k_median"));
  registry.Add(k_median::AutoSolver("mobile_facility_location"));
  registry.Add(mobile::SwapSearchSolver());
  registry.Add(flow_rounding::FlowRoundingSolver("mobile_facility_location"));
  registry.Add(groups::AutoSolver("dynamic_facility_location"));
  registry.Add(group_rounding::ExponentialClocksSolver("dynamic_facility_location"));
  registry.Add(group_rounding::IntervalRoundingSolver());
  registry.Add(groups::AutoSolver("dynamic_sum_of_radii"));
  registry.Add(group_rounding::RadiusRoundingSolver());
  registry.Add(group_rounding::ExponentialClocksSolver("dynamic_sum_of_radii"));
  registry.Add(supplier::AutoSolver("dynamic_k_supplier"));
  registry.Add(supplier_rounding::ClusterFlowSolver());
  registry.Add(supplier_rounding::MatchingRoundingSolver());
  registry.Add(load::AutoSolver());
  registry.Add(load_programs::LinePtasSolver());
  registry.Add(load_programs::StarSolver());
  registry.Add(supplier::AutoSolver("lower_bounded_k_supplier"));
  registry.Add(minimum_rounding::SkeletonSolver());
  registry.Add(radii::AutoSolver());
  registry.Add(minimum_rounding::PrimalDualSolver());
  return registry;
}

std::string Registry::Alternative(const Instance& instance) const {
  for (const auto& solver : solvers_) {
    const SolverInfo info = solver->info();
    if (info.problem == ProblemName(instance.problem) && solver->Supports(instance).ok()) {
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
      const absl::Status support = solver->Supports(instance);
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
