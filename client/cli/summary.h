// Answers, for people.
#pragma once

#include <string>

#include "absl/time/time.h"
#include "relocus/v1/service.pb.h"

namespace relocus::cli {

std::string Summary(const v1::Instance& instance, const v1::SolveResponse& response);
std::string Summary(const v1::Instance& instance, const v1::EvaluateResponse& response);

absl::Duration ToDuration(const google::protobuf::Duration& duration);

}  // namespace relocus::cli
