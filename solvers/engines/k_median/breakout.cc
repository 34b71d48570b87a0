#include "solvers/engines/k_median/breakout.h"

#include <algorithm>

namespace relocus::k_median {
namespace {

// A cap is above every cost by these.
constexpr float kMargin = 1.01F;
constexpr float kTiny = 1e-30F;

}  // namespace

Breakout::Breakout(const Candidates& candidates, std::span<const Lanes> caps)
    : model_(candidates.model()), caps_(caps.begin(), caps.end()) {
  double sum = 0;
  for (const Layer& layer : model_.layers()) {
    for (int b = layer.blocks.begin; b < layer.blocks.end && layer.sparse; ++b) {
      if (b % 1024 == 0) model_.stop().Check();
      const Lanes& ceiling = model_.ceiling(b);
      Lanes farthest{};
      for (const Lanes& costs : candidates.rows(b).rows) {
        for (int lane = 0; lane < kLanes; ++lane)
          farthest[lane] = std::max(farthest[lane], costs[lane] < ceiling[lane] ? costs[lane] : 0);
      }
      for (int lane = 0; lane < kLanes; ++lane) {
        caps_[b][lane] =
            std::min(std::max(caps_[b][lane], kMargin * farthest[lane] + kTiny), ceiling[lane]);
        sum += farthest[lane];
      }
    }
  }
  // Where all ways are free, any size will do.
  least_ = sum > 0 ? sum / (kLanes * caps_.size()) : 1;
}

bool Breakout::Raise(int t, float factor, SwapGains& swaps) {
  const Layer& layer = model_.layers()[t];
  bool any = false;
  for (int b = layer.blocks.begin; b < layer.blocks.end && layer.sparse; ++b) {
    Lanes& caps = caps_[b];
    const Lanes& paid = swaps.paid(b);
    int capped = 0;
    for (int lane = 0; lane < kLanes; ++lane) capped += paid[lane] == caps[lane] ? 1 : 0;
    if (capped == 0) continue;
    bool raised = false;
    for (int lane = 0; lane < kLanes; ++lane) {
      const float ceiling = model_.ceiling(b)[lane];
      if (paid[lane] < caps[lane] || caps[lane] == ceiling) continue;
      caps[lane] = std::min(factor * std::max(caps[lane], least_), ceiling);
      raised = true;
    }
    if (raised) swaps.Update(b);
    any = any || raised;
  }
  return any;
}

}  // namespace relocus::k_median
