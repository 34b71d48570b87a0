#include "solvers/space/coordinates.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "solvers/space/coordinate_kernel.h"

namespace relocus {
namespace {

// Coordinates read between two looks at the clock.
constexpr size_t kWorkPerCheck = 1 << 20;
// Callers space their own looks by tables or by pairs, as if each were cheap. So a table that
// reaches either of these takes a look itself, which costs little beside it.
constexpr size_t kSomeWork = 1 << 13;
constexpr size_t kManyDimensions = 16;

class CoordinateDistances final : public Distances {
 public:
  // `owned` is what `geometry` points into, if that is not the instance.
  CoordinateDistances(const SpaceTraits& traits, const Geometry& geometry, Stop& stop,
                      std::vector<double> owned = {})
      : Distances(traits), geometry_(geometry), stop_(stop), owned_(std::move(owned)) {}

  void Table(Points from, Points to, double* out) const override {
    const size_t row_work = std::max<size_t>(1, to.size() * geometry_.dimension);
    if (from.size() * row_work < kSomeWork && geometry_.dimension < kManyDimensions) {
      return CoordinateTable(geometry_, from, to, out);
    }
    const size_t columns = std::max<size_t>(1, kWorkPerCheck / geometry_.dimension);
    const size_t rows = std::max<size_t>(1, kWorkPerCheck / row_work);
    for (size_t a = 0; a < from.size(); a += rows) {
      // Several rows at a time only when a whole row fits, so a piece is always contiguous.
      for (size_t b = 0; b < to.size(); b += columns) {
        stop_.Check();
        CoordinateTable(geometry_, from.subspan(a, std::min(rows, from.size() - a)),
                        to.subspan(b, std::min(columns, to.size() - b)), out + a * to.size() + b);
      }
    }
  }

 private:
  const Geometry geometry_;
  Stop& stop_;
  const std::vector<double> owned_;
};

}  // namespace

std::unique_ptr<Distances> VectorDistances(const Vectors& vectors, Stop& stop) {
  double lowest = vectors.coordinates[0];
  double highest = lowest;
  // Squares of differences below 1e-154 underflow, which breaks the triangle inequality too.
  bool underflows = false;
  for (size_t read = 0; const double value : vectors.coordinates) {
    if (++read % kWorkPerCheck == 0) stop.Check();
    lowest = std::min(lowest, value);
    highest = std::max(highest, value);
    underflows = underflows || (value != 0 && std::abs(value) < 1e-100);
  }
  const bool rounded = vectors.rounding != Rounding::kExact;
  const SpaceTraits traits{.triangle_slack = rounded ? 2 : (underflows ? 1e-90 : 0),
                           .integral = rounded,
                           .longest = (highest - lowest) * vectors.dimension + (rounded ? 1 : 0)};
  const Geometry geometry{vectors.coordinates.data(), vectors.dimension, vectors.norm,
                          vectors.rounding};
  return std::make_unique<CoordinateDistances>(traits, geometry, stop);
}

std::unique_ptr<Distances> GeographicDistances(const Geographic& map, Stop& stop) {
  constexpr double kRadians = std::numbers::pi / 180;
  std::vector<double> directions;
  directions.reserve(3 * map.latitudes.size());
  for (size_t p = 0; p < map.latitudes.size(); ++p) {
    if (p % 65536 == 65535) stop.Check();
    const double latitude = map.latitudes[p] * kRadians;
    const double longitude = map.longitudes[p] * kRadians;
    directions.push_back(std::cos(latitude) * std::cos(longitude));
    directions.push_back(std::cos(latitude) * std::sin(longitude));
    directions.push_back(std::sin(latitude));
  }
  const SpaceTraits traits{.triangle_slack = 0, .longest = 4 * kEarthRadiusKm};
  const Geometry geometry{.coordinates = directions.data(), .dimension = 3, .on_earth = true};
  return std::make_unique<CoordinateDistances>(traits, geometry, stop, std::move(directions));
}

}  // namespace relocus
