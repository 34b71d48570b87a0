// report.html: one page that needs no network. common.js describes its data.
#pragma once

#include <string>
#include <vector>

#include "client/io/scenario/legend.h"
#include "client/io/table/bad_input.h"
#include "client/report/backdrop.h"
#include "relocus/v1/service.pb.h"

namespace relocus::report {

// The best cost and the bound, at a moment of the search or at one k of a sweep. A sweep of
// coverage has the share that is reached, and its upper bound.
struct Sample {
  double at = 0;
  double cost = 0;
  double bound = 0;
};

struct Story {
  std::string file_name;
  io::Notes notes;
  std::vector<Sample> run;
  std::string among;  // The sites for which the bounds hold: "the 40 candidate sites".
  std::vector<std::string> claims;  // For a problem with a radius: what is reached and proven.
};

// `response` holds a plan for the instance.
std::string PlanPage(const v1::Instance& instance, const io::Legend& legend,
                     const v1::SolveResponse& response, const Backdrop& backdrop, Story story,
                     io::Notes& notes);

std::string SweepPage(const v1::Instance& instance, const std::vector<Sample>& sweep,
                      const Story& story);

}  // namespace relocus::report
