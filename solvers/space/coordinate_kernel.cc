#include "solvers/space/coordinate_kernel.h"

#include <algorithm>
#include <cmath>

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

// The points of a batch lie axis after axis. A vector load waits for scalar stores that are still
// under way, so a whole batch is laid out before any of it is read.
constexpr size_t kBatch = 64;
// From this dimension on, the lanes run along the axes instead, and nothing is laid out.
constexpr size_t kLeastLongDimension = 32;

template <Norm kNorm>
HWY_INLINE Vector Accumulate(Vector total, Vector gap) {
  if constexpr (kNorm == Norm::kEuclidean) return total + gap * gap;
  return kNorm == Norm::kManhattan ? total + hn::Abs(gap) : hn::Max(total, hn::Abs(gap));
}

// From `point` to the points of a batch that start at `packed`.
template <Norm kNorm>
HWY_INLINE Vector Lengths(const double* point, const double* packed, size_t dimension) {
  const Doubles d;
  Vector total = hn::Zero(d);
#pragma GCC unroll 3
  for (size_t axis = 0; axis < dimension; ++axis) {
    const Vector gap = hn::Set(d, point[axis]) - hn::LoadU(d, packed + axis * kBatch);
    total = kNorm == Norm::kEuclidean && axis == 0 ? gap * gap : Accumulate<kNorm>(total, gap);
  }
  return kNorm == Norm::kEuclidean ? hn::Sqrt(total) : total;
}

HWY_NOINLINE Vector LongArcs(Vector chords, const double* point, const double* packed) {
  const Doubles d;
  double halves[kWidest];
  double arcs[kWidest];
  hn::StoreU(chords * hn::Set(d, 0.5), d, halves);
  hn::StoreU(ShortArc(chords * hn::Set(d, 0.5)), d, arcs);
  for (size_t lane = 0; lane < hn::Lanes(d); ++lane) {
    const double other[] = {packed[lane], packed[kBatch + lane], packed[2 * kBatch + lane]};
    if (halves[lane] > kShortHalfChord) arcs[lane] = kEarthRadiusKm * Angle(point, other);
  }
  return hn::LoadU(d, arcs);
}

// `kDimension` is 0 for any.
template <Norm kNorm, size_t kDimension>
void TableIn(const Geometry geometry, Points from, Points to, double* HWY_RESTRICT out) {
  const Doubles d;
  const size_t lanes = hn::Lanes(d);
  const size_t dimension = kDimension > 0 ? kDimension : geometry.dimension;
  const auto point = [&](size_t number) { return geometry.coordinates + number * dimension; };
  const Vector lift = hn::Set(d, geometry.rounding == Rounding::kDown ? 0 : 0.5);
  const auto measure = [&](const double* origin, const double* packed) HWY_ATTR {
    const Vector lengths = Lengths<kNorm>(origin, packed, dimension);
    if (kDimension == 3 && geometry.on_earth) {
      return hn::AllFalse(d, lengths > hn::Set(d, 2 * kShortHalfChord))
                 ? ShortArc(lengths * hn::Set(d, 0.5))
                 : LongArcs(lengths, origin, packed);
    }
    return geometry.rounding == Rounding::kExact ? lengths : hn::Floor(lengths + lift);
  };
  double packed[(kDimension > 0 ? kDimension : kLeastLongDimension) * kBatch];
  for (size_t first = 0; first < to.size(); first += kBatch) {
    const size_t count = std::min(kBatch, to.size() - first);
    const size_t whole = count / lanes * lanes;
    for (size_t b = 0; b < (count > whole ? whole + lanes : whole); ++b) {
      const double* source = point(to[first + std::min(b, count - 1)]);
#pragma GCC unroll 3
      for (size_t axis = 0; axis < dimension; ++axis) packed[axis * kBatch + b] = source[axis];
    }
    for (size_t a = 0; a < from.size(); ++a) {
      const double* origin = point(from[a]);
      double* target = out + a * to.size() + first;
      for (size_t b = 0; b < whole; b += lanes)
        hn::StoreU(measure(origin, packed + b), d, target + b);
      if (whole == count) continue;
      double rest[kWidest];
      hn::StoreU(measure(origin, packed + whole), d, rest);
      for (size_t b = whole; b < count; ++b) target[b] = rest[b - whole];
    }
  }
}

