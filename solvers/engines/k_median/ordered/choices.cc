#include "solvers/engines/k_median/ordered/choices.h"

#include <algorithm>
#include <numeric>

#include "solvers/engines/k_median/ordered/ranks.h"
#include "solvers/math/multisets.h"
#include "solvers/math/safe_sum.h"
#include "solvers/model/problem.h"

namespace relocus::k_median {
namespace {

// In distances looked at: a few tenths of a second.
constexpr double kMostWork = 3e7;

struct Reached {
  double cost = 0;  // Scaled.
  int placement = 0;
  int previous = 0;  // A position in the list of the layer before.
};

double MatchingCost(const Model& model, int t, const std::vector<int>& from,
                    const std::vector<int>& to) {
  const std::vector<int> next = CheapestMoves(model, t, from, to);
  double cost = 0;
  for (size_t f = 0; f < from.size(); ++f)
    cost += model.layers()[t].to_next->Cost(from[f], to[next[f]]);
  return cost;
}

double Service(const Step& step, std::span<const double> weights, const std::vector<double>& table,
               const std::vector<int>& sites, const std::vector<int>& existing) {
  const int count = step.clients.size();
  std::vector<Profile::Trip> trips;
  for (int j = 0; j < count; ++j) {
    double nearest = kInfinity;
    for (const int site : sites) nearest = std::min(nearest, table[site * count + j]);
    for (const int site : existing) nearest = std::min(nearest, table[site * count + j]);
    if (nearest == kInfinity) return kInfinity;
    trips.push_back({nearest, step.demand(j), j});
  }
  const std::vector<double> spread = Profile(trips).Spread(weights);
  double cost = 0;
  for (const Profile::Trip& trip : trips) cost += spread[trip.client] * trip.demand * trip.distance;
  return cost;
}

bool Affordable(const Model& model) {
  const double k = model.k();
  double work = 0;
  double before = 1;
  double laps = 1;
  for (const Layer& layer : model.layers()) {
    if (layer.step < 0) continue;
    double count = 1;
    for (int f = 1; f <= layer.count && count < kMostWork; ++f)
      count *= (layer.sites.size() + f - 1.0) / f;
    const double clients = model.instance().steps[layer.step].clients.size();
    // A table of all distances is made even where nobody is on duty.
    work += std::max<double>(count, layer.sites.size()) * (clients + 1) *
            (k + layer.existing.size() + 10);
    if (model.cyclic() && layer.step == 0) laps = count;
    if (model.linked()) work += laps * (before + (model.cyclic() ? 1 : 0)) * count * (k * k + 50);
    before = count;
  }
  return work < kMostWork;
}

// In a cyclic model the first step must have a single choice.
Chosen ChoosePath(const Model& model, const Choices& choices, Team& team) {
  std::vector<Placement> origins = {{std::vector<int>(model.k())}};
  std::iota(origins[0].sites.begin(), origins[0].sites.end(), 0);
  const auto choices_of = [&](int t) -> const std::vector<Placement>& {
    return model.layers()[t].step < 0 ? origins : choices[model.layers()[t].step];
  };
  std::vector<std::vector<Reached>> reached(model.layer_count());  // The cheapest first.
  for (int t = 0; t < reached.size(); ++t) {
    reached[t].resize(choices_of(t).size());
    team.ForEach(reached[t].size(), [&](int p, int /*member*/) {
      const Placement& here = choices_of(t)[p];
      Reached& best = reached[t][p] = {t > 0 ? kInfinity : 0, p};
      for (int q = 0; t > 0 && q < reached[t - 1].size() && reached[t - 1][q].cost < best.cost;
           ++q) {
        const auto [cost, placement, previous] = reached[t - 1][q];
        const double moves =
            model.linked()
                ? MatchingCost(model, t - 1, choices_of(t - 1)[placement].sites, here.sites)
                : 0;
        if (cost + moves < best.cost) best = {cost + moves, p, q};
      }
      best.cost += here.service * model.scale();
      if (model.cyclic() && t + 1 == reached.size())
        best.cost += MatchingCost(model, t, here.sites, choices[0][0].sites);
    });
    std::ranges::stable_sort(reached[t], {}, &Reached::cost);
  }
  Chosen chosen{Plan(reached.size()),
                SafeSum(reached.back()[0].cost / model.scale(), model.roundings()).Lower()};
  for (int t = reached.size() - 1, at = 0; t >= 0; at = reached[t--][at].previous) {
    chosen.plan[t] = choices_of(t)[reached[t][at].placement].sites;
  }

  return chosen;
}

}  // namespace

Chosen ChooseBest(const Model& model, const Choices& choices, Team& team) {
  Chosen best = model.cyclic() ? Chosen{.objective = kInfinity} : ChoosePath(model, choices, team);
  Choices rest = model.cyclic() ? choices : Choices();
  for (size_t p = 0; model.cyclic() && p < choices[0].size(); ++p) {
    rest[0] = {choices[0][p]};
    Chosen chosen = ChoosePath(model, rest, team);
    if (chosen.objective < best.objective) best = std::move(chosen);
  }
  Rematch(model, best.plan, team);
  return best;
}

std::optional<Choices> AllPlacements(const Model& model) {
  if (!Affordable(model)) return std::nullopt;
  const StepValues& weights = RankWeightsOf(model.instance().problem);
  Choices choices;
  for (const Layer& layer : model.layers()) {
    if (layer.step < 0) continue;
    const Step& step = model.instance().steps[layer.step];
    const std::vector<double> table = WholeServiceTable(model.distances(), step);
    std::vector<Placement>& placements = choices.emplace_back();
    std::vector<int> sites(layer.count);
    do {
      model.stop().Check();
      placements.push_back(
          {sites, Service(step, ValuesAt(weights, layer.step), table, sites, layer.existing)});
      placements.back().sites.resize(model.k(), kNone);
    } while (NextMultiset(sites, layer.sites.size()));
  }
  return choices;
}

}  // namespace relocus::k_median
