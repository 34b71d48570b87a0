#pragma once

#include <algorithm>
#include <vector>

namespace relocus::io {

// The value that the part `share` of the others does not exceed. There must be one.
inline double Quantile(std::vector<double> values, double share) {
  const auto nth = values.begin() + static_cast<int>(share * (values.size() - 1));
  std::ranges::nth_element(values, nth);
  return *nth;
}

}  // namespace relocus::io
