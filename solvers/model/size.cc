#include "solvers/model/size.h"

#include <algorithm>

#include "solvers/base/visit.h"
#include "solvers/model/problem.h"

namespace relocus {
namespace {

constexpr double kMebibyte = 1 << 20;

double SpaceBytes(const Instance& instance, const Size& size) {
  return Visit<double>(
      instance.space.kind,
      [&](const Graph& graph) {
        const double ends = std::min<double>(size.clients + size.sites, graph.size);
        return 130.0 * graph.size + 150.0 * graph.lengths.size() +
               std::min(8 * size.most_sites * ends, 1024 * kMebibyte);
      },
      [](const Vectors& vectors) { return 16.0 * vectors.coordinates.size(); },
      [](const Geographic& earth) { return 48.0 * earth.latitudes.size(); },
      [](const OneOf<std::monostate, Matrix> auto& /*kind*/) { return 0; });
}

double TableBytes(const Instance& instance, const Size& size) {
  const auto at_most = [](double bytes, int mebibytes) {
    return std::min(bytes, mebibytes * kMebibyte);
  };
  return Visit<double>(
      instance.problem,
      [&](const OneOf<DynamicKMedian, DynamicKSupplier, MobileFacilityLocation,
                      DynamicCoverage> auto& p) {
        const bool moves = instance.steps.size() > 1 || !p.initial_points.empty() ||
                           FleetOf(instance.problem)->cyclic;
        return at_most(size.pairs / 2, 64) +
               (moves ? at_most(8 * size.most_sites * size.most_sites, 512) : 0);
      },
      [&](const FewestSites& /*p*/) { return at_most(size.pairs, 256); },
      [&](const DynamicFacilityLocation& p) {
        if (p.capacities) return 0.0;
        return at_most(64 * size.pairs, 96) + at_most(12 * size.pairs, 1024);
      },
      [&](const DynamicSumOfRadii& /*p*/) {
        return at_most(64 * size.pairs, 256) + at_most(24 * size.pairs, 1024);
      },
      [&](const OneOf<MinLoad, LowerBoundedKSupplier, LowerBoundedSumOfRadii> auto& /*p*/) {
        return at_most(14 * size.pairs, 1100);
      });
}

// Stored costs and the threads' lists, each client's ways to the sites near it, and a few plans.
double CapacityBytes(const Size& size) {
  return std::min(32 * size.pairs, 48 * kMebibyte) +
         std::min(120 * size.pairs, 1200 * size.clients) + 600 * size.sites + 12 * size.listed;
}

}  // namespace

Size SizeOf(const Instance& instance) {
  const std::optional<Fleet> fleet = FleetOf(instance.problem);
  Size size;
  for (const Step& step : instance.steps) {
    const double sites = step.sites().size();
    size.clients += step.clients.size();
    size.sites += sites;
    size.pairs += step.pairs ? step.pairs->size() : sites * step.clients.size();
    size.listed += step.pairs ? step.pairs->size() : 0;
    size.facilities += fleet ? fleet->k + fleet->existing_points.size()
                             : std::min<double>(sites, step.clients.size());
    size.most_sites = std::max(size.most_sites, sites);
  }
  return size;
}

int64_t BytesToEvaluate(const Instance& instance) {
  const Size size = SizeOf(instance);
  return SpaceBytes(instance, size) + 60 * size.clients + 300 * size.facilities +
         600.0 * instance.steps.size();
}

int64_t BytesToSolve(const Instance& instance) {
  const Size size = SizeOf(instance);
  return kMebibyte + BytesToEvaluate(instance) + TableBytes(instance, size) +
         (CapacitiesOf(instance.problem) != nullptr ? CapacityBytes(size) : 0) +
         200 * (size.clients + size.sites) + 32 * size.listed;
}

}  // namespace relocus
