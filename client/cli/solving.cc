#include "client/cli/solving.h"

#include <iostream>

#include "absl/strings/str_format.h"
#include "client/cli/interrupt.h"
#include "client/cli/never_moving.h"
#include "client/io/plans/json.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"
#include "google/protobuf/util/time_util.h"

namespace relocus::cli {
namespace {

// Beyond the time limit, for the request and the answer to travel.
constexpr absl::Duration kPatience = absl::Seconds(60);

void SetTimeLimit(absl::Duration limit, v1::SolveOptions& options) {
  *options.mutable_time_limit() =
      google::protobuf::util::TimeUtil::NanosecondsToDuration(absl::ToInt64Nanoseconds(limit));
}

absl::Duration TimeLimit(const v1::SolveOptions& options) {
  if (!options.has_time_limit()) return absl::Seconds(30);
  return std::clamp(ToDuration(options.time_limit()), absl::ZeroDuration(), absl::Hours(24 * 3650));
}

// A table on stderr, with rows that get rarer as the search goes on.
class ProgressTable {
 public:
  void Show(const v1::Progress& progress) {
    const double seconds = absl::ToDoubleSeconds(ToDuration(progress.elapsed()));
    if (seconds < next_ || !progress.has_objective()) return;
    if (next_ == 0)
      std::cerr << absl::StrFormat("%9s %16s %16s %10s\n", "seconds", "best cost", "lower bound",
                                   "gap");
    next_ = 1.25 * seconds + 0.1;
    std::cerr << absl::StrFormat("%9.2f %16s %16s %10s\n", seconds,
                                 io::Figure(progress.objective()),
                                 io::Figure(progress.lower_bound()), io::Percent(progress.gap()));
  }

