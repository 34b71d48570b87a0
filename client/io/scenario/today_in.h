// The file of --compare. docs/report.md describes its forms.
#pragma once

#include "client/io/scenario/point_list.h"
#include "client/io/scenario/scenario.h"

namespace relocus::io {

// `points` are those of the scenario, which is complete but for this. Throws BadInput.
Today ReadToday(const Scenario& scenario, const ScenarioOptions& options, PointList points,
                Notes& notes);

}  // namespace relocus::io
