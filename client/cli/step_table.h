// The tables of a summary.
#pragma once

#include <functional>
#include <string>

#include "relocus/v1/service.pb.h"

namespace relocus::cli {

using StepSummaries = google::protobuf::RepeatedPtrField<v1::StepSummary>;

// How the user calls a client or a site, given a step and a position in it. The text is printable.
struct Names {
  std::function<std::string(int step, int client)> client;
  std::function<std::string(int step, int site)> site;
  std::function<std::string(int facility)> facility;
  std::function<std::string(uint32_t point)> point;  // That of a site.
};

std::string StepName(const v1::Instance& instance, int step);

// `label` and `rest` give a row's first cell, and all that follows it. A long table is cut short.
std::string Table(const std::string& noun, const std::string& header, int count,
                  const std::function<std::string(int)>& label,
                  const std::function<std::string(int)>& rest);

// A row per step; or per facility, for the problems that have one step and balance facilities.
std::string PlanTable(const v1::Instance& instance, const v1::Solution& plan,
                      const StepSummaries& steps, const Names& names);

}  // namespace relocus::cli