// Lane l of a pair takes every kWidest-th axis from l on, whatever the processor's width.
template <Norm kNorm, size_t kRows, size_t kColumns>
HWY_INLINE void LongTile(const Geometry& geometry, const Point* from, const Point* to, double* out,
                         size_t stride) {
  const Doubles d;
  const size_t dimension = geometry.dimension;
  const size_t whole = dimension / kWidest * kWidest;
  const double* rows[kRows];
  const double* columns[kColumns];
  for (size_t a = 0; a < kRows; ++a) rows[a] = geometry.coordinates + from[a] * dimension;
  for (size_t b = 0; b < kColumns; ++b) columns[b] = geometry.coordinates + to[b] * dimension;
  double parts[kRows * kColumns][kWidest];
  for (size_t lane = 0; lane < kWidest; lane += hn::Lanes(d)) {
    Vector totals[kRows * kColumns];
#pragma GCC unroll 16
    for (Vector& total : totals) total = hn::Zero(d);
    for (size_t axis = lane; axis < whole; axis += kWidest) {
#pragma GCC unroll 16
      for (size_t i = 0; i < kRows * kColumns; ++i) {
        totals[i] = Accumulate<kNorm>(totals[i], hn::LoadU(d, rows[i / kColumns] + axis) -
                                                     hn::LoadU(d, columns[i % kColumns] + axis));
      }
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < kRows * kColumns; ++i) hn::StoreU(totals[i], d, parts[i] + lane);
  }
  for (size_t i = 0; i < kRows * kColumns; ++i) {
    double total = 0;
    const auto add = [&](double part) {
      total = kNorm == Norm::kChebyshev ? std::max(total, part) : total + part;
    };
    for (const double part : parts[i]) add(part);
    for (size_t axis = whole; axis < dimension; ++axis) {
      const double gap = std::abs(rows[i / kColumns][axis] - columns[i % kColumns][axis]);
      add(kNorm == Norm::kEuclidean ? gap * gap : gap);
    }
    if (kNorm == Norm::kEuclidean) total = std::sqrt(total);
    if (geometry.rounding != Rounding::kExact)
      total = std::floor(total + (geometry.rounding == Rounding::kDown ? 0 : 0.5));
    out[i / kColumns * stride + i % kColumns] = total;
  }
}

template <Norm kNorm, size_t kRows>
void LongRows(const Geometry& geometry, const Point* from, Points to, double* out, size_t stride) {
  constexpr size_t kColumns = kRows > 1 && hn::MaxLanes(Doubles()) < kWidest ? 2 : 4;
  size_t b = 0;
  for (; b + kColumns <= to.size(); b += kColumns)
    LongTile<kNorm, kRows, kColumns>(geometry, from, &to[b], out + b, stride);
  for (; b < to.size(); ++b) LongTile<kNorm, kRows, 1>(geometry, from, &to[b], out + b, stride);
}

template <Norm kNorm>
void LongTable(const Geometry& geometry, Points from, Points to, double* out) {
  constexpr size_t kRows = 4;
  for (size_t first = 0; first < to.size(); first += kBatch) {
    const Points batch = to.subspan(first, std::min(kBatch, to.size() - first));
    size_t a = 0;
    for (; a + kRows <= from.size(); a += kRows)
      LongRows<kNorm, kRows>(geometry, &from[a], batch, out + a * to.size() + first, to.size());
    for (; a < from.size(); ++a)
      LongRows<kNorm, 1>(geometry, &from[a], batch, out + a * to.size() + first, to.size());
  }
}

template <Norm kNorm>
void AnyTable(const Geometry& geometry, Points from, Points to, double* out) {
  geometry.dimension < kLeastLongDimension ? TableIn<kNorm, 0>(geometry, from, to, out)
                                           : LongTable<kNorm>(geometry, from, to, out);
}

void Table(const Geometry& geometry, Points from, Points to, double* out) {
  // A single column is a single row too, and rows fill the lanes.
  if (to.size() == 1) std::swap(from, to);
  switch (geometry.norm) {
    case Norm::kEuclidean:
      if (geometry.dimension == 2) return TableIn<Norm::kEuclidean, 2>(geometry, from, to, out);
      if (geometry.dimension == 3) return TableIn<Norm::kEuclidean, 3>(geometry, from, to, out);
      return AnyTable<Norm::kEuclidean>(geometry, from, to, out);
    case Norm::kManhattan:
      return AnyTable<Norm::kManhattan>(geometry, from, to, out);
    case Norm::kChebyshev:
      return AnyTable<Norm::kChebyshev>(geometry, from, to, out);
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
