// What this process may use, and what it does use.
#pragma once

#include <cstdint>
#include <string>

namespace relocus::server {

struct Machine {
  int cores = 1;
  int64_t bytes = 0;
};

// The least of the hardware's, and of the limits on this process's control group and its parents.
// Tests give another `root` for /proc and /sys.
Machine MachineLimits(const std::string& root = "");

int64_t ResidentBytes();

}  // namespace relocus::server
