// relocus evaluate.
#include <iostream>

#include "client/cli/answers.h"
#include "client/cli/commands.h"
#include "client/cli/coverage_claims.h"
#include "client/cli/replay.h"
#include "client/cli/solving.h"
#include "client/cli/stored_plan.h"
#include "client/cli/summary.h"
#include "client/io/plans/json.h"
#include "client/io/table/text.h"

namespace relocus::cli {

ExitCode RunEvaluate(const CommonFlags& common, const PlanPaths& paths, const ReplayFlags& replay) {
  if (replay.file.empty() && !replay.reading.empty())
    throw io::BadInput(io::Printable(replay.reading[0]), ": is of no use without --on");
  io::Notes notes;
  const Connection connection(common);
  const StoredPlan plan = LoadPlan(connection, paths, notes);
  if (!replay.file.empty() && plan.price.feasible())
    return Replay(common, connection, plan, replay, notes);
  PrintNotes(common, notes);
  if (!common.json && plan.price.feasible()) {
    io::Comparison comparison(plan.request.instance(), {}, plan.names().distance_unit,
                              std::nullopt);
    comparison.AddPlan(plan.request.solution(), plan.price.steps());
    std::cout << AnswerTable(comparison) << Lines(Caveats(comparison)) << '\n';
  }
  std::cout << (common.json ? io::ToJson(plan.price)
                            : Summary(plan.request, plan.price, plan.names()));
  if (!plan.price.feasible()) return kNoPlan;
  io::Notes more;
  if (!common.json)
    NoteOutOfReach(plan.request.instance(), plan.request.solution(), plan.names(), more);
  PrintNotes(common, more);
  return kSuccess;
}

}  // namespace relocus::cli
