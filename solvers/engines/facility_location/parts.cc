#include "solvers/engines/facility_location/parts.h"

#include <algorithm>
#include <array>
#include <utility>

#include "solvers/base/select.h"
#include "solvers/math/disjoint_sets.h"
#include "solvers/model/problem.h"

namespace relocus::facility_location {
namespace {

// The model's amounts are short by less than this share, or else by less than this much.
constexpr double kShortfall = 1e-6;
constexpr double kUnderflow = 0x1p-70;
// As a multiple of what a client pays now, or would at its second site.
constexpr double kReach = 3;
// By visit: a cost above which the plan would be cheaper if it went to its solo slot. In sum of
// radii the others of its group must leave too.
std::vector<double> MostCosts(const Model& model) {
  std::vector<double> most(model.visit_count());
  for (int t = 0; t < model.step_count(); ++t) {
    double all = 0;
    for (int v = model.first_visit(t); v < model.first_visit(t + 1); ++v) {
      if (model.client(v) == kNone) continue;
      double alone = model.Cost(model.solo(v), v);
      alone += model.opening_cost(model.slot(model.solo(v)).opening);
      for (const int beside : {model.Before(v), model.After(v)})
        alone += beside != kNone ? model.switching() : 0;
      all += most[v] = alone * (1 + kShortfall) + kUnderflow;
    }
    if (model.radii())
      std::fill(most.begin() + model.first_visit(t), most.begin() + model.first_visit(t + 1), all);
  }
  return most;
}

// Where `value` is in a rising list, or kNone.
int Position(const std::vector<int>& list, int value) {
  const auto found = std::ranges::lower_bound(list, value);
  return found != list.end() && *found == value ? found - list.begin() : kNone;
}

// Calls visit(visit, site, cost) for every way.
template <typename Visit>
void ForEachWay(const Model& model, Stop& stop, const Visit& visit) {
  std::vector<Lanes> scratch;
  for (int s = 0; s < model.slot_count(); ++s) {
    if (s % 16 == 0) stop.Check();
    const Row row = model.RowOf(s, scratch);
    for (int entry = 0; entry < kLanes * row.size(); ++entry) {
      if (const float cost = At(row.costs, entry); cost < kNoWay)
        visit(row.visit(entry), model.slot(s).site, cost);
    }
  }
}

// By visit: the sites that cost no more belong to its part.
std::vector<double> Reaches(const Model& model, std::span<const int> at, std::vector<double> most,
                            double negligible, Stop& stop) {
  // A ball that reached into another part would be paid for twice.
  if (model.radii()) return most;
  std::vector<std::array<float, 2>> nearest(model.visit_count(), {kNoWay, kNoWay});
  ForEachWay(model, stop, [&](int visit, int /*site*/, float cost) {
    auto& [first, second] = nearest[visit];
    second = std::min(second, std::max(first, cost));
    first = std::min(first, cost);
  });
  std::vector<std::pair<double, int>> stakes;
  for (int v = 0; v < model.visit_count(); ++v) {
    if (at[v] != kNone) stakes.emplace_back(std::max(model.Cost(at[v], v), nearest[v][1]), v);
  }
  std::ranges::sort(stakes);
  for (const auto& [stake, v] : stakes) {
    negligible -= stake * model.unit();
    most[v] = negligible > 0 ? -1 : std::min(most[v], kReach * stake);
  }
  return most;
}

struct PairLists {
  void Add(int client, int site, double distance) {
    if (distance == kInfinity) return;
    clients.push_back(client);
    sites.push_back(site);
    distances.push_back(distance);
  }

