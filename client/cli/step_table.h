// The tables of a summary.
#pragma once

#include <functional>
#include <string>

#include "client/cli/names.h"
#include "relocus/v1/service.pb.h"

namespace relocus::cli {

using StepSummaries = google::protobuf::RepeatedPtrField<v1::StepSummary>;

inline constexpr int kMostRows = 48;

// Five digits, "no way" or "-".
std::string DistanceCell(double distance);
std::string ShareCell(double share);

// `label` and `rest` give a row's first cell, and all that follows it. A long table is cut short.
std::string Table(const std::string& noun, const std::string& header, int count,
                  const std::function<std::string(int)>& label,
                  const std::function<std::string(int)>& rest);

// The chosen sites, and for facilities that move, or groups, a row per step.
std::string PlanTable(const v1::Instance& instance, const v1::Solution& plan,
                      const StepSummaries& steps, const Names& names);

}  // namespace relocus::cli
