// Plans as CSV, in the user's own names and times. docs/output.md describes the columns.
#pragma once

#include <string>

#include "client/io/geometry/coverage.h"
#include "client/io/scenario/scenario.h"
#include "relocus/v1/service.pb.h"

namespace relocus::io {

inline constexpr char kCreditFile[] = "attribution.txt";

// When the step begins, as a cell.
std::string TimeCell(const v1::Step& step);

// `response` holds a plan for the instance.
std::string ScheduleCsv(const v1::Instance& instance, const Legend& legend,
                        const v1::SolveResponse& response);
std::string AssignmentsCsv(const Scenario& scenario, const v1::SolveResponse& response,
                           const Ruler& ruler);
std::string OutliersCsv(const Scenario& scenario, const v1::SolveResponse& response);
std::string MissedCsv(const Scenario& scenario, const v1::Solution& plan, const Misses& misses);

// What a request lacks: the names of the sites and facilities and the unit of the sizes, and along
// streets the measure and the points. And the way back into a legend.
std::string NamesCsv(const v1::Instance& instance, const Legend& legend);
void ReadNames(const Table& table, Legend& legend);

// By client: its facility, or under split demand that of its largest share; or -1.
std::vector<int> OwnersIn(const v1::Step& step, const v1::StepSolution& plan);

}  // namespace relocus::io
