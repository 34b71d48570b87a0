#include "solvers/space/coordinate_kernel.h"

#include <algorithm>
#include <cmath>
#include <vector>

// Highway compiles this file once per instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/space/coordinate_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace relocus::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr size_t kWidest = 8;
using Doubles = hn::CappedTag<double, kWidest>;
using Vector = hn::Vec<Doubles>;

// Up to this half chord (about 640 km), the series below is exact to the last digit.
constexpr double kShortHalfChord = 0.05;

// The angle between unit vectors, accurate also where they are nearly opposite.
double Angle(const double* a, const double* b) {
  double apart = 0;
  double together = 0;
  for (int axis = 0; axis < 3; ++axis) {
    apart += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    together += (a[axis] + b[axis]) * (a[axis] + b[axis]);
  }
  return 2 * std::atan2(std::sqrt(apart), std::sqrt(together));
}

HWY_INLINE Vector ShortArc(Vector half_chord) {
  const Doubles d;
  const Vector square = half_chord * half_chord;
  Vector series = hn::Set(d, 63.0 / 2816);  // Of the arc sine.
  for (const double term : {35.0 / 1152, 15.0 / 336, 3.0 / 40, 1.0 / 6, 1.0}) {
    series = series * square + hn::Set(d, term);
  }
  return series * half_chord * hn::Set(d, 2 * kEarthRadiusKm);
}

// From `point` to the points whose coordinates are in `packed`, axis after axis.
template <Norm kNorm>
HWY_INLINE Vector Lengths(const double* point, const double* packed, size_t dimension) {
  const Doubles d;
  Vector total = hn::Zero(d);
  for (size_t axis = 0; axis < dimension; ++axis) {
    const Vector gap = hn::Set(d, point[axis]) - hn::LoadU(d, packed + axis * hn::Lanes(d));
    if constexpr (kNorm == Norm::kEuclidean) total = total + gap * gap;
    if constexpr (kNorm == Norm::kManhattan) total = total + hn::Abs(gap);
    if constexpr (kNorm == Norm::kChebyshev) total = hn::Max(total, hn::Abs(gap));
  }
  return kNorm == Norm::kEuclidean ? hn::Sqrt(total) : total;
}

template <Norm kNorm>
void TableIn(const Geometry geometry, Points from, Points to, double* out) {
  const Doubles d;
  const size_t lanes = hn::Lanes(d);
  const size_t dimension = geometry.dimension;
  const auto point = [&](size_t number) { return geometry.coordinates + number * dimension; };
  double small[3 * kWidest];
  std::vector<double> large(dimension > 3 ? dimension * lanes : 0);
  double* packed = dimension > 3 ? large.data() : small;
  for (size_t b = 0; b < to.size(); b += lanes) {
    const size_t count = std::min(lanes, to.size() - b);
    for (size_t lane = 0; lane < lanes; ++lane) {
      const double* source = point(to[b + std::min(lane, count - 1)]);
      for (size_t axis = 0; axis < dimension; ++axis) packed[axis * lanes + lane] = source[axis];
    }
    for (size_t a = 0; a < from.size(); ++a) {
      Vector lengths = Lengths<kNorm>(point(from[a]), packed, dimension);
      double part[kWidest];
      if (geometry.on_earth) {
        const Vector half_chord = lengths * hn::Set(d, 0.5);
        const auto far = half_chord > hn::Set(d, kShortHalfChord);
        lengths = ShortArc(half_chord);
        if (!hn::AllFalse(d, far)) {
          hn::StoreU(hn::IfThenElse(far, hn::Set(d, -1), lengths), d, part);
          for (size_t lane = 0; lane < count; ++lane) {
            if (part[lane] >= 0) continue;
            part[lane] = kEarthRadiusKm * Angle(point(from[a]), point(to[b + lane]));
          }
          lengths = hn::LoadU(d, part);
        }
      } else if (geometry.rounding != Rounding::kNone) {
        lengths = hn::Floor(lengths + hn::Set(d, geometry.rounding == Rounding::kDown ? 0 : 0.5));
      }
      double* target = out + a * to.size() + b;
      if (count == lanes) {
        hn::StoreU(lengths, d, target);
      } else {
        hn::StoreU(lengths, d, part);
        for (size_t lane = 0; lane < count; ++lane) target[lane] = part[lane];
      }
    }
  }
}

void Table(const Geometry& geometry, Points from, Points to, double* out) {
  // A single column is a single row too, and rows fill the lanes.
  if (to.size() == 1) std::swap(from, to);
  switch (geometry.norm) {
    case Norm::kEuclidean:
      return TableIn<Norm::kEuclidean>(geometry, from, to, out);
    case Norm::kManhattan:
      return TableIn<Norm::kManhattan>(geometry, from, to, out);
    case Norm::kChebyshev:
      return TableIn<Norm::kChebyshev>(geometry, from, to, out);
  }
}

}  // namespace relocus::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace relocus {

HWY_EXPORT(Table);

void CoordinateTable(const Geometry& geometry, Points from, Points to, double* out) {
  HWY_DYNAMIC_DISPATCH(Table)(geometry, from, to, out);
}

}  // namespace relocus
#endif
