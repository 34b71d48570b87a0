#include "solvers/engines/k_median/plan.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace relocus::k_median {

CostedPlan CostPlan(const Model& model, Plan plan, Team& team) {
  const std::vector<Chunk>& chunks = model.index().chunks();
  CostedPlan costed{Route(model, std::move(plan), team), std::vector<Served>(model.block_count())};
  SiteLists open(model.layer_count());
  std::vector<double> costs(chunks.size());
  team.ForEach(open.size(), [&](int t, int /*member*/) {
    const Layer& layer = model.layers()[t];
    open[t] = costed.plan[t];
    open[t].insert(open[t].end(), layer.existing.begin(), layer.existing.end());
    open[t] = Distinct(std::move(open[t]));
  });
  std::vector<ScanScratch> scratch(team.size());
  team.ForEach(chunks.size(), [&](int c, int member) {
    model.Serve(c, open[model.LayerOf(chunks[c])], costed.served, scratch[member]);
    double sum = 0;
    for (int b = chunks[c].begin; b < chunks[c].end; ++b) {
      for (const float cost : costed.served[b].first.at) sum += cost;
    }
    costs[c] = sum;
  });
  costed.cost = std::accumulate(costs.begin(), costs.end(), costed.cost);
  return costed;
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

}  // namespace relocus::k_median
