#include "client/cli/solving.h"

#include <iostream>

#include "client/cli/answers.h"
#include "client/cli/for_python.h"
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

std::string Lines(const std::vector<std::string>& texts) {
  std::string lines;
  for (const std::string& text : texts) absl::StrAppend(&lines, text, "\n");
  return lines;
}

std::ostream& PrintNotes(const CommonFlags& common, const io::Notes& notes) {
  std::ostream& prose = common.json ? std::cerr : std::cout;
  prose << Lines(notes.facts) << std::flush;
  PrintWarnings(notes);
  return prose;
}

void PrintWarnings(const io::Notes& notes) {
  for (const std::string& warning : notes.warnings) std::cerr << "warning: " << warning << '\n';
}

ExitCode SolveAndReport(const CommonFlags& common, const SolveFlags& flags, const PlanFlags& plan,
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
  const Connection connection(common);
  const Interrupt interrupt;
  Caller caller(connection, request, flags.quiet, interrupt.token());
  TellTimeLimit(common, caller.left());
  if (!common.json) caller.KeepBack(TimeForLimitCost(request));
  io::Notes found;
  const Solved solved = method.solve(caller, request, found);
  const v1::SolveResponse& response = solved.response;
  save_request();
  for (const std::string& warning : response.warnings())
    found.warnings.push_back(Reworded(warning, names));
  PrintNotes(common, found);
  notes.Add(found);
  const v1::Instance& instance = request.instance();
  const std::string among = method.among(instance);
  const char* const blank = notes.facts.empty() ? "" : "\n";
  if (common.json) std::cout << io::ToJson(response) << std::flush;
  if (!response.has_solution()) {
    const std::string why = Summary(instance, response, names, among);
    if (!common.json) std::cout << blank << why;
    if (!common.python.empty())
      PythonAnswer(common.python).WriteFailure(why, response.outcome() == v1::OUTCOME_INFEASIBLE);
    return kNoPlan;
  }
  // A program that reads the JSON waits for no figures that it has not asked for.
  const bool compared = !common.json || !plan.scenario.compare_file.empty();
  const bool told = compared || plan.within;
  if (!told && plan.out.empty()) return kSuccess;
  Appraisal appraisal = {{instance, method.calendar, names.distance_unit, plan.within}};
  io::Comparison& comparison = appraisal.comparison;
  comparison.AddPlan(response.solution(), response.steps());
  if (!common.json) NoteLimitCost(caller, request, response, appraisal.notes);
  if (compared) method.appraise(caller, response, appraisal);
  report::Story story = {.notes = std::move(notes),
                         .among = among,
                         .verdict = Verdict(comparison, instance),
                         .claims = Proof(instance, comparison.unit(), response, among),
                         .remarks = Caveats(comparison),
                         .run = solved.run,
                         .trials = appraisal.trials};
  if (told)
    prose << blank << AnswerTable(comparison) << Lines(story.remarks) << '\n'
          << Lines(story.verdict) << Lines(story.claims) << '\n';
  if (!common.json) std::cout << Summary(instance, response, names, among);
  PrintNotes(common, appraisal.notes);
  story.remarks.insert(story.remarks.end(), appraisal.notes.facts.begin(),
                       appraisal.notes.facts.end());
  story.notes.Add({.warnings = appraisal.notes.warnings});
  if (const std::string saved = method.save(request, response, comparison, std::move(story));
      !saved.empty())
    prose << saved << '\n';
  return kSuccess;
}

}  // namespace relocus::cli
