#include "solvers/engines/k_median/plan.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/math/matching.h"
#include "solvers/model/problem.h"
#include "solvers/space/pairing.h"

namespace relocus::k_median {
namespace {

std::vector<int> Working(std::vector<int> sites) {
  std::erase(sites, kNone);
  return sites;
}

std::vector<int> Workers(const std::vector<int>& sites) {
  std::vector<int> facilities;
  for (int f = 0; f < sites.size(); ++f) {
    if (sites[f] != kNone) facilities.push_back(f);
  }
  return facilities;
}

// Without assignments.
Solution Stands(const Model& model, const CostedPlan& costed) {
  if (!model.linked()) {
    // Moves that cost nothing are still made short.
    SiteLists posts;
    for (const std::vector<int>& sites : costed.plan) posts.push_back(Working(sites));
    return LineUp(model.instance(), model.distances(), posts, model.stop());
  }
  Solution solution{.successors = {costed.successors.begin(), costed.successors.end()}};
  for (int t = model.has_origins() ? 1 : 0; t < model.layer_count(); ++t)
    solution.steps.push_back(PlaceFleet(costed.plan[t], model.layers()[t].existing));
  return solution;
}

}  // namespace

std::vector<int> Distinct(std::vector<int> sites) {
  std::erase(sites, kNone);
  std::ranges::sort(sites);
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
  return sites;
}

int PositionOf(const std::vector<int>& sites, int site) {
  return std::ranges::lower_bound(sites, site) - sites.begin();
}

std::vector<int> CheapestMoves(const Model& model, int t, const std::vector<int>& from,
                               const std::vector<int>& to) {
  const std::vector<int> leaving = Workers(from);
  const std::vector<int> arriving = Workers(to);
  const std::unique_ptr<MoveTable> moves = model.MovesBetween(t, Working(from), Working(to));
  std::vector<float> spare;
  const std::vector<int> match = CheapestMatching(
      leaving.size(), arriving.size(), [&](int row) { return moves->Row(row, spare); },
      model.stop());
  std::vector<int> next(from.size(), kNone);
  for (size_t i = 0; i < match.size(); ++i) {
    if (match[i] != kNone) next[leaving[i]] = arriving[match[i]];
  }
  return Completed(std::move(next));
}

int NextSite(const CostedPlan& costed, int t, int f) {
  return t + 1 < costed.plan.size() ? costed.plan[t + 1][f] : costed.plan[0][costed.successors[f]];
}

CostedPlan CostPlan(const Model& model, Plan plan, Team& team) {
  const std::vector<Chunk>& chunks = model.index().chunks();
  CostedPlan costed{std::move(plan), std::vector<Served>(model.block_count())};
  if (model.cyclic())
    costed.successors = CheapestMoves(model, model.previous(0), costed.plan.back(), costed.plan[0]);
  SiteLists open(model.layer_count());
  std::vector<double> costs(open.size() + chunks.size());
  team.ForEach(open.size(), [&](int t, int /*member*/) {
    const Layer& layer = model.layers()[t];
    open[t] = costed.plan[t];
    open[t].insert(open[t].end(), layer.existing.begin(), layer.existing.end());
    open[t] = Distinct(std::move(open[t]));
    for (int f = 0; f < model.k() && layer.to_next; ++f) {
      costs[t] += layer.to_next->Cost(costed.plan[t][f], NextSite(costed, t, f));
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
    next[t] = CheapestMoves(model, t, plan[t], plan[t + 1]);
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
  Solution solution = Stands(model, costed);
  std::vector<int> facility_at;
  for (const Layer& layer : model.layers()) {
    if (layer.step < 0) continue;
    model.stop().Check();
    StepSolution& step = solution.steps[layer.step];
    facility_at.resize(layer.sites.size());
    for (int f = step.facilities.size() - 1; f >= 0; --f) {
      if (step.works(f)) facility_at[step.facilities[f]] = f;
    }
    step.assignment.resize(model.instance().steps[layer.step].clients.size());
    for (int b = layer.blocks.begin; b < layer.blocks.end; ++b) {
      const Block& block = model.index().blocks()[b];
      for (int lane = 0; lane < block.size; ++lane) {
        const int site = costed.served[b].site[lane];
        step.assignment[block.clients[lane]] = site == kNone ? kOutlier : facility_at[site];
      }
    }
  }
  return solution;
}

std::vector<int> SitesOf(const Model& model, const StepSolution& step) {
  std::vector<int> sites(step.facilities.begin(), step.facilities.begin() + model.k());
  for (const uint32_t f : step.off_duty) sites[f] = kNone;
  return sites;
}

Plan ToPlan(const Model& model, const Solution& solution) {
  Plan plan;
  if (model.has_origins()) {
    plan.emplace_back(model.k());
    std::iota(plan[0].begin(), plan[0].end(), 0);
  }
  for (const StepSolution& step : solution.steps) plan.push_back(SitesOf(model, step));
  return plan;
}

}  // namespace relocus::k_median
