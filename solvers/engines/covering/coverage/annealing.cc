#include "solvers/engines/covering/coverage/annealing.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <utility>
#include <vector>

namespace relocus::covering {
namespace {

using k_median::CandidateSites;
using k_median::Plan;
using k_median::Range;

struct Schedule {
  // Temperatures, as shares of what closing a facility in the layer usually loses.
  double hottest;
  double coldest;
};
constexpr Schedule kWithoutMoves = {0.02, 0.003};
// Moves hold a facility in place, so it takes more heat, and penalties were not seen to help.
constexpr Schedule kWithMoves = {0.05, 0.01};
// What a pass adds at first to the penalty of a missed group, and the share of all penalties that
// it keeps.
constexpr double kRaise = 0.1;
constexpr double kKept = 0.9;
// How much each further layer of a stay adds to its temperature.
constexpr double kStayHeat = 0.3;
constexpr int kPassesPerMatching = 8;
// A descent ends long before this, unless rounding errors make it go round in circles.
constexpr int kMostPasses = 40;

class Annealer {
 public:
  Annealer(const CandidateSites& candidates, std::span<const std::unique_ptr<Tally>> layers,
           uint64_t seed, Plan& plan)
      : candidates_(candidates),
        network_(candidates.network()),
        layers_(layers),
        random_(seed),
        plan_(plan),
        best_(plan[0]) {}

  void Descend() {
    if (network_.linked()) {
      return ImprovePaths(
          candidates_, [&](int t) -> k_median::Gains& { return *layers_[t]; }, [] { return false; },
          plan_);
    }
    Tally& tally = *layers_[0];
    const std::vector<double>& gains = tally.gains();
    bool improved = true;
    for (int pass = 0; pass < kMostPasses && std::exchange(improved, false); ++pass) {
      ForEachOnDuty(0, [&](int /*f*/, int& site) {
        tally.Close(site);
        const int best = std::ranges::max_element(gains) - gains.begin();
        if (gains[best] > gains[site] + 1e-12 * tally.saved()) {
          site = best;
          improved = true;
        }
        tally.Open(site);
      });
    }
  }

  void Cool(int64_t work) {
    losses_.assign(plan_.size(), 0);
    for (int t = 0; t < plan_.size(); ++t) {
      costs_.assign(candidates_.sites(t).size(), 0);
      ForEachOnDuty(t, [&](int /*f*/, int site) {
        losses_[t] += layers_[t]->Without(site, costs_) / network_.layers()[t].count;
      });
    }
    KeepIfBest();
    const auto [hottest, coldest] = network_.linked() ? kWithMoves : kWithoutMoves;
    const int64_t start = Work();
    for (int64_t pass = 0, done = 0; done < work; done = Work() - start + kPassWork * ++pass) {
      const double share = 1.0 * done / work;
      if (network_.linked() && pass % kPassesPerMatching == 0) Match();
      const double heat = hottest * std::pow(coldest / hottest, share);
      if (!network_.linked()) layers_[0]->Penalise(kRaise * (1 - share), kKept);
      Pass(heat, /*stays=*/pass % 2 == 1);
    }
    if (network_.linked()) return Match();
    layers_[0]->Penalise(0, 0);
    ForEachOnDuty(0, [&](int f, int& site) {
      layers_[0]->Close(site);
      layers_[0]->Open(site = best_[f]);
    });
  }

 private:
  static constexpr int kPassWork = 100;

  template <typename Visit>
  void ForEachOnDuty(int t, const Visit& visit) {
    for (int f = 0; f < network_.k(); ++f) {
      if (plan_[t][f] != kNone) visit(f, plan_[t][f]);
      if (layers_[t]->work() / 65536 != std::exchange(checked_, layers_[t]->work() / 65536))
        network_.stop().Check();
    }
  }

  int64_t Work() const {
    int64_t work = 0;
    for (const auto& layer : layers_) work += layer->work();
    return work;
  }

  void Match() {
    network_.stop().Check();
    successors_ = candidates_.Match(plan_);
    predecessors_ = successors_;
    for (int f = 0; f < successors_.size(); ++f) predecessors_[successors_[f]] = f;
  }

  void KeepIfBest() {
    if (network_.linked() || layers_[0]->saved() <= most_saved_ * (1 + 1e-12)) return;
    most_saved_ = layers_[0]->saved();
    best_ = plan_[0];
  }

