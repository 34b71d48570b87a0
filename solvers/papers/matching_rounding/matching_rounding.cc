// The paper guesses the moves of the optimum's heaviest facilities all at once. Here they are
// guessed one by one, and only while the rounding serves too few.
#include "solvers/papers/matching_rounding/matching_rounding.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "absl/strings/str_cat.h"
#include "solvers/check/ways.h"
#include "solvers/engines/k_supplier/k_supplier.h"
#include "solvers/math/radius_search.h"
#include "solvers/papers/matching_rounding/matchings.h"
#include "solvers/papers/shared/clusters.h"
#include "solvers/papers/shared/factor.h"
#include "solvers/simple_solver.h"

namespace relocus::papers::matching_rounding {
namespace {

using k_supplier::Layer;
using k_supplier::Model;
using k_supplier::Plan;

constexpr double kDefaultEpsilon = 0.1;
constexpr double kStretch = 3 * (1 + 1e-12);
constexpr double kEdgesLost = 8;  // The paper's gamma.
constexpr size_t kMostMoves = 10'000'000;
constexpr size_t kMostGuesses = 500;

int64_t Asked(const Layer& layer) {
  return std::max<int64_t>(layer.places.client_count() - layer.outliers, 0);
}

int64_t Served(const Layer& layer, const Nearest& nearest, double radius) {
  int64_t served = 0;
  for (int place = 0; place < layer.places.size(); ++place)
    served += nearest.distances[place] <= radius ? layer.places.weight(place) : 0;
  return served;
}

// Finds a plan that serves nearly all that was asked within three times a radius, or proves that
// none serves it all within the radius.
class Trial {
 public:
  Trial(const Model& model, double radius, double epsilon, Stop& stop)
      : model_(model),
        radius_(radius),
        epsilon_(epsilon),
        stop_(stop),
        relaxation_(model, /*exact=*/true, stop),
        evaluator_(model, stop) {}

  bool Succeeds() {
    if (Accepts({})) return true;
    if (Facilities() == 0 || !SolveProgram({})) return false;
    if (Accepts(Round())) return true;
    if (guesses_.size() == kMostGuesses) throw OutOfRoom();
    std::vector<double> likelihoods(model_.node_count());
    for (int node = 0; node < model_.node_count(); ++node)
      likelihoods[node] = relaxation_.value(node);
    // Either the optimum has another facility on a heavy node, or it can do without them all.
    const std::vector<double> gains = Gains();
    std::vector<int> heavy;
    for (double share = epsilon_ / kEdgesLost;; share /= 2) {
      heavy.clear();
      for (int node = 0; node < model_.node_count(); ++node) {
        if (gains[node] > share) heavy.push_back(node);
      }
      if (!SolveProgram(heavy)) break;
      if (Accepts(Round())) return true;
      if (heavy.size() == std::ranges::count_if(gains, [](double gain) { return gain > 0; })) break;
    }
    std::vector<std::array<int, 2>> tried;
    for (const Link& move : MovesAt(heavy, likelihoods)) {
      if (refuted_.contains(move.sites)) continue;
      guesses_.push_back(move);
      if (Succeeds()) return true;
      guesses_.pop_back();
      refuted_.insert(tried.emplace_back(move.sites));
    }
    for (const std::array<int, 2>& sites : tried) refuted_.erase(sites);
    return false;
  }

  const Plan& plan() const { return plan_; }

 private:
  int Facilities() const { return model_.facility_count() - guesses_.size(); }

  // The nearest of the guessed and the existing facilities.
  const Nearest& Guessed(int t) {
    std::vector<int> nodes(guesses_.size());
    std::ranges::transform(guesses_, nodes.begin(),
                           [&](const Link& move) { return model_.layer(t).first + move.sites[t]; });
    return evaluator_.Look(t, nodes);
  }

  int64_t Lacking(int t) {
    return Asked(model_.layer(t)) - Served(model_.layer(t), Guessed(t), kStretch * radius_);
  }

  bool Accepts(std::vector<Link> links) {
    links.insert(links.end(), guesses_.begin(), guesses_.end());
    plan_ = PlanOfLinks(model_, links);
    return std::ranges::all_of(std::array{0, 1}, [&](int t) {
      const Layer& layer = model_.layer(t);
      return Served(layer, evaluator_.Look(t, plan_[t]), kStretch * radius_) >=
             (1 - epsilon_) * Asked(layer);
    });
  }

