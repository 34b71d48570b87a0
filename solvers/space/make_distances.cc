#include "solvers/space/make_distances.h"

#include <algorithm>

#include "solvers/base/visit.h"
#include "solvers/space/coordinates.h"
#include "solvers/space/shortest_paths.h"

namespace relocus {
namespace {

class NoDistances final : public Distances {
 public:
  NoDistances() : Distances({.integral = true}) {}

  void Table(Points from, Points to, double* out) const override {
    std::fill_n(out, from.size() * to.size(), 0);
  }
};

class MatrixDistances final : public Distances {
 public:
  MatrixDistances(const SpaceTraits& traits, const Matrix& matrix)
      : Distances(traits), matrix_(matrix) {}

  void Table(Points from, Points to, double* out) const override {
    for (const size_t a : from) {
      for (const Point b : to) *out++ = matrix_.distances[a * matrix_.size + b];
    }
  }

 private:
  const Matrix& matrix_;
};

}  // namespace

std::unique_ptr<Distances> MakeDistances(const Instance& instance, Stop& stop, int threads) {
  return Visit<std::unique_ptr<Distances>>(
      instance.space.kind, [](std::monostate /*none*/) { return std::make_unique<NoDistances>(); },
      [&](const Vectors& vectors) { return VectorDistances(vectors, stop); },
      [&](const Geographic& map) { return GeographicDistances(map, stop); },
      [&](const Matrix& matrix) {
        SpaceTraits traits = TraitsOfTable(matrix.distances);
        traits.facilities_travel = instance.space.facilities_travel;
        return std::make_unique<MatrixDistances>(traits, matrix);
      },
      [&](const Graph& /*graph*/) { return ShortestPaths(instance, stop, threads); });
}

}  // namespace relocus
