#include "solvers/check/ways.h"

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "solvers/space/shortest_paths.h"

namespace relocus {
namespace {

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

absl::Status RequireWays(const Instance& instance, std::string_view solver) {
  const std::optional<std::string> field = FindNoWay(instance);
  if (!field) return absl::OkStatus();
  return absl::UnimplementedError(
      absl::StrCat(*field, ": ", std::string(solver),
                   " may send a client to any site, so it needs a way between all points"));
}

}  // namespace relocus
