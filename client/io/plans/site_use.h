// The sites that a plan chooses, each over all of its steps.
#pragma once

#include <cstdint>
#include <vector>

#include "relocus/v1/service.pb.h"

namespace relocus::io {

struct SiteUse {
  uint32_t point = 0;
  int site = 0;  // These two are in the first of its steps.
  int facility = 0;
  std::vector<int> steps;  // Those in which it is staffed.
  double demand = 0;
  double load = 0;
  double farthest = 0;
  double largest_size = 0;  // Under limits, in any step.
};

// With one step there is one for each facility on duty, in their order. Otherwise the facilities at
// one point count together, and the most demand comes first.
std::vector<SiteUse> SiteUses(const v1::Instance& instance, const v1::Solution& plan,
                              const google::protobuf::RepeatedPtrField<v1::StepSummary>& steps);

}  // namespace relocus::io
