#include "solvers/space/lengths.h"

#include <algorithm>
#include <bit>
#include <climits>
#include <cmath>

namespace relocus {
namespace {

constexpr int kDigits = 53;
constexpr int kMostDigits = 123;

// Of the largest power of two that divides a positive number.
int LastExponent(double number) {
  int exponent = 0;
  const auto digits = static_cast<uint64_t>(std::frexp(number, &exponent) * 0x1p53);
  return exponent - kDigits + std::countr_zero(digits);
}

}  // namespace

LengthUnit::LengthUnit(std::span<const double> lengths) {
  double total = 0;
  int least = INT_MAX;
  for (const double length : lengths) {
    total += length;
    if (length > 0) least = std::min(least, LastExponent(length));
  }
  if (total == 0) return;
  exponent_ = std::max(least, std::ilogb(total) - kMostDigits);
  half_ = std::ldexp(1, exponent_ / 2);
  other_half_ = std::ldexp(1, exponent_ - exponent_ / 2);
  doubles_are_exact_ = std::ilogb(total) - least < kDigits;
}

Length LengthUnit::Of(double length) const {
  return static_cast<Length>(std::min<double>(std::ceil(std::ldexp(length, -exponent_)), kNoWay));
}

}  // namespace relocus
