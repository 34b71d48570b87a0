#pragma once

#include <cstddef>

#include "solvers/model/instance.h"

namespace relocus {

inline constexpr double kEarthRadiusKm = 6371.0088;

struct Geometry {
  const double* coordinates = nullptr;  // Point after point.
  size_t dimension = 0;
  Norm norm = Norm::kEuclidean;
  Rounding rounding = Rounding::kExact;
  bool on_earth = false;  // The points are unit vectors, and distances run along the surface.
};

// Distances::Table, vectorised. It fuses no multiply with an add, so that every processor gives
// the same bits: a rounded distance would otherwise differ by a whole unit now and then.
void CoordinateTable(const Geometry& geometry, Points from, Points to, double* out);

}  // namespace relocus