  std::vector<uint32_t> clients;
  std::vector<uint32_t> sites;
  std::vector<double> distances;
};

Step StepOfPart(const Step& whole, const Distances& distances, const Part& part,
                std::span<const Part::Exit> exits) {
  std::vector<Point> sites = Select(whole.sites(), part.sites);
  if (!part.exits.empty()) sites.push_back(sites[0]);
  Step step{.clients = Select(whole.clients, part.clients),
            .demands = whole.demands.empty() ? whole.demands : Select(whole.demands, part.clients),
            .site_list = std::make_shared<std::vector<Point>>(std::move(sites))};
  for (int i = 0; i < part.sites.size(); ++i) {
    if (!whole.has_site(part.sites[i])) step.absent_sites.push_back(i);
  }
  for (int j = 0; j < part.clients.size(); ++j) {
    if (!whole.has_client(part.clients[j])) step.absent_clients.push_back(j);
  }
  if (!whole.has_table() && part.exits.empty()) return step;
  PairLists lists;
  std::vector<double> lengths;
  for (int j = 0; j < part.clients.size(); ++j) {
    if (!step.has_client(j)) continue;
    if (!whole.pairs) {
      ServiceTable(distances, whole, part.sites, {&part.clients[j], 1}, lengths);
      for (int i = 0; i < lengths.size(); ++i) lists.Add(j, i, lengths[i]);
      continue;
    }
    const Ways ways = whole.pairs->OfClient(part.clients[j]);
    for (size_t w = 0; w < ways.size(); ++w) {
      if (const int site = Position(part.sites, ways.ends[w]); site != kNone)
        lists.Add(j, site, ways.distances[w]);
    }
  }
  for (const Part::Exit& exit : exits) lists.Add(exit.client, part.sites.size(), exit.distance);
  step.pairs = std::make_shared<Pairs>(Pairs::Lists{lists.clients, lists.sites, lists.distances},
                                       step.clients.size(), step.sites().size());
  return step;
}

}  // namespace

std::vector<Part> FindParts(const Model& model, const Solution& plan, double negligible,
                            Stop& stop) {
  const std::vector<int> at = model.FromSolution(plan);
  const std::vector<double> most = MostCosts(model);
  const std::vector<double> reaches = Reaches(model, at, most, negligible, stop);
  const int clients = model.client_count();
  DisjointSets sets(clients + model.site_count());
  ForEachWay(model, stop, [&](int visit, int site, float cost) {
    if (cost <= reaches[visit]) sets.Join(model.client(visit), clients + site);
  });
  for (int v = 0; v < model.visit_count(); ++v) {
    if (at[v] != kNone) sets.Join(model.client(v), clients + model.slot(at[v]).site);
  }
  std::vector<Part> parts(clients + model.site_count());
  for (int j = 0; j < clients; ++j) parts[sets.Find(j)].clients.push_back(j);
  for (int i = 0; i < model.site_count(); ++i) parts[sets.Find(clients + i)].sites.push_back(i);
  const auto is_bare = [](const Part& part) { return part.clients.empty() || part.sites.empty(); };
  if (parts.size() - std::ranges::count_if(parts, is_bare) < 2) return {};

  std::vector<float> outside(model.visit_count(), kNoWay);
  ForEachWay(model, stop, [&](int visit, int site, float cost) {
    if (cost <= most[visit] && sets.Find(model.client(visit)) != sets.Find(clients + site))
      outside[visit] = std::min(outside[visit], cost);
  });
  for (int v = 0; v < model.visit_count(); ++v) {
    if (outside[v] == kNoWay) continue;
    Part& part = parts[sets.Find(model.client(v))];
    const double demand = model.instance().steps[model.step_of(v)].demand(model.client(v));
    const double distance = outside[v] > 0 ? outside[v] * model.unit() / demand : 0;
    part.exits.push_back({model.step_of(v), Position(part.clients, model.client(v)),
                          std::min(distance * (1 - 1e-14), kMaxMagnitude)});
  }
  std::erase_if(parts, is_bare);
  return parts;
}

Instance PartAlone(const Instance& whole, const Distances& distances, const Part& part,
                   Stop& stop) {
  Instance instance;
  for (int t = 0; t < whole.steps.size(); ++t) {
    stop.Check();
    const auto [first, last] = std::ranges::equal_range(part.exits, t, {}, &Part::Exit::step);
    instance.steps.push_back(StepOfPart(whole.steps[t], distances, part, {first, last}));
  }
  const GroupRules rules = GroupRulesOf(whole.problem).value();
  StepValues costs;
  for (const std::vector<double>& all : rules.opening_costs) {
    std::vector<double>& own = costs.emplace_back();
    for (const int site : part.sites) own.push_back(Pick(all, site));
    if (!part.exits.empty()) own.push_back(0);
  }
  instance.problem = rules.radii
                         ? Problem(DynamicSumOfRadii{costs, rules.switching_cost})
                         : DynamicFacilityLocation{costs, rules.switching_cost, rules.open_once};
  return instance;
}

Solution PlanOfPart(const Solution& whole, const Part& part) {
  Solution plan;
  for (const StepSolution& all : whole.steps) {
    StepSolution& step = plan.steps.emplace_back();
    for (const int client : part.clients) {
      const int facility = all.assignment[client];
      step.assignment.push_back(
          facility == kOutlier ? kOutlier : Position(part.sites, all.facilities[facility]));
    }
    OpenAssignedSites(step);
  }
  return plan;
}

void AssignPart(const Solution& own, const Part& part, std::vector<std::vector<int>>& sites) {
  for (size_t t = 0; t < own.steps.size(); ++t) {
    const StepSolution& step = own.steps[t];
    for (size_t j = 0; j < part.clients.size(); ++j) {
      if (step.assignment[j] == kOutlier) continue;
      if (const size_t site = step.facilities[step.assignment[j]]; site < part.sites.size())
        sites[t][part.clients[j]] = part.sites[site];
    }
  }
}

}  // namespace relocus::facility_location
