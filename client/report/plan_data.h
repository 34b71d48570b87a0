// The plan in the page's data: the Plan of page/common.js, as page/data.js expects it.
#pragma once

#include <string>

#include "client/io/plans/comparison.h"
#include "client/report/backdrop.h"

namespace relocus::report {

std::string PlanJson(const io::Comparison& comparison, const io::Legend& legend,
                     const v1::SolveResponse& response, const Backdrop& backdrop, io::Notes& notes);

}  // namespace relocus::report
