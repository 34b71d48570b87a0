// A solution of the linear program in whole numbers of a tiny unit, so that flow is conserved
// exactly. Clients use their nearest open parts, so the openings say how they are served.
#pragma once

#include <cstdint>
#include <vector>

namespace relocus::papers::flow_rounding {

// One facility. All fractions with a denominator up to 16 are exact.
inline constexpr int64_t kWhole = int64_t{720720} * 16;

template <typename Amount>
struct MoveOf {
  int from = 0;
  int to = 0;
  Amount amount = 0;
};

template <typename Amount>
struct FractionalOf {
  std::vector<std::vector<Amount>> open;           // By layer and site.
  std::vector<std::vector<MoveOf<Amount>>> moves;  // By layer, to the next.
};

using Fractional = FractionalOf<int64_t>;

// From a solution that opens k facilities in each layer, up to a solver's tolerance. Where it has
// no moves, they are taken to be free, and any are made.
Fractional MakeExact(int k, const FractionalOf<double>& solution);

}  // namespace relocus::papers::flow_rounding
