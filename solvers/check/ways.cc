#include "solvers/check/ways.h"

#include <algorithm>
#include <optional>
#include <string>

#include "absl/strings/str_cat.h"
#include "solvers/base/visit.h"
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
  const auto field_if = [](bool lacks, const char* field) {
    return lacks ? std::optional<std::string>(field) : std::nullopt;
  };
  return Visit<std::optional<std::string>>(
      instance.space.kind,
      [&](const Matrix& matrix) {
        return field_if(HasInfinity(matrix.distances), "instance.space.matrix.distances");
      },
      [&](const Graph& graph) {
        Stop never;
        return field_if(!Connected(instance, graph, never), "instance.space.graph");
      },
      [](const OneOf<std::monostate, Vectors, Geographic> auto& /*kind*/) { return std::nullopt; });
}

}  // namespace

absl::Status RequireWays(const Instance& instance, std::string_view solver) {
  const std::optional<std::string> field = FindNoWay(instance);
  if (!field) return absl::OkStatus();
  return absl::UnimplementedError(absl::StrCat(
      *field, ": ", std::string(solver),
      " may send a client to any site, so it needs a way from every point to every other"));
}

}  // namespace relocus
