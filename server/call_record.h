#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "relocus/v1/service.pb.h"

namespace relocus::server {

// What the log and the metrics learn of one call. It holds no token.
struct CallRecord {
  std::string id;
  std::string method;
  std::string peer;
  absl::Status status;
  double seconds = 0;
  int64_t request_bytes = 0;
  // The rest is set as far as the call got.
  std::string problem;
  std::string solver;
  std::string outcome;
  std::optional<double> gap;
  std::optional<double> queued_seconds;
  int64_t estimated_bytes = 0;
  int64_t peak_bytes = 0;
};

// Such as "OPTIMAL".
inline std::string OutcomeWord(v1::Outcome outcome) {
  return v1::Outcome_Name(outcome).substr(sizeof("OUTCOME"));
}

}  // namespace relocus::server
