#include "solvers/engines/covering/fewest/out_of_reach.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "solvers/engines/covering/reach.h"
#include "solvers/model/blame.h"
#include "solvers/model/problem.h"

namespace relocus::covering::fewest {
namespace {

// Empty if none of the clients has a way to any.
std::string NearestSites(const Instance& instance, const Distances& distances,
                         std::span<const int> clients) {
  const Step& step = instance.steps[0];
  std::vector<std::string> parts;
  bool any = false;
  std::vector<double> row;
  for (const int client : clients.first(std::min(clients.size(), kNamedClients))) {
    ServiceTable(distances, step, Numbers(step.sites().size()), {&client, 1}, row);
    const int site = std::ranges::min_element(row) - row.begin();
    any = any || row[site] < kInfinity;
    parts.push_back(
        row[site] < kInfinity
            ? absl::StrCat(row[site], " away (", DescribePoint(instance, step.sites()[site]), ")")
            : "out of all reach");
  }
  if (!any) return "";
  std::string whose = clients.size() == 1 ? "the nearest is " : "their nearest are ";
  if (clients.size() > parts.size())
    whose = absl::StrCat("the nearest to the first ", parts.size(), " are ");
  return absl::StrCat(": the radius is ", RadiusOf(instance.problem).value(), ", and ", whose,
                      absl::StrJoin(parts, ", "));
}

}  // namespace

std::optional<Violation> FindOutOfReach(const Instance& instance, const Distances& distances,
                                        std::vector<int> beyond) {
  if (beyond.empty()) return std::nullopt;
  std::ranges::sort(beyond);
  const Step& step = instance.steps[0];
  const auto& problem = std::get<FewestSites>(instance.problem);
  std::string before;
  if (problem.share) {
    // The very sum that the evaluator takes.
    double reached = 0;
    for (int j = 0; j < step.clients.size(); ++j)
      reached += std::ranges::binary_search(beyond, j) ? 0 : step.demand(j);
    const double needed = *problem.share * step.total_demand();
    if (reached >= needed * (1 - kShareTolerance)) return std::nullopt;
    before = absl::StrCat("the share asks for a demand of ", needed,
                          ", and all sites together reach ", reached, ", since ");
  }
  Blame blame(instance);
  for (const int client : beyond) blame.Add(0, client);

  return blame.Say(before + "no site reaches ", NearestSites(instance, distances, beyond));
}

}  // namespace relocus::covering::fewest
