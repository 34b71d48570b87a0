// From the wire to the model. Errors are INVALID_ARGUMENT, and begin with the path of the field.
#pragma once

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "relocus/v1/service.pb.h"
#include "solvers/solve.h"

namespace relocus::server {

struct SolveTask {
  Instance instance;  // Valid.
  std::string solver;
  SolveSettings settings;  // `threads` is 0 if the caller sets no limit.
  bool stream_solutions = false;
};

struct EvaluateTask {
  Instance instance;  // Valid.
  Solution solution;
};

absl::StatusOr<SolveTask> Decode(const v1::SolveRequest& request, Clock::time_point arrival);
absl::StatusOr<EvaluateTask> Decode(const v1::EvaluateRequest& request);

}  // namespace relocus::server