  bool SolveProgram(const std::vector<int>& closed) {
    std::vector<std::vector<bool>> excused(2);
    for (const int t : {0, 1}) {
      for (const double distance : Guessed(t).distances)
        excused[t].push_back(distance <= kStretch * radius_);
    }
    relaxation_.cover().set_excused(std::move(excused));
    const double limit = std::nextafter(radius_, kInfinity);
    relaxation_.Reset(limit, limit, Facilities());
    relaxation_.Push({closed, 0, /*at_least=*/false});
    using Verdict = k_supplier::Relaxation::Verdict;
    Verdict verdict = Verdict::kBusy;
    while (verdict == Verdict::kBusy) verdict = relaxation_.Advance();
    return verdict == Verdict::kOpen;
  }

  // Algorithm 3, and Algorithm 4's merging of the sites of each centre.
  Clusters Filter(int t) {
    const Layer& layer = model_.layer(t);
    std::vector<std::vector<int>> near(layer.places.size());
    std::vector<double> extents(layer.places.size());
    std::vector<double> row;
    for (int site = 0; site < layer.places.site_count(); ++site) {
      const double value = relaxation_.value(layer.first + site);
      if (value < 1e-9) continue;
      stop_.Check();
      layer.places.ToSite(site, row);
      for (int place = 0; place < row.size(); ++place) {
        if (row[place] > radius_ || !relaxation_.cover().needed(t, place)) continue;
        near[place].push_back(site);
        extents[place] = std::min(extents[place] + value, 1.0);
      }
    }
    std::vector<int> order(near.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater<>(), [&](int place) { return extents[place]; });
    Clusters clusters(layer.places.site_count());
    for (const int place : order) {
      if (!near[place].empty()) clusters.Add(near[place], layer.places.weight(place));
    }
    return clusters;
  }

  // What is split off a site has no profit, so it is a vertex of one edge only.
  std::vector<Link> Round() {
    const std::array<Clusters, 2> clusters = {Filter(0), Filter(1)};
    std::vector<Link> links = LinksBetween(model_, clusters, stop_);
    for (const int t : {0, 1}) {
      for (int c = 0; c < clusters[t].size(); ++c) links.push_back(LinkOfOne(clusters, t, c));
    }
    std::vector<Edge> edges;
    for (const Link& link : links) {
      Edge& edge = edges.emplace_back(Edge{link.clusters});
      for (const int t : {0, 1})
        edge.profits[t] = link.clusters[t] == kNone ? 0 : clusters[t].profits[link.clusters[t]];
    }
    std::vector<Link> chosen;
    for (const int e :
         MatchForProfit(edges, {1.0 * Lacking(0), 1.0 * Lacking(1)}, Facilities(), stop_))
      chosen.push_back(links[e]);
    return chosen;
  }

  // By node: the part of what was asked that it would add, in a step that still lacks some.
  std::vector<double> Gains() {
    std::vector<double> gains(model_.node_count());
    std::vector<double> row;
    for (const int t : {0, 1}) {
      if (Lacking(t) <= 0) continue;
      const Layer& layer = model_.layer(t);
      const Nearest& guessed = Guessed(t);
      for (int node = layer.first; node < layer.end; ++node) {
        stop_.Check();
        layer.places.ToSite(node - layer.first, row);
        for (int place = 0; place < row.size(); ++place) {
          if (row[place] <= kStretch * radius_ && guessed.distances[place] > kStretch * radius_)
            gains[node] += layer.places.weight(place);
        }
        gains[node] /= Asked(layer);
      }
    }
    return gains;
  }

  // The legal moves with an end among the nodes, the likeliest first.
  std::vector<Link> MovesAt(const std::vector<int>& nodes,
                            const std::vector<double>& likelihoods) const {
    const Layer& layer = model_.layer(1);
    std::vector<int> all(layer.places.site_count());
    std::iota(all.begin(), all.end(), 0);
    std::vector<Link> moves;
    for (int from = 0; from < layer.first; ++from) {
      stop_.Check();
      const bool among = std::ranges::binary_search(nodes, from);
      for (const int to : layer.moves->free ? all : layer.moves->from[from]) {
        if (among || std::ranges::binary_search(nodes, layer.first + to))
          moves.push_back({.sites = {from, to}});
      }
      if (moves.size() * (guesses_.size() + 1) > kMostMoves) throw OutOfRoom();
    }
    std::ranges::stable_sort(moves, std::greater<>(), [&](const Link& move) {
      return likelihoods[move.sites[0]] + likelihoods[layer.first + move.sites[1]];
    });
    return moves;
  }

