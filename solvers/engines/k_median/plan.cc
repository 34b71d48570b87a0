#include "solvers/engines/k_median/plan.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "solvers/math/matching.h"
#include "solvers/model/problem.h"

namespace relocus::k_median {
namespace {

// Moves that cost nothing are still made short, unless that takes a larger matching than this.
constexpr size_t kLargestFreeMatching = 200;

// Orders `sites` so that facilities at `from` stay where they can, and otherwise move little.
std::vector<int> ShortenFreeMoves(const Model& model, Points from, Points points,
                                  const std::vector<int>& sites) {
  absl::flat_hash_map<Point, std::vector<int>> standing;
  for (int f = from.size() - 1; f >= 0; --f) standing[from[f]].push_back(f);
  std::vector<int> ordered(sites.size(), -1);
  std::vector<int> targets;
  std::vector<Point> target_points;
  for (const int site : sites) {
    if (std::vector<int>& here = standing[points[site]]; here.empty()) {
      targets.push_back(site);
      target_points.push_back(points[site]);
    } else {
      ordered[here.back()] = site;
      here.pop_back();
    }
  }
  std::vector<int> movers;
  std::vector<Point> mover_points;
  for (int f = 0; f < ordered.size(); ++f) {
    if (ordered[f] >= 0) continue;
    movers.push_back(f);
    mover_points.push_back(from[f]);
  }
  const int size = movers.size();
  std::vector<int> match(size);
  std::iota(match.begin(), match.end(), 0);
  if (size > 1 && size <= kLargestFreeMatching) {
    std::vector<double> lengths(size * size);
    model.distances().Table(mover_points, target_points, lengths.data());
    const std::vector<float> costs(lengths.begin(), lengths.end());
    match = CheapestMatching(
        size, [&](int row) { return &costs[row * size]; }, model.stop());
  }
  for (int i = 0; i < size; ++i) ordered[movers[i]] = targets[match[i]];
  return ordered;
}

}  // namespace

std::vector<int> Distinct(std::vector<int> sites) {
  std::ranges::sort(sites);
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
  return sites;
}

int PositionOf(const std::vector<int>& sites, int site) {
  return std::ranges::lower_bound(sites, site) - sites.begin();
}

CostedPlan CostPlan(const Model& model, Plan plan, Team& team) {
  const std::vector<Chunk>& chunks = model.index().chunks();
  CostedPlan costed{std::move(plan), std::vector<Served>(model.block_count())};
  SiteLists open(model.layer_count());
  std::vector<double> costs(open.size() + chunks.size());
  team.ForEach(open.size(), [&](int t, int /*member*/) {
    const Layer& layer = model.layers()[t];
    open[t] = costed.plan[t];
    open[t].insert(open[t].end(), layer.existing.begin(), layer.existing.end());
    open[t] = Distinct(std::move(open[t]));
    for (int f = 0; f < model.k() && layer.to_next; ++f) {
      costs[t] += layer.to_next->Cost(costed.plan[t][f], costed.plan[t + 1][f]);
    }
  });
  std::vector<ScanScratch> scratch(team.size());
  team.ForEach(chunks.size(), [&](int c, int member) {
    model.Serve(c, open[model.LayerOf(chunks[c])], costed.served, scratch[member]);
    double sum = 0;
    for (int b = chunks[c].begin; b < chunks[c].end; ++b) {
      for (const float cost : costed.served[b].first.at) sum += cost;
    }
    costs[open.size() + c] = sum;
  });
  costed.cost = std::accumulate(costs.begin(), costs.end(), 0.0);
  return costed;
}

void Rematch(const Model& model, Plan& plan, Team& team) {
  if (!model.linked()) return;
  SiteLists next(model.layer_count() - 1);
  team.ForEach(next.size(), [&](int t, int /*member*/) {
    const std::unique_ptr<MoveTable> moves = model.MovesBetween(t, plan[t], plan[t + 1]);
    std::vector<float> spare;
    next[t] = CheapestMatching(
        model.k(), [&](int row) { return moves->Row(row, spare); }, model.stop());
  });
  std::vector<int> slots(model.k());
  std::iota(slots.begin(), slots.end(), 0);
  for (int t = 0; t < next.size(); ++t) {
    const std::vector<int> sites = plan[t + 1];
    for (int f = 0; f < model.k(); ++f) {
      slots[f] = next[t][slots[f]];
      plan[t + 1][f] = sites[slots[f]];
    }
  }
}

Solution ToSolution(const Model& model, const CostedPlan& costed) {
  const Points initial = FleetOf(model.instance().problem).value().initial_points;
  std::vector<Point> standing(initial.begin(), initial.end());
  Solution solution;
  std::vector<int> facility_at;
  for (int t = model.has_origins() ? 1 : 0; t < model.layer_count(); ++t) {
    model.stop().Check();
    const Layer& layer = model.layers()[t];
    std::vector<int> sites = costed.plan[t];
    if (!model.linked()) {
      if (!standing.empty()) sites = ShortenFreeMoves(model, standing, layer.sites, sites);
      standing.clear();
      for (const int site : sites) standing.push_back(layer.sites[site]);
    }
    sites.insert(sites.end(), layer.existing.begin(), layer.existing.end());
    facility_at.resize(layer.sites.size());
    for (int f = sites.size() - 1; f >= 0; --f) facility_at[sites[f]] = f;

    StepSolution& step = solution.steps.emplace_back();
    step.facilities.assign(sites.begin(), sites.end());
    step.assignment.resize(model.instance().steps[layer.step].clients.size());
    for (int b = layer.blocks.begin; b < layer.blocks.end; ++b) {
      const Block& block = model.index().blocks()[b];
      for (int lane = 0; lane < block.size; ++lane) {
        step.assignment[block.clients[lane]] = facility_at[costed.served[b].site[lane]];
      }
    }
  }
  return solution;
}

Plan ToPlan(const Model& model, const Solution& solution) {
  Plan plan;
  if (model.has_origins()) {
    plan.emplace_back(model.k());
    std::iota(plan[0].begin(), plan[0].end(), 0);
  }
  for (const StepSolution& step : solution.steps) {
    plan.emplace_back(step.facilities.begin(), step.facilities.begin() + model.k());
  }
  return plan;
}

}  // namespace relocus::k_median
