// Plans as tables, in the user's own names and times. docs/output.md describes the columns.
#pragma once

#include <string>

#include "client/io/geometry/coverage.h"
#include "client/io/scenario/scenario.h"
#include "relocus/v1/service.pb.h"

namespace relocus::io {

inline constexpr char kCreditFile[] = "attribution.txt";

// `response` holds a plan for the instance.
void FillSchedule(const v1::Instance& instance, const Legend& legend,
                  const v1::SolveResponse& response, Sheet& sheet);
void FillAssignments(const Scenario& scenario, const v1::SolveResponse& response,
                     const Ruler& ruler, Sheet& sheet);
void FillOutliers(const Scenario& scenario, const v1::SolveResponse& response, Sheet& sheet);
void FillMissed(const Scenario& scenario, const v1::Solution& plan, const Misses& misses,
                Sheet& sheet);

// What a request lacks: the names of the sites and facilities and the unit of the sizes, and along
// streets the measure and the points. And the way back into a legend.
std::string NamesCsv(const v1::Instance& instance, const Legend& legend);
void ReadNames(const Table& table, Legend& legend);

// By client: its facility, or under split demand that of its largest share; or -1.
std::vector<int> OwnersIn(const v1::Step& step, const v1::StepSolution& plan);

}  // namespace relocus::io
