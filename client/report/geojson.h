// Plans as GeoJSON. docs/output.md describes the properties.
#pragma once

#include <string>

#include "client/io/scenario/legend.h"
#include "relocus/v1/service.pb.h"

namespace relocus::report {

// Whether the positions have two coordinates, as these files need.
inline bool FitsGeoJson(const io::Legend& legend) { return legend.surface.names().size() == 2; }

// A point for each facility in each step, and a line for each move.
std::string ScheduleGeoJson(const v1::Instance& instance, const io::Legend& legend,
                            const v1::SolveResponse& response);
// A point for each client, or member that is present, in each step.
std::string AssignmentsGeoJson(const v1::Instance& instance, const io::Legend& legend,
                               const v1::SolveResponse& response);

}  // namespace relocus::report
