#include "client/cli/caller.h"

#include <algorithm>
#include <iostream>
#include <utility>

#include "absl/strings/str_format.h"
#include "client/io/geometry/problem_facts.h"
#include "client/io/table/text.h"
#include "google/protobuf/util/time_util.h"

namespace relocus::cli {
namespace {

// Beyond the time limit, for the request and the answer to travel.
constexpr absl::Duration kPatience = absl::Seconds(60);
constexpr absl::Duration kLeastLimit = absl::Milliseconds(1);

// For the first plan after Ctrl-C.
constexpr absl::Duration kAfterInterrupt = absl::Seconds(2);

google::protobuf::Duration ToMessage(absl::Duration duration) {
  return google::protobuf::util::TimeUtil::NanosecondsToDuration(
      absl::ToInt64Nanoseconds(duration));
}

v1::SolveOptions AutoOptions(const v1::SolveOptions& given, absl::Duration limit) {
  v1::SolveOptions options;
  options.set_seed(given.seed());
  options.set_threads(given.threads());
  SetTimeLimit(std::max(limit, kLeastLimit), options);
  return options;
}

v1::SolveOptions WithGap(v1::SolveOptions options, double gap, const v1::Instance& instance) {
  options.set_gap(instance.has_dynamic_coverage() ? 0 : gap);
  if (instance.has_dynamic_coverage()) options.set_absolute_gap(gap * io::DemandOf(instance));
  return options;
}

double AskedGap(const v1::SolveRequest& request) {
  const v1::SolveOptions& options = request.options();
  const double gap = options.has_gap() ? options.gap() : kDefaultGap;
  if (!request.instance().has_dynamic_coverage()) return gap;
  return std::max(gap, GapOf(request.instance(), options.absolute_gap(), 0));
}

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
void Record(double at, double cost, double bound, std::vector<report::Sample>& run) {
  if (run.size() > 1 && run.back().at < 1.02 * run[run.size() - 2].at) run.pop_back();
  // The answer's time can lie before the last progress, and a retry starts the clock again.
  run.push_back({std::max(at, run.empty() ? 0 : run.back().at), cost, bound});
}

}  // namespace

absl::Duration ToDuration(const google::protobuf::Duration& duration) {
  return absl::Seconds(duration.seconds()) + absl::Nanoseconds(duration.nanos());
}

void SetTimeLimit(absl::Duration limit, v1::SolveOptions& options) {
  *options.mutable_time_limit() = ToMessage(limit);
}

absl::Duration TimeLimit(const v1::SolveOptions& options) {
  if (!options.has_time_limit()) return absl::Seconds(30);
  return std::clamp(ToDuration(options.time_limit()), absl::ZeroDuration(), absl::Hours(24 * 3650));
}

double GapOf(const v1::Instance& instance, double objective, double lower_bound) {
  const double whole = instance.has_dynamic_coverage() ? io::DemandOf(instance) : objective;
  return whole > 0 ? (objective - lower_bound) / whole : 0;
}

Caller::Caller(const Connection& connection, const v1::SolveRequest& request, bool quiet,
               std::stop_token cancel)
    : connection_(connection),
      options_(request.options()),
      gap_(AskedGap(request)),
      quiet_(quiet),
      cancel_(std::move(cancel)) {}

Caller::Caller(const Caller& whole, absl::Duration limit, double gap)
    : connection_(whole.connection_),
      options_(AutoOptions(whole.options_, limit)),
      gap_(gap),
      aside_(true),
      quiet_(true),
      cancel_(whole.cancel_) {}

Caller Caller::Aside(absl::Duration limit, double gap) {
  fresh_ = false;
  return {*this, limit, gap};
}

Solved Caller::Finish(v1::SolveRequest& request) {
  v1::SolveOptions options = aside_ ? WithGap(options_, gap_, request.instance()) : options_;
  if (!fresh_ || kept_ > absl::ZeroDuration()) SetTimeLimit(std::max(left(), kLeastLimit), options);
  if (!interrupted() || fresh_) return Call(request, std::move(options), cancel_);
  options.set_gap(1);
  SetTimeLimit(kAfterInterrupt, options);
  Solved solved = Call(request, std::move(options), {});
  solved.response.set_stop_reason(v1::STOP_REASON_CANCELLED);
  return solved;
}

Solved Caller::Draft(v1::SolveRequest& request, double gap, absl::Duration limit) {
  try {
    return Call(request, WithGap(AutoOptions(options_, limit), gap, request.instance()), cancel_);
  } catch (const Failure& failure) {
    if (failure.code == kUnreachable) throw;
    return {};
  }
}

void Caller::Show(const v1::Progress& progress, double seconds, const v1::Instance& instance) {
  if (quiet_ || seconds < next_row_) return;
  if (next_row_ == 0)
    std::cerr << absl::StrFormat("%9s %16s %16s %10s %9s\n", "seconds", "best cost", "lower bound",
                                 instance.has_dynamic_coverage() ? "gap/demand" : "gap", "sites");
  next_row_ = 1.25 * seconds + 0.1;
  std::cerr << absl::StrFormat(
      "%9.2f %16s %16s %10s %9s\n", seconds, io::Figure(progress.objective()),
      io::Figure(progress.lower_bound()),
      io::Percent(GapOf(instance, progress.objective(), progress.lower_bound())),
      io::Figure(instance.steps(0).sites_size()));
}

Solved Caller::Call(v1::SolveRequest& request, v1::SolveOptions options,
                    const std::stop_token& cancel) {
  // Times count from the start of the first call.
  const absl::Duration before =
      std::exchange(fresh_, false) ? absl::ZeroDuration() : absl::Now() - start_;
  const auto seconds = [&](const google::protobuf::Duration& elapsed) {
    return absl::ToDoubleSeconds(before + ToDuration(elapsed));
  };
  options.set_stream_solutions(true);
  // Twice the limit, so that a search can be run again after its server has died.
  const absl::Time deadline = absl::Now() + 2.2 * TimeLimit(options) + kPatience;
  Solved solved;
  v1::SolveResponse& best = solved.response;
  best.set_outcome(v1::OUTCOME_UNKNOWN);
  const auto on_progress = [&](const v1::Progress& progress) {
    KeepBest(progress, best);
    if (!progress.has_objective()) return;
    Record(seconds(progress.elapsed()), progress.objective(), progress.lower_bound(), solved.run);
    Show(progress, seconds(progress.elapsed()), request.instance());
  };
  request.mutable_options()->Swap(&options);
  auto answer = connection_.client().Solve(request, {deadline, cancel, on_progress});
  request.mutable_options()->Swap(&options);
  if (!answer.ok() && cancel.stop_requested()) {
    best.set_stop_reason(v1::STOP_REASON_CANCELLED);
  } else {
    best = connection_.Take(std::move(answer));
  }
  v1::Timings& timings = *best.mutable_timings();
  Record(seconds(timings.total()), best.objective(), best.lower_bound(), solved.run);
  const auto shift = [&](google::protobuf::Duration& time) {
    time = ToMessage(before + ToDuration(time));
  };
  shift(*timings.mutable_total());
  if (timings.has_first_solution()) shift(*timings.mutable_first_solution());
  if (timings.has_best_solution()) shift(*timings.mutable_best_solution());
  return solved;
}

}  // namespace relocus::cli
