#include "solvers/model/size.h"

#include <algorithm>

namespace relocus {
namespace {

constexpr double kMebibyte = 1 << 20;

double SpaceBytes(const Instance& instance, const Size& size) {
  if (const auto* graph = std::get_if<Graph>(&instance.space.kind)) {
    const double ends = std::min<double>(size.clients + size.sites, graph->size);
    return 100.0 * graph->size + 80.0 * graph->lengths.size() +
           std::min(8 * size.most_sites * ends, 512 * kMebibyte);
  }
  if (const auto* vectors = std::get_if<Vectors>(&instance.space.kind))
    return 16.0 * vectors->coordinates.size();
  if (const auto* earth = std::get_if<Geographic>(&instance.space.kind))
    return 48.0 * earth->latitudes.size();
  return 0;
}

double TableBytes(const Instance& instance, const Size& size) {
  const Problem& problem = instance.problem;
  if (const auto fleet = FleetOf(problem)) {
    const bool moves = instance.steps.size() > 1 || !fleet->initial_points.empty();
    return std::min(size.pairs / 2, 64 * kMebibyte) +
           (moves ? std::min(8 * size.most_sites * size.most_sites, 512 * kMebibyte) : 0);
  }
  const bool radii = std::holds_alternative<DynamicSumOfRadii>(problem);
  if (radii || std::holds_alternative<DynamicFacilityLocation>(problem))
    return std::min(64 * size.pairs, (radii ? 256 : 96) * kMebibyte) +
           std::min((radii ? 24 : 12) * size.pairs, 1024 * kMebibyte);
  return std::min(14 * size.pairs, 1100 * kMebibyte);
}

}  // namespace

Size SizeOf(const Instance& instance) {
  const std::optional<Fleet> fleet = FleetOf(instance.problem);
  Size size;
  for (const Step& step : instance.steps) {
    const double sites = step.sites().size();
    size.clients += step.clients.size();
    size.sites += sites;
    size.pairs += sites * step.clients.size();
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
         200 * (size.clients + size.sites);
}

}  // namespace relocus
