// A plan as CSV, in the user's own names and times. docs/cli.md describes the columns.
#pragma once

#include <string>

#include "client/io/scenario.h"
#include "relocus/v1/service.pb.h"

namespace relocus::io {

// `response` holds a plan for the scenario's instance.
std::string ScheduleCsv(const Scenario& scenario, const v1::SolveResponse& response);
std::string AssignmentsCsv(const Scenario& scenario, const v1::SolveResponse& response);
std::string OutliersCsv(const Scenario& scenario, const v1::SolveResponse& response);

}  // namespace relocus::io
