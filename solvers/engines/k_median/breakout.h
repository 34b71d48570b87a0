#pragma once

#include <span>
#include <vector>

#include "solvers/engines/k_median/swap_gains.h"

namespace relocus::k_median {

// The breakout method, for the layers with pairs. There a client's cap is the penalty for leaving
// it out of reach. It starts above all of its ways, and grows each time that a search settles
// without reaching the client, until one that reaches all is the cheapest nearby.
class Breakout {
 public:
  Breakout(const Candidates& candidates, std::span<const Lanes> caps);

  std::span<const Lanes> caps() const { return caps_; }

  // Multiplies the penalties of those that `swaps`, of layer t and under these caps, leaves out.
  // False if there are none.
  bool Raise(int t, float factor, SwapGains& swaps);

 private:
  const Model& model_;
  std::vector<Lanes> caps_;
  float least_ = 0;  // Lets a penalty grow from zero.
};

}  // namespace relocus::k_median