 private:
  double next_ = 0;
};

// The answer if the call were to end now.
void KeepBest(const v1::Progress& progress, v1::SolveResponse& best) {
  if (progress.has_best()) best = progress.best();
  best.set_lower_bound(progress.lower_bound());
  if (best.objective() > 0)
    best.set_gap((best.objective() - best.lower_bound()) / best.objective());
  if (best.has_solution() && best.gap() <= 1e-6) best.set_outcome(v1::OUTCOME_OPTIMAL);
  *best.mutable_timings()->mutable_total() = progress.elapsed();
}

// Keeps fewer samples as the search goes on, but always the latest.
void Record(const google::protobuf::Duration& elapsed, double cost, double bound,
            std::vector<report::Sample>& run) {
  if (run.size() > 1 && run.back().at < 1.02 * run[run.size() - 2].at) run.pop_back();
  // The answer's time can lie before the last progress, and a retry starts the clock again.
  const double at = absl::ToDoubleSeconds(ToDuration(elapsed));
  run.push_back({std::max(at, run.empty() ? 0 : run.back().at), cost, bound});
}

// The comparison gets a tenth of the time limit.
std::string CompareWithNeverMoving(const Connection& connection, const v1::SolveRequest& request,
                                   const v1::SolveResponse& response,
                                   const std::stop_token& cancel) {
  if (!response.has_solution() || !CanMove(request.instance())) return "";
  if (DistanceMoved(response) == 0)
    return "No facility moves, so the plan saves nothing over never moving.";
  std::optional<v1::Instance> still = NeverMoving(request.instance());
  if (!still || cancel.stop_requested()) return "";
  v1::SolveRequest other;
  *other.mutable_instance() = *std::move(still);
  if (request.options().has_gap()) other.mutable_options()->set_gap(request.options().gap());
  other.mutable_options()->set_threads(request.options().threads());
  const absl::Duration limit = std::max(TimeLimit(request.options()) / 10, absl::Milliseconds(200));
  SetTimeLimit(limit, *other.mutable_options());
  const auto answer =
      connection.client().Solve(other, {absl::Now() + 1.2 * limit + kPatience, cancel});
  if (answer.ok() && answer->outcome() == v1::OUTCOME_INFEASIBLE)
    return "No plan serves every client without moving.";
  if (!answer.ok() || !answer->has_solution() || DistanceMoved(*answer) > 0) {
    return "No plan that never moves was found to compare with.";
  }
  const double saving = answer->objective() - response.objective();
  const std::string basis =
      absl::StrCat(" over never moving, which costs ", io::Figure(answer->objective()),
                   answer->outcome() == v1::OUTCOME_OPTIMAL
                       ? "."
                       : absl::StrCat(" (within ", io::Percent(answer->gap()), " of its best)."));
  if (saving <= 0) return "It saves nothing" + basis;
  return absl::StrCat("It saves ", io::Figure(saving), " (",
                      io::Percent(saving / answer->objective()), ")", basis);
}

}  // namespace

void ApplyFlags(const SolveFlags& flags, v1::SolveOptions& options) {
  if (flags.time_limit) SetTimeLimit(*flags.time_limit, options);
  if (flags.gap) options.set_gap(*flags.gap);
  if (flags.solver) options.set_solver(*flags.solver);
  if (flags.seed) options.set_seed(*flags.seed);
  if (flags.swap_size) options.set_swap_size(*flags.swap_size);
  if (flags.epsilon) options.set_epsilon(*flags.epsilon);
  if (flags.threads) options.set_threads(*flags.threads);
}

Solved Solve(const Connection& connection, v1::SolveRequest& request, bool quiet,
             const std::stop_token& cancel) {
  const bool streamed = request.options().stream_solutions();
  request.mutable_options()->set_stream_solutions(true);
  ProgressTable table;
  Solved solved;
  v1::SolveResponse& best = solved.response;
  best.set_outcome(v1::OUTCOME_UNKNOWN);
  const auto on_progress = [&](const v1::Progress& progress) {
    KeepBest(progress, best);
    if (progress.has_objective())
      Record(progress.elapsed(), progress.objective(), progress.lower_bound(), solved.run);
    if (!quiet) table.Show(progress);
  };
  // Twice the limit, so that a search can be run again after its server has died.
  auto answer = connection.client().Solve(
      request, {absl::Now() + 2.2 * TimeLimit(request.options()) + kPatience, cancel, on_progress});
  request.mutable_options()->set_stream_solutions(streamed);
  if (!answer.ok() && cancel.stop_requested()) {
    best.set_stop_reason(v1::STOP_REASON_CANCELLED);
  } else {
    best = connection.Take(std::move(answer));
  }
  Record(best.timings().total(), best.objective(), best.lower_bound(), solved.run);
  return solved;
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

ExitCode SolveAndReport(
    const CommonFlags& common, const SolveFlags& flags, v1::SolveRequest request,
    const io::Notes& notes, const Names& names,
    const std::function<std::string(const v1::SolveRequest&, const Solved&)>& save) {
  ApplyFlags(flags, *request.mutable_options());
  if (!flags.save_request.empty()) io::WriteFile(flags.save_request, io::ToJson(request));
  std::ostream& prose = PrintNotes(common, notes);

  const Connection connection(common);
  const Interrupt interrupt;
  const Solved solved = Solve(connection, request, flags.quiet, interrupt.token());
  const v1::SolveResponse& response = solved.response;
  for (const std::string& warning : response.warnings())
    std::cerr << "warning: " << io::Printable(warning) << '\n';
  if (common.json) {
    std::cout << io::ToJson(response);
  } else {
    std::cout << (notes.facts.empty() ? "" : "\n") << Summary(request.instance(), response, names)
              << std::flush;
  }
  const std::string saved = response.has_solution() ? save(request, solved) : "";
  if (!common.json) {
    const std::string comparison =
        CompareWithNeverMoving(connection, request, response, interrupt.token());
    if (!comparison.empty()) std::cout << comparison << '\n';
  }
  if (!saved.empty()) prose << saved << '\n';
  return response.has_solution() ? kSuccess : kNoPlan;
}

}  // namespace relocus::cli
