#include "solvers/engines/k_supplier/obstacles.h"

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "absl/strings/str_cat.h"
#include "solvers/engines/k_supplier/links.h"
#include "solvers/model/blame.h"

namespace relocus::k_supplier {
namespace {

void AddMarked(const Model& model, int t, const std::vector<bool>& marks, Blame& blame) {
  const Places& places = model.layer(t).places;
  const bool splits = SplitsDemand(model.instance().problem);
  for (int j = 0; j < places.client_count(); ++j) {
    if (marks[places.place_of(j)] && (!splits || model.instance().steps[t].demand(j) > 0))
      blame.Add(t, j);
  }
}

bool Usable(const Model& model, int node) {
  return model.reachable(node) && (model.balls() == nullptr || model.balls()->usable(node));
}

template <typename Holds>
bool AnyLayer(const Model& model, const Holds& holds) {
  for (int t = 0; t < model.step_count(); ++t) {
    if (holds(model.layer(t))) return true;
  }
  return false;
}

bool LimitsMoves(const Model& model) {
  return AnyLayer(model, [](const Layer& layer) { return !layer.moves->free; });
}

bool HasOutliers(const Model& model) {
  return AnyLayer(model, [](const Layer& layer) { return layer.outliers > 0; });
}

Violation OutOfReach(const Model& model, const Blame& blame, const std::string& reason) {
  return blame.Say(absl::StrCat("k is ", model.fleet().k, ", and so few facilities",
                                model.has_shifts() ? ", with those on duty," : "",
                                model.balls() != nullptr ? " that meet their minimums" : "",
                                " cannot reach ", HasOutliers(model) ? "enough of " : ""),
                   absl::StrCat(blame.count() > 1 ? " together" : "",
                                LimitsMoves(model) ? " by legal moves" : "", reason));
}

// Among the steps in which nobody is on duty, or among the others.
std::optional<Violation> FindStranded(const Model& model, bool nobody, Stop& stop) {
  Blame blame(model.instance());
  std::vector<double> row;
  for (int t = 0; t < model.step_count(); ++t) {
    const Layer& layer = model.layer(t);
    if ((layer.count == 0) != nobody) continue;
    std::vector<bool> marks(layer.places.size());
    int64_t clients = 0;
    for (int place = 0; place < marks.size(); ++place) {
      marks[place] = layer.base.distances[place] == kInfinity;
      clients += marks[place] ? layer.places.weight(place) : 0;
    }
    for (int node = layer.first; node < layer.end && clients > layer.outliers; ++node) {
      if (!Usable(model, node)) continue;
      stop.Check();
      layer.places.ForEachPlace(node - layer.first, row, [&](int place, double distance) {
        if (distance == kInfinity || !marks[place]) return;
        marks[place] = false;
        clients -= layer.places.weight(place);
      });
    }
    if (clients > layer.outliers) AddMarked(model, t, marks, blame);
  }
  if (blame.count() == 0) return std::nullopt;
  const char* const sites = model.balls() != nullptr ? "a site that can meet its minimum"
                            : LimitsMoves(model)     ? "a site that legal moves reach"
                                                     : "any site";
  return blame.Have(
      absl::StrCat(nobody ? "nobody on duty to be served by" : NoWay(model.instance(), sites),
                   HasOutliers(model) ? ", and such clients are too many to be outliers" : ""));
}

// Greedily, the clients with the fewest ways first. The step has a table, so they are its places.
std::optional<Violation> FindPacking(const Model& model, int t, Stop& stop) {
  const Layer& layer = model.layer(t);
  const int64_t enough = layer.outliers + model.fleet().on_duty(t) + 1;
  std::vector<double> row;
  std::vector<int> sites;
  const auto list_sites = [&](int place) {
    if (place % 64 == 0) stop.Check();
    sites.clear();
    layer.places.ForEachSite(place, row, [&](int site, double distance) {
      if (distance < kInfinity && Usable(model, layer.first + site)) sites.push_back(site);
    });
  };
  std::vector<std::pair<size_t, int>> order;
  for (int place = 0; place < layer.places.size(); ++place) {
    if (layer.base.distances[place] < kInfinity) continue;
    list_sites(place);
    order.emplace_back(sites.size(), place);
  }
  std::ranges::sort(order);
  Blame blame(model.instance());
  std::vector<bool> taken(layer.places.site_count());
  for (const auto& [ways, place] : order) {
    list_sites(place);
    if (std::ranges::any_of(sites, [&](int site) { return taken[site]; })) continue;
    for (const int site : sites) taken[site] = true;
    blame.Add(t, place);
  }
  if (blame.count() < enough) return std::nullopt;
  return OutOfReach(model, blame,
                    absl::StrCat(", since no usable site has a way ",
                                 model.instance().space.facilities_travel ? "to" : "from",
                                 " more than one of them"));
}

}  // namespace

std::optional<Violation> FindPlainObstacle(const Model& model, Stop& stop) {
  if (std::optional<Violation> why = FindStranded(model, /*nobody=*/true, stop)) return why;
  if (std::optional<Violation> why = FindStranded(model, /*nobody=*/false, stop)) return why;
  for (int t = 0; t < model.step_count(); ++t) {
    // Without a table, the ways of a client may take a search of a graph.
    if (!model.instance().steps[t].has_table()) continue;
    if (std::optional<Violation> why = FindPacking(model, t, stop)) return why;
  }
  return std::nullopt;
}

Violation WhyNoPlan(const Model& model, const Relaxation& relaxation, const Plan& start) {
  std::vector<std::vector<bool>> marks;
  marks.reserve(model.step_count());
  for (int t = 0; t < model.step_count(); ++t) marks.emplace_back(model.layer(t).places.size());
  for (size_t r = 0; r < relaxation.witnesses().size(); ++r) {
    const Row& row = relaxation.cover().rows()[r];
    marks[row.step][row.place] = relaxation.witnesses()[r];
  }
  Blame blame(model.instance());
  for (int t = 0; t < model.step_count(); ++t) AddMarked(model, t, marks[t], blame);
  if (blame.count() > 0) return OutOfReach(model, blame, "");
  const int broken = Links::FirstBreak(model, start);
  if (broken == kNone)
    throw std::logic_error("a proof rests on no client, yet the moves are legal");
  return {"no plan keeps to legal moves: the simplest has none into " +
              DescribeStep(model.instance(), broken),
          broken};
}

}  // namespace relocus::k_supplier