  const Model& model_;
  const double radius_;
  const double epsilon_;
  Stop& stop_;
  k_supplier::Relaxation relaxation_;
  k_supplier::RadiusEvaluator evaluator_;
  std::vector<Link> guesses_;
  std::set<std::array<int, 2>> refuted_;  // Moves that no plan with the present guesses makes.
  Plan plan_;
};

void NoteDistances(const Model& model, TrialRadius& radius, Stop& stop) {
  std::vector<double> row;
  for (const int t : {0, 1}) {
    for (int site = 0; site < model.layer(t).places.site_count(); ++site) {
      stop.Check();
      model.layer(t).places.ToSite(site, row);
      for (const double distance : row) radius.Covers(distance);
    }
  }
}

std::string Report(const Model& model, k_supplier::RadiusEvaluator& evaluator, const Plan& plan,
                   double radius) {
  std::string report = absl::StrCat("within 3 x ", radius, ", the plan serves");
  for (const int t : {0, 1}) {
    const Layer& layer = model.layer(t);
    absl::StrAppend(&report, t == 0 ? " " : ", and ",
                    Served(layer, evaluator.Look(t, plan[t]), kStretch * radius),
                    " clients in step ", t, " (", Asked(layer), " asked)");
  }
  return report +
         "; the objective is the radius that keeps the outlier limit, and has no factor of its own";
}

// Only the last plan is offered: an earlier one may have the smaller objective, and yet serve too
// few within three times the optimum.
void Search(const SolveContext& context, bool factor_applies) {
  Incumbent& incumbent = context.incumbent;
  const Model model(context.instance, context.distances, context.stop);
  if (model.dead_end()) return incumbent.ProveInfeasible(*model.dead_end());
  k_supplier::RadiusEvaluator evaluator(model, context.stop);
  struct {
    Solution solution;
    double radius = 0;
    std::string report;
  } last;
  const auto keep = [&](const Plan& plan, double radius) {
    last = {evaluator.ToSolution(plan, evaluator.CoverRadius(plan)), radius,
            Report(model, evaluator, plan, radius)};
  };
  const auto succeeds = [&](TrialRadius& radius) {
    NoteDistances(model, radius, context.stop);
    Trial trial(model, radius.below, context.epsilon > 0 ? context.epsilon : kDefaultEpsilon,
                context.stop);
    if (!trial.Succeeds()) return false;
    keep(trial.plan(), radius.below);
    return true;
  };
  const auto offer = [&] {
    incumbent.PreferPlan(last.solution);
    const bool own = incumbent.result().plan->solution == last.solution;
    incumbent.Warn(own ? last.report : "the plan is the hint, which has the smaller objective");
    const bool proven =
        (own && last.radius <= incumbent.result().lower_bound) || Proves(incumbent, 3);
    if (factor_applies && !proven)
      WarnUnfinished(context, "proven the published factor of matching-rounding");
  };
  const Plan standing = StandingPlan(model, context.stop);
  const double high = evaluator.CoverRadius(standing);
  keep(standing, high);
  RunThen([&] { SearchRadius(high, succeeds, [&](double bound) { incumbent.OfferBound(bound); }); },
          offer);
}

// Its factor is not on the objective, so the search itself says whether it is proven.
void Solve(const SolveContext& context) {
  const Factor factor = OnAMetric(kInfinity, context.instance);
  HoldTo(factor, "matching-rounding", context,
         [&](const SolveContext& held) { Search(held, !factor.obstacle); });
}

absl::Status Supports(const Instance& instance) {
  if (instance.steps.size() != 2)
    return absl::UnimplementedError("instance.steps: matching-rounding takes exactly two steps");
  if (!std::get<DynamicKSupplier>(instance.problem).initial_points.empty()) {
    return absl::UnimplementedError(
        "instance.dynamic_k_supplier.initial_points: matching-rounding takes none");
  }
  return RequireWays(instance, "matching-rounding");
}

}  // namespace

std::shared_ptr<const Solver> MatchingRoundingSolver() {
  return std::make_shared<SimpleSolver>(
      SolverInfo{.name = "matching-rounding",
                 .problem = "dynamic_k_supplier",
                 .description = "Deng, Li and Rabani: two steps; serves 1 - epsilon of what is "
                                "asked within 3 times the optimum",
                 .takes_epsilon = true},
      Solve, Supports);
}

}  // namespace relocus::papers::matching_rounding
