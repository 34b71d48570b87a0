// What all solving commands do between having a request and having said the answer.
#pragma once

#include <functional>
#include <ostream>
#include <string>
#include <vector>

#include "client/cli/appraisal.h"
#include "client/cli/caller.h"
#include "client/cli/commands.h"
#include "client/cli/coverage_claims.h"
#include "client/cli/step_table.h"
#include "client/cli/summary.h"
#include "client/io/table/bad_input.h"

namespace relocus::cli {

void ApplyFlags(const SolveFlags& flags, v1::SolveOptions& options);

// What a command does its own way.
struct Method {
  // Finds the answer, and leaves the request as it was when that was found. What it adds to the
  // notes is printed before the summary.
  std::function<Solved(Caller&, v1::SolveRequest&, io::Notes&)> solve =
      [](Caller& caller, v1::SolveRequest& request, io::Notes& /*notes*/) {
        return caller.Finish(request);
      };
  // The sites that the bound holds for, such as "all 5,000 positions".
  std::function<std::string(const v1::Instance&)> among = CandidateSites;
  // Adds what a plan is worth to the notes, which follow the summary.
  std::function<void(Caller&, const v1::Instance&, const v1::SolveResponse&, io::Notes&)> appraise =
      [](Caller& caller, const v1::Instance& instance, const v1::SolveResponse& response,
         io::Notes& notes) {
        NoteOutOfReach(instance, response.solution(), {}, notes);
        NoteSaving(caller, nullptr, instance, response, notes);
      };
  // Called if there is a plan, with all notes. Returns a line for the summary.
  std::function<std::string(const v1::SolveRequest&, const Solved&, const io::Notes&)> save;
};

// Applies the flags, solves, and prints the summary or the JSON. After Ctrl-C it goes on with the
// best plan so far.
ExitCode SolveAndReport(const CommonFlags& common, const SolveFlags& flags,
                        v1::SolveRequest request, io::Notes notes, const Names& names,
                        const Method& method);

void PrintWarnings(const io::Notes& notes);
// The facts too. Returns where prose goes: stdout, unless that is kept for JSON.
std::ostream& PrintNotes(const CommonFlags& common, const io::Notes& notes);

}  // namespace relocus::cli
