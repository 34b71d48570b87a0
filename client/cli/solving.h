// What all solving commands do between having a request and having said the answer.
#pragma once

#include <functional>
#include <ostream>

#include "client/cli/connection.h"
#include "client/cli/summary.h"
#include "client/report/report.h"

namespace relocus::cli {

struct Solved {
  v1::SolveResponse response;
  std::vector<report::Sample> run;
};

void ApplyFlags(const SolveFlags& flags, v1::SolveOptions& options);

// Shows progress on stderr. A cancelled search gives its best plan so far.
Solved Solve(const Connection& connection, v1::SolveRequest& request, bool quiet,
             const std::stop_token& cancel);

// Applies the flags, solves, and prints the summary or the JSON. After Ctrl-C it goes on with the
// best plan so far. `save` is called if there is a plan, and returns a line for the summary.
ExitCode SolveAndReport(
    const CommonFlags& common, const SolveFlags& flags, v1::SolveRequest request,
    const io::Notes& notes, const Names& names,
    const std::function<std::string(const v1::SolveRequest&, const Solved&)>& save);

void PrintWarnings(const io::Notes& notes);
// The facts too. Returns where prose goes: stdout, unless that is kept for JSON.
std::ostream& PrintNotes(const CommonFlags& common, const io::Notes& notes);

}  // namespace relocus::cli
