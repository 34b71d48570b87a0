// The rows of the page's tables. page/common.js describes them.
#pragma once

#include <string>

#include "client/io/plans/comparison.h"

namespace relocus::report {

std::string SitesJson(const v1::Instance& instance, const io::Legend& legend,
                      const v1::SolveResponse& response);
std::string MovesJson(const v1::Instance& instance, const io::Legend& legend,
                      const v1::SolveResponse& response);
// The places that are farthest from their facility, each once.
std::string WorstJson(const io::Comparison& comparison, const io::Legend& legend,
                      const v1::Solution& plan);

}  // namespace relocus::report
