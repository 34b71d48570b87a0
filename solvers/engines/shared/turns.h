// Two searches can take turns of counted work side by side, and hear of each other's results
// between turns. The answer then does not depend on the threads.
#pragma once

#include <algorithm>
#include <cstdint>

namespace relocus {

inline constexpr int64_t kFirstTurnWork = 100'000;

inline int64_t NextTurnWork(int64_t work) {
  return std::min<int64_t>(work + work / 4, 100'000'000);
}

}  // namespace relocus
