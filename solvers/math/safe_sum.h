// Sums that round against us, by running error analysis.
//
// In doubles an operation errs by at most u = 2^-53 times its result. So a number that took n
// additions and products, with no partial result above `size` at the scale of the outcome, errs by
// at most n u size / (1 - n u), in whatever order they were done, and whether or not they were
// fused. A SafeSum charges 9 u size for each. That covers the denominator, the rounding of the
// charges themselves and of Lower and Upper, and leaves a factor of four for a count that is too
// low.
//
// It does not cover products that underflow, each of which may lose 2^-1075.
#pragma once

#include <algorithm>
#include <cmath>

namespace relocus {

class SafeSum {
 public:
  SafeSum() = default;
  // `value` took up to `roundings` operations, on numbers no larger than `size` or itself. So
  // `size` is needed where terms cancel.
  SafeSum(double value, double roundings, double size = 0)
      : value_(value), error_(roundings * kCharge * std::max(size, std::abs(value))) {}

  SafeSum& operator+=(const SafeSum& other) {
    value_ += other.value_;
    error_ += other.error_ + kCharge * std::abs(value_);
    return *this;
  }
  friend SafeSum operator+(SafeSum a, const SafeSum& b) { return a += b; }
  friend SafeSum operator-(SafeSum a, SafeSum b) {
    b.value_ = -b.value_;
    return a += b;
  }

  // What exact arithmetic would have given lies between these. Infinity stays as it is.
  double Lower() const { return std::isinf(value_) ? value_ : value_ - error_; }
  double Upper() const { return std::isinf(value_) ? value_ : value_ + error_; }

 private:
  static constexpr double kCharge = 1e-15;

  double value_ = 0;
  double error_ = 0;
};

}  // namespace relocus
