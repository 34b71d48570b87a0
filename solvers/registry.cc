#include "solvers/registry.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solvers/k_median/auto_solver.h"
#include "solvers/support/status.h"

namespace relocus {

Registry Registry::BuiltIn() {
  Registry registry;
  registry.Add(k_median::AutoSolver());
  return registry;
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
      RELOCUS_RETURN_IF_ERROR(solver->Supports(instance));
      return solver.get();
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
