// report.html: one page that needs no network. page/common.js describes its data.
#pragma once

#include <string>
#include <vector>

#include "client/io/plans/comparison.h"
#include "client/io/scenario/legend.h"
#include "client/io/table/bad_input.h"
#include "client/report/backdrop.h"
#include "client/report/story.h"
#include "relocus/v1/service.pb.h"

namespace relocus::report {

// `response` holds a plan for the comparison's instance. `notes` gets what could not be drawn.
std::string PlanPage(const io::Comparison& comparison, const io::Legend& legend,
                     const v1::SolveResponse& response, const Backdrop& backdrop, Story story,
                     io::Notes& notes);

// The figures of a plan on later rows, without a map.
std::string ReplayPage(const io::Comparison& comparison, const Story& story);

std::string SweepPage(const v1::Instance& instance, const std::vector<Sample>& sweep,
                      const Story& story);

}  // namespace relocus::report
