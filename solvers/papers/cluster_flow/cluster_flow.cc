// Clusters share no site, so the two layers of sites in the paper's network shrink to one arc for
// each pair of clusters that a move joins, and its dummy clusters to a count.
#include "solvers/papers/cluster_flow/cluster_flow.h"

#include <algorithm>
#include <optional>

#include "solvers/check/ways.h"
#include "solvers/engines/k_supplier/k_supplier.h"
#include "solvers/math/max_flow.h"
#include "solvers/math/radius_search.h"
#include "solvers/papers/shared/clusters.h"
#include "solvers/papers/shared/factor.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::cluster_flow {
namespace {

using k_supplier::Model;

// Nothing if a client has no site, or the clusters outnumber the facilities.
std::optional<Clusters> ClustersOf(const Model& model, int t, TrialRadius& radius, Stop& stop) {
  const k_supplier::Layer& layer = model.layer(t);
  Clusters clusters(layer.places.site_count());
  std::vector<double> row;
  std::vector<int> near;
  for (int place = 0; place < layer.places.size(); ++place) {
    if (radius.Covers(layer.base.distances[place])) continue;
    stop.Check();
    layer.places.FromPlace(place, row);
    near.clear();
    for (int site = 0; site < row.size(); ++site) {
      if (!model.reachable(layer.first + site) || !radius.Covers(row[site])) continue;
      near.push_back(site);
      if (row[site] < row[near[0]]) std::swap(near[0], near.back());
    }
    if (near.empty()) return std::nullopt;
    clusters.Add(near, layer.places.weight(place));
    if (clusters.size() > model.facility_count()) return std::nullopt;
  }
  return clusters;
}

// The fewest links that serve all clusters.
std::vector<Link> FewestLinks(const Model& model, const std::array<Clusters, 2>& clusters,
                              Stop& stop) {
  const std::vector<Link> links = LinksBetween(model, clusters, stop);
  MaxFlow flow;
  const std::array firsts = {flow.AddNodes(clusters[0].size()), flow.AddNodes(clusters[1].size())};
  for (const Link& link : links)
    flow.AddArc(firsts[0] + link.clusters[0], firsts[1] + link.clusters[1], 1);
  for (int c = 0; c < clusters[0].size(); ++c) flow.AddArc(MaxFlow::kSource, firsts[0] + c, 1);
  for (int c = 0; c < clusters[1].size(); ++c) flow.AddArc(firsts[1] + c, MaxFlow::kSink, 1);
  flow.Run();
  std::vector<Link> chosen;
  int arc = 0;
  for (const Link& link : links) {
    if (flow.flow(arc++) > 0) chosen.push_back(link);
  }
  for (const int t : {0, 1}) {
    for (int c = 0; c < clusters[t].size(); ++c) {
      if (flow.flow(arc++) == 0) chosen.push_back(LinkOfOne(clusters, t, c));
    }
  }
  return chosen;
}

void Search(const SolveContext& context) {
  const Model model(context.instance, context.distances, context.stop);
  if (model.dead_end()) return context.incumbent.ProveInfeasible(*model.dead_end());
  k_supplier::RadiusEvaluator evaluator(model, context.stop);
  const auto offer = [&](const std::vector<Link>& links) {
    const k_supplier::Plan plan = PlanOfLinks(model, links);
    const double radius = evaluator.CoverRadius(plan);
    context.incumbent.OfferPlan(evaluator.ToSolution(plan, radius));
    return radius;
  };
  const auto succeeds = [&](TrialRadius& radius) {
    std::array<Clusters, 2> clusters;
    for (int t = 0; t < model.step_count(); ++t) {
      std::optional<Clusters> found = ClustersOf(model, t, radius, context.stop);
      if (!found) return false;
      clusters[t] = *std::move(found);
    }
    const std::vector<Link> links = FewestLinks(model, clusters, context.stop);
    if (links.size() > model.facility_count()) return false;
    offer(links);
    return true;
  };
  SearchRadius(offer({}), succeeds, [&](double bound) { context.incumbent.OfferBound(bound); });
}

void Solve(const SolveContext& context) {
  HoldTo(OnAMetric(3, context.instance), "cluster-flow", context, Search);
}

absl::Status Supports(const Instance& instance) {
  const auto& problem = std::get<DynamicKSupplier>(instance.problem);
  if (instance.steps.size() > 2)
    return absl::UnimplementedError("instance.steps: cluster-flow takes at most two steps");
  if (!problem.initial_points.empty())
    return absl::UnimplementedError(
        "instance.dynamic_k_supplier.initial_points: cluster-flow takes none");
  if (std::ranges::any_of(problem.max_outliers, std::identity()))
    return absl::UnimplementedError(
        "instance.dynamic_k_supplier.max_outliers: cluster-flow serves every client");
  return RequireWays(instance, "cluster-flow");
}

}  // namespace

std::shared_ptr<const Solver> ClusterFlowSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{
          "cluster-flow", "dynamic_k_supplier",
          "Deng, Li and Rabani: factor 3 on a metric, for one or two steps without outliers"},
      Solve, Supports);
}

}  // namespace relocus::papers::cluster_flow
