#include "client/cli/solving.h"

#include <iostream>

#include "client/cli/interrupt.h"
#include "client/cli/limit_cost.h"
#include "client/cli/rewording.h"
#include "client/io/plans/json.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"

namespace relocus::cli {

void ApplyFlags(const SolveFlags& flags, v1::SolveOptions& options) {
  if (flags.time_limit) SetTimeLimit(*flags.time_limit, options);
  if (flags.gap) options.set_gap(*flags.gap);
  if (flags.absolute_gap) options.set_absolute_gap(*flags.absolute_gap);
  if (flags.solver) options.set_solver(*flags.solver);
  if (flags.seed) options.set_seed(*flags.seed);
  if (flags.swap_size) options.set_swap_size(*flags.swap_size);
  if (flags.epsilon) options.set_epsilon(*flags.epsilon);
  if (flags.threads) options.set_threads(*flags.threads);
}

std::ostream& PrintNotes(const CommonFlags& common, const io::Notes& notes) {
  std::ostream& prose = common.json ? std::cerr : std::cout;
  for (const std::string& fact : notes.facts) prose << fact << '\n';
  prose.flush();
  PrintWarnings(notes);
  return prose;
}

void PrintWarnings(const io::Notes& notes) {
  for (const std::string& warning : notes.warnings) std::cerr << "warning: " << warning << '\n';
}

ExitCode SolveAndReport(const CommonFlags& common, const SolveFlags& flags,
                        v1::SolveRequest request, io::Notes notes, const Names& names,
                        const Method& method) {
  ApplyFlags(flags, *request.mutable_options());
  std::string saved_request;
  const auto save_request = [&] {
    if (flags.save_request.empty()) return;
    if (std::string json = io::ToJson(request); json != saved_request)
      io::WriteFile(flags.save_request, saved_request = std::move(json));
  };
  save_request();
  std::ostream& prose = PrintNotes(common, notes);
  const auto tell = [&](const io::Notes& more) {
    PrintNotes(common, more);
    notes.Add(more);
  };
  const Connection connection(common);
  const Interrupt interrupt;
  Caller caller(connection, request, flags.quiet, interrupt.token());
  if (!common.json) caller.KeepBack(TimeForLimitCost(request));
  io::Notes found;
  const Solved solved = method.solve(caller, request, found);
  const v1::SolveResponse& response = solved.response;
  save_request();
  for (const std::string& warning : response.warnings())
    found.warnings.push_back(Reworded(warning, names));
  tell(found);
  if (common.json) {
    std::cout << io::ToJson(response);
  } else {
    std::cout << (notes.facts.empty() ? "" : "\n")
              << Summary(request.instance(), response, names, method.among(request.instance()))
              << std::flush;
  }
  if (!response.has_solution()) return kNoPlan;
  io::Notes worth;
  if (!common.json) {
    NoteLimitCost(caller, request, response, worth);
    method.appraise(caller, request.instance(), response, worth);
  }
  tell(worth);
  if (const std::string saved = method.save(request, solved, notes); !saved.empty())
    prose << saved << '\n';
  return kSuccess;
}

}  // namespace relocus::cli
