#include "solvers/model/finite.h"

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "solvers/support/disjoint_sets.h"

namespace relocus {
namespace {

constexpr size_t kEdgesPerCheck = 1 << 16;

bool HasInfinity(const std::vector<double>& distances) {
  return std::ranges::count(distances, kInfinity) > 0;
}

std::optional<std::string> FindNoWay(const Instance& instance) {
  for (size_t t = 0; t < instance.steps.size(); ++t) {
    if (HasInfinity(instance.steps[t].distances))
      return absl::StrCat("instance.steps[", t, "].distances");
  }
  const auto* matrix = std::get_if<Matrix>(&instance.space.kind);
  if (matrix != nullptr && HasInfinity(matrix->distances)) return "instance.space.matrix.distances";
  const auto* graph = std::get_if<Graph>(&instance.space.kind);
  Stop never;
  if (graph != nullptr && !Connected(instance, *graph, never)) return "instance.space.graph";
  return std::nullopt;
}

}  // namespace

bool Connected(const Instance& instance, const Graph& graph, Stop& stop) {
  DisjointSets parts(graph.size);
  for (size_t e = 0; e < graph.tails.size(); ++e) {
    if (e % kEdgesPerCheck == kEdgesPerCheck - 1) stop.Check();
    parts.Join(graph.tails[e], graph.heads[e]);
  }
  const int first = parts.Find(instance.steps[0].sites()[0]);
  const auto joined = [&](Points points) {
    return std::ranges::all_of(points, [&](Point point) { return parts.Find(point) == first; });
  };
  const std::optional<Fleet> fleet = FleetOf(instance.problem);
  return (!fleet || joined(fleet->initial_points)) &&
         std::ranges::all_of(instance.steps, [&](const Step& step) {
           return joined(step.sites()) && joined(step.clients);
         });
}

absl::Status RequireWays(const Instance& instance, std::string_view solver) {
  const std::optional<std::string> field = FindNoWay(instance);
  if (!field) return absl::OkStatus();
  return absl::UnimplementedError(
      absl::StrCat(*field, ": ", std::string(solver),
                   " may send a client to any site, so it needs a way between all points"));
}

}  // namespace relocus
