// The lengths of a graph as whole multiples of a unit. Their sums are exact, so a distance does not
// depend on how it was found. The solvers that compare distances with a radius rely on that.
#pragma once

#include <cstdint>
#include <span>

#include "solvers/model/instance.h"

namespace relocus {

using Length = __int128;
// Two of these can be added.
inline constexpr Length kNoWay = Length{1} << 125;

struct Arc {
  Point tail = 0;
  Point head = 0;
  Length length = 0;
};

class LengthUnit {
 public:
  // The largest power of two that divides all the lengths, but no less than 2^-123 of their sum.
  explicit LengthUnit(std::span<const double> lengths);

  // Rounded up, and at most kNoWay.
  Length Of(double length) const;
  double ToDouble(Length length) const {
    if (length >= kNoWay) return kInfinity;
    // A word converts much faster.
    const double count = length >> 63 == 0 ? static_cast<double>(static_cast<int64_t>(length))
                                           : static_cast<double>(length);
    return count * half_ * other_half_;
  }
  // Whether doubles too add up the length of any path without rounding.
  bool doubles_are_exact() const { return doubles_are_exact_; }

 private:
  int exponent_ = 0;
  // Their product is the unit, which may be too small for a double.
  double half_ = 1;
  double other_half_ = 1;
  bool doubles_are_exact_ = true;
};

}  // namespace relocus
