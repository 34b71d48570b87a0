// A plan and its cost. Fields mean what they mean in proto/relocus/v1/solution.proto.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace relocus {

inline constexpr int32_t kOutlier = -1;

struct Share {
  uint32_t client = 0;
  uint32_t facility = 0;
  double demand = 0;

  bool operator==(const Share&) const = default;
};

struct StepSolution {
  std::vector<uint32_t> facilities;
  std::vector<int32_t> assignment;
  std::vector<Share> shares;
  std::vector<uint32_t> off_duty;

  bool works(uint32_t facility) const { return !std::ranges::binary_search(off_duty, facility); }

  bool operator==(const StepSolution&) const = default;
};

// For a step whose assignment holds sites: opens those, and makes it hold their positions.
void OpenAssignedSites(StepSolution& step);

struct Solution {
  std::vector<StepSolution> steps;
  std::vector<uint32_t> successors;

  bool operator==(const Solution&) const = default;
};

struct Costs {
  double service = 0;
  double movement = 0;
  double opening = 0;
  double switching = 0;
  double unserved = 0;

  double total() const { return service + movement + opening + switching + unserved; }
};

struct FacilitySummary {
  double demand = 0;
  double load = 0;
  double radius = 0;
  double moved = 0;
  std::optional<uint32_t> farthest_client;
  double size = 0;
};

struct StepSummary {
  Costs costs;
  std::vector<FacilitySummary> facilities;
};

// A rule that a plan breaks, or that no plan can keep.
struct Violation {
  std::string message;
  std::optional<uint32_t> step;
  std::optional<uint32_t> client;
  std::optional<uint32_t> facility;
  std::vector<uint32_t> clients;
  uint64_t clients_in_other_steps = 0;
};

// Costs and summaries are meaningful for a feasible plan only.
struct Evaluation {
  std::vector<Violation> violations;  // The first 100.
  uint64_t violation_count = 0;
  Costs costs;
  std::vector<StepSummary> steps;

  bool feasible() const { return violation_count == 0; }
};

}  // namespace relocus
