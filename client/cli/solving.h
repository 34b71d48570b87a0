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
  // Adds the other sides to the plan's own, and notes of what it is worth.
  std::function<void(Caller&, const v1::SolveResponse&, Appraisal&)> appraise =
      [](Caller& caller, const v1::SolveResponse& response, Appraisal& appraisal) {
        NoteOutOfReach(appraisal.comparison.instance(), response.solution(), {}, appraisal.notes);
        NoteSaving(caller, nullptr, response, /*tried=*/false, appraisal);
      };
  // Called if there is a plan. Returns a line for the summary.
  std::function<std::string(const v1::SolveRequest&, const v1::SolveResponse&,
                            const io::Comparison&, report::Story)>
      save;
  io::Calendar calendar;
};

// Applies the flags, solves, and prints the summary or the JSON. After Ctrl-C it goes on with the
// best plan so far.
ExitCode SolveAndReport(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
                        v1::SolveRequest request, io::Notes notes, const Names& names,
                        const Method& method);

std::string Lines(const std::vector<std::string>& texts);
void PrintWarnings(const io::Notes& notes);
// The facts too. Returns where prose goes: stdout, unless that is kept for JSON.
std::ostream& PrintNotes(const CommonFlags& common, const io::Notes& notes);

}  // namespace relocus::cli