  // Whether facility f stands at the same site in layer t as in the one before.
  bool Stays(int t, int f) const {
    const std::vector<k_median::Layer>& layers = network_.layers();
    return t > 0 && layers[t - 1].step >= 0 && plan_[t - 1][f] != kNone && plan_[t][f] != kNone &&
           layers[t].sites.data() == layers[t - 1].sites.data() &&
           candidates_.sites(t)[plan_[t][f]] == candidates_.sites(t - 1)[plan_[t - 1][f]];
  }

  // Calls visit(i, j) for each candidate i of the first layer, with j the same site in the other,
  // or kNone.
  template <typename Visit>
  void ForEachTwin(int first, int other, const Visit& visit) const {
    const std::vector<int>& own = candidates_.sites(first);
    const std::vector<int>& others = candidates_.sites(other);
    for (int i = 0, j = 0; i < own.size(); ++i) {
      while (j + 1 < others.size() && others[j] < own[i]) ++j;
      visit(i, others[j] == own[i] ? j : kNone);
    }
  }

  // Sets `costs_` to those of the facility's moves to and from each candidate, for a stay through
  // these layers.
  void PriceMoves(int f, Range stay) {
    const int last = plan_.size() - 1;
    const bool wraps = network_.cyclic() && (stay.size() <= last || successors_[f] != f);
    const int from =
        stay.begin > 0 ? plan_[stay.begin - 1][f] : (wraps ? plan_[last][predecessors_[f]] : kNone);
    const int to =
        stay.end <= last ? plan_[stay.end][f] : (wraps ? plan_[0][successors_[f]] : kNone);
    costs_.assign(candidates_.sites(stay.begin).size(), 0);
    if (from != kNone)
      std::copy_n(candidates_.moves(network_.previous(stay.begin)).Row(from, spare_), costs_.size(),
                  costs_.begin());
    if (to == kNone) return;
    ForEachTwin(stay.begin, stay.end - 1, [&](int i, int j) {
      if (j != kNone) costs_[i] += candidates_.moves(stay.end - 1).Row(j, spare_)[to];
    });
  }

  void Redraw(int f, Range stay, double temperature) {
    costs_.clear();
    if (network_.linked()) PriceMoves(f, stay);
    for (int t = stay.begin + 1; t < stay.end; ++t) {
      layers_[t]->Close(plan_[t][f]);
      ForEachTwin(stay.begin, t, [&](int i, int j) {
        costs_[i] += j == kNone ? kInfinity : -layers_[t]->gains()[j];
      });
    }
    int& first = plan_[stay.begin][f];
    first = layers_[stay.begin]->Redraw(first, costs_, temperature, random_);
    for (int t = stay.begin + 1; t < stay.end; ++t) {
      layers_[t]->Open(plan_[t][f] = k_median::PositionOf(candidates_.sites(t),
                                                          candidates_.sites(stay.begin)[first]));
      if (t % 16 == 0) network_.stop().Check();
    }
  }

  // Where moves are dear, only a whole stay can go elsewhere.
  void Pass(double heat, bool stays) {
    for (int t = network_.has_origins() ? 1 : 0; t < plan_.size(); ++t) {
      ForEachOnDuty(t, [&](int f, int /*site*/) {
        if (stays && Stays(t, f)) return;
        Range stay = {t, t + 1};
        double others = 0;
        while (stays && stay.end < plan_.size() && Stays(stay.end, f))
          others += losses_[stay.end++];
        const double temperature = heat * (losses_[t] + kStayHeat * others);
        if (temperature > 1e-100) Redraw(f, stay, temperature);
        KeepIfBest();
      });
    }
  }

  const CandidateSites& candidates_;
  const k_median::Network& network_;
  const std::span<const std::unique_ptr<Tally>> layers_;
  std::mt19937_64 random_;
  Plan& plan_;
  std::vector<int> successors_;
  std::vector<int> predecessors_;
  std::vector<int> best_;  // Where there are no moves.
  double most_saved_ = 0;
  std::vector<double> losses_;  // By layer: what closing a facility usually loses.
  std::vector<double> costs_;
  std::vector<float> spare_;
  int64_t checked_ = 0;
};

}  // namespace

void Anneal(const CandidateSites& candidates, std::span<const std::unique_ptr<Tally>> layers,
            int64_t work, uint64_t seed, Plan& plan) {
  Annealer annealer(candidates, layers, seed, plan);
  annealer.Descend();
  if (work == 0) return;
  annealer.Cool(work);
  annealer.Descend();
}

}  // namespace relocus::covering
