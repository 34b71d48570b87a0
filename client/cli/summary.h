// Answers, for people.
#pragma once

#include <string>

#include "client/cli/step_table.h"

namespace relocus::cli {

// Where `names` is empty, clients and sites are called as the instance's space calls their points.
std::string Summary(const v1::Instance& instance, const v1::SolveResponse& response,
                    const Names& names, const std::string& among);
std::string Summary(const v1::EvaluateRequest& request, const v1::EvaluateResponse& response,
                    const Names& names);

// The cost and gap, or why there is no plan.
std::string OneLine(const v1::SolveResponse& response, const Names& names = {},
                    const std::string& among = "its sites");

}  // namespace relocus::cli
