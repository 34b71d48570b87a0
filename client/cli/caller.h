#pragma once

#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "client/cli/connection.h"
#include "client/report/story.h"

namespace relocus::cli {

struct Solved {
  v1::SolveResponse response;
  std::vector<report::Sample> run;
};

absl::Duration ToDuration(const google::protobuf::Duration& duration);
void SetTimeLimit(absl::Duration limit, v1::SolveOptions& options);
absl::Duration TimeLimit(const v1::SolveOptions& options);

inline constexpr double kDefaultGap = 0.001;

// How far a plan is from the bound, as a fraction of its cost; or in coverage, where little may be
// missed, of all demand. Every gap of a Caller is meant so.
double GapOf(const v1::Instance& instance, double objective, double lower_bound);

// The solves that answer one question. They share its time limit and its table of progress on
// stderr. A cancelled search gives its best plan so far.
class Caller {
 public:
  // With the options of the request. The clock starts here.
  Caller(const Connection& connection, const v1::SolveRequest& request, bool quiet,
         std::stop_token cancel);

  const Connection& connection() const { return connection_; }
  const v1::SolveOptions& options() const { return options_; }
  double gap() const { return gap_; }
  absl::Duration left() const { return TimeLimit(options_) - kept_ - (absl::Now() - start_); }
  bool by_auto() const { return options_.solver().empty() || options_.solver() == "auto"; }
  bool interrupted() const { return cancel_.stop_requested(); }
  // Ends the solves so much before the time limit, for other work that is to fit into it.
  void KeepBack(absl::Duration time) { kept_ = time; }
  // A caller for a part of the work, with a time limit of its own and no progress.
  Caller Aside(absl::Duration limit, double gap);

  // With the question's own options, in the time that is left. After Ctrl-C it still takes a moment
  // to find some plan.
  Solved Finish(v1::SolveRequest& request);
  // By `auto`, to this gap and within this limit. A request that the server refuses gets no plan,
  // since the final one may be smaller, and otherwise meets the same error.
  Solved Draft(v1::SolveRequest& request, double gap, absl::Duration limit);

 private:
  Caller(const Caller& whole, absl::Duration limit, double gap);

  // `request` keeps its own options.
  Solved Call(v1::SolveRequest& request, v1::SolveOptions options, const std::stop_token& cancel);
  void Show(const v1::Progress& progress, double seconds, const v1::Instance& instance);

  const Connection& connection_;
  const v1::SolveOptions options_;
  const double gap_;
  const bool aside_ = false;  // Whether the options lack the gap, which depends on each instance.
  const bool quiet_;
  const std::stop_token cancel_;
  const absl::Time start_ = absl::Now();
  absl::Duration kept_;
  bool fresh_ = true;    // Whether nothing has used any of the time.
  double next_row_ = 0;  // Rows get rarer as the search goes on.
};

}  // namespace relocus::cli
