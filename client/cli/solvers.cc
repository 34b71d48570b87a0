#include "client/cli/solvers.h"

#include <iostream>
#include <set>

#include "absl/strings/str_format.h"
#include "client/cli/commands.h"
#include "client/cli/connection.h"
#include "client/io/plans/json.h"
#include "client/io/table/text.h"
#include "server/server.h"

namespace relocus::cli {

std::vector<std::string> BuiltInSolverNames() {
  const server::ServerOptions defaults;
  std::set<std::string> names;
  for (const auto& solver : defaults.registry.solvers()) names.insert(solver->info().name);
  return {names.begin(), names.end()};
}

ExitCode RunSolvers(const CommonFlags& common) {
  const Connection connection(common);
  const auto list = connection.Take(connection.client().ListSolvers({absl::Now() + kQuickCall}));
  if (common.json) {
    std::cout << io::ToJson(list);
    return kSuccess;
  }
  std::string problem;
  for (const v1::SolverInfo& solver : list.solvers()) {
    if (solver.problem() != problem) std::cout << io::Printable(problem = solver.problem()) << '\n';
    std::cout << absl::StrFormat("  %-18s %s\n", io::Printable(solver.name()),
                                 io::Printable(solver.description()));
  }
  return kSuccess;
}

}  // namespace relocus::cli
