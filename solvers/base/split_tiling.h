// Split tiling, for a method that alternates two phases over a long row of layers: it takes a span
// of layers through several iterations while that is in the cache. The results are the same.
#pragma once

#include <algorithm>
#include <cstdint>

#include "solvers/base/team.h"

namespace relocus {

inline constexpr int kTileDepth = 10;
inline constexpr int kTileSpan = 2 * kTileDepth;

inline bool WorthTiling(int layers, const Team& team) {
  return layers >= 4 * team.size() * kTileSpan;
}

// In each of `iterations`, calls first(iteration, t, member) for every layer and then second(...).
// `first` may read what `second` wrote at t and t + 1, and `second` what `first` wrote at t - 1 and
// t. The last layer comes before layer 0.
template <typename First, typename Second>
void RunTiled(int layers, int iterations, Team& team, const First& first, const Second& second) {
  const int spans = layers / kTileSpan;
  const auto start = [&](int64_t span) -> int { return span * layers / spans; };
  const auto run = [&](const auto& phase, int iteration, int begin, int end, int member) {
    for (int t = begin; t < end; ++t) phase(iteration, (t + layers) % layers, member);
    team.stop().Check();
  };
  for (int done = 0; done < iterations; done += kTileDepth) {
    const int depth = std::min(kTileDepth, iterations - done);
    // Each span goes as far as it can alone, and then the wedges between them are filled in.
    team.ForEach(spans, [&](int s, int member) {
      for (int i = 0; i < depth; ++i) {
        run(first, done + i, start(s) + i, start(s + 1) - i, member);
        run(second, done + i, start(s) + i + 1, start(s + 1) - i, member);
      }
    });
    team.ForEach(spans, [&](int s, int member) {
      for (int i = 0; i < depth; ++i) {
        run(first, done + i, start(s) - i, start(s) + i, member);
        run(second, done + i, start(s) - i, start(s) + i + 1, member);
      }
    });
  }
}

}  // namespace relocus
