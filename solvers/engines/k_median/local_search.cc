#include "solvers/engines/k_median/local_search.h"

#include <algorithm>
#include <utility>

namespace relocus::k_median {
namespace {

// Gains are sums of floats. A smaller share of the terms than this may be their rounding error.
constexpr double kNoise = 1e-6;
// A search ends long before this, unless rounding errors make it go round in circles.
constexpr int kMostPasses = 40;

// Finds a candidate of nearly the largest gain, and looks at them all only now and then.
class Leaders {
 public:
  explicit Leaders(const std::vector<double>& gains) : gains_(gains) {}

  // The very largest.
  int Afresh() {
    leaders_.assign(std::min(kCount, gains_.size()), 0);
    for (size_t group = 0; group < leaders_.size(); ++group) {
      const auto start = [&](size_t g) {
        return gains_.begin() + gains_.size() * g / leaders_.size();
      };
      leaders_[group] = std::max_element(start(group), start(group + 1)) - gains_.begin();
    }
    uses_ = 0;
    return Next();
  }

  int Next() {
    if (++uses_ > leaders_.size() / 2 + 1) return Afresh();
    return std::ranges::max(leaders_, {}, [&](int leader) { return gains_[leader]; });
  }

 private:
  static constexpr size_t kCount = 64;

  const std::vector<double>& gains_;
  std::vector<int> leaders_;  // The best of each group of candidates.
  size_t uses_ = 0;
};

void SwapSearch(SwapGains& swaps, std::vector<int>& open, Stop& stop) {
  const std::vector<double>& gains = swaps.gains();
  std::vector<double> extra(gains.size());
  std::vector<int> touched(gains.size() + 1);
  Leaders leaders(gains);
  int best_alone = 0;
  int64_t unchanged = 0;  // Facilities in a row.
  for (int64_t turn = 0; turn < kMostPasses * std::ssize(open) && unchanged < open.size(); ++turn) {
    const int f = turn % open.size();
    if (f % 8 == 0) stop.Check();
    if (f == 0) best_alone = leaders.Afresh();
    int count = 0;
    const double loss = swaps.Loss(open[f], [&](int other, float amount) {
      touched[count] = other;
      count += static_cast<int>(extra[other] == 0) & static_cast<int>(amount > 0);
      extra[other] += amount;
    });
    int best = best_alone;
    double most = gains[best] + extra[best];
    for (const int other : std::span(touched).first(count)) {
      const double gain = gains[other] + std::exchange(extra[other], 0);
      best = gain > most ? other : best;
      most = std::max(most, gain);
    }
    ++unchanged;
    if (best == open[f] || most <= loss * (1 + kNoise)) continue;
    swaps.Close(open[f]);
    swaps.Open(open[f] = best);
    if (best == best_alone) best_alone = leaders.Next();
    unchanged = 0;
  }
}

// Takes one facility's path out, and puts the best path back, by dynamic programming.
class PathSearch {
 public:
  PathSearch(const Candidates& candidates, std::vector<SwapGains>& layers, Plan& plan)
      : candidates_(candidates), layers_(layers), plan_(plan), labels_(layers.size()) {}

  bool Reroute(int f) {
    const int last = layers_.size() - 1;
    double current = 0;
    double size = 0;
    for (int t = 0; t <= last; ++t) {
      if (t % 16 == 0) candidates_.model().stop().Check();
      std::vector<double>& labels = labels_[t];
      const std::vector<double>& gains = layers_[t].gains();
      const bool origin = t == 0 && candidates_.model().has_origins();
      labels.assign(gains.size(), origin ? kInfinity : 0);
      double move = 0;
      if (origin) labels[f] = 0;
      if (t > 0) {
        candidates_.moves(t - 1).Relax(labels_[t - 1], {&plan_[t - 1][f], 1}, labels);
        move = candidates_.moves(t - 1).Cost(plan_[t - 1][f], plan_[t][f]);
      }
      for (size_t i = 0; i < labels.size(); ++i) labels[i] -= gains[i];
      const double loss =
          layers_[t].Loss(plan_[t][f], [&](int other, float amount) { labels[other] -= amount; });
      current += move - loss;
      size += move + loss;
    }
    int site = std::ranges::min_element(labels_[last]) - labels_[last].begin();
    if (labels_[last][site] >= current - kNoise * size) return false;
    bool changed = false;
    for (int t = last; t >= 0; --t) {
      if (site != plan_[t][f]) {
        layers_[t].Close(plan_[t][f]);
        layers_[t].Open(plan_[t][f] = site);
        changed = true;
      }
      if (t > 0) site = Predecessor(t - 1, site, plan_[t - 1][f]);
    }
    return changed;
  }

 private:
  int Predecessor(int t, int site, int preferred) const {
    const std::vector<double>& labels = labels_[t];
    const MoveTable& moves = candidates_.moves(t);
    int best = preferred;
    double least = labels[best] + moves.Cost(best, site);
    for (int a = 0; a < labels.size(); ++a) {
      if (labels[a] >= least) continue;
      if (const double length = labels[a] + moves.Cost(a, site); length < least) {
        least = length;
        best = a;
      }
    }
    return best;
  }

  const Candidates& candidates_;
  std::vector<SwapGains>& layers_;
  Plan& plan_;
  std::vector<std::vector<double>> labels_;
};

void ToCandidates(const Candidates& candidates, Plan& plan) {
  for (int t = 0; t < plan.size(); ++t) {
    for (int& site : plan[t]) site = PositionOf(candidates.sites(t), site);
  }
}

void ToSites(const Candidates& candidates, Plan& plan) {
  for (int t = 0; t < plan.size(); ++t) {
    for (int& site : plan[t]) site = candidates.sites(t)[site];
  }
}

}  // namespace

void ImprovePlan(const Candidates& candidates, std::span<const Lanes> caps, Plan& plan) {
  const Model& model = candidates.model();
  ToCandidates(candidates, plan);
  std::vector<SwapGains> layers;
  layers.reserve(plan.size());
  for (int t = 0; t < plan.size(); ++t) layers.emplace_back(candidates, t, caps, plan[t]);
  for (int t = 0; t < plan.size() && !model.linked(); ++t)
    SwapSearch(layers[t], plan[t], model.stop());

  PathSearch search(candidates, layers, plan);
  Team alone(1, model.stop());
  for (int pass = 0; pass < kMostPasses && model.linked(); ++pass) {
    bool improved = false;
    for (int f = 0; f < model.k(); ++f) improved |= search.Reroute(f);
    if (!improved) break;
    ToSites(candidates, plan);
    Rematch(model, plan, alone);
    ToCandidates(candidates, plan);
  }
  ToSites(candidates, plan);
}

}  // namespace relocus::k_median
