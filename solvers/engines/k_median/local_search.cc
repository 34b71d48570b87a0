#include "solvers/engines/k_median/local_search.h"

#include <algorithm>
#include <utility>

#include "solvers/engines/k_median/path_search.h"

namespace relocus::k_median {
namespace {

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
    ++unchanged;
    if (open[f] == kNone) continue;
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
    if (best == open[f] || most <= loss * (1 + kNoise)) continue;
    swaps.Close(open[f]);
    swaps.Open(open[f] = best);
    if (best == best_alone) best_alone = leaders.Next();
    unchanged = 0;
  }
}

void ToCandidates(const Candidates& candidates, Plan& plan) {
  for (int t = 0; t < plan.size(); ++t) {
    for (int& site : plan[t]) site = site == kNone ? kNone : PositionOf(candidates.sites(t), site);
  }
}

void ToSites(const Candidates& candidates, Plan& plan) {
  for (int t = 0; t < plan.size(); ++t) {
    for (int& site : plan[t]) site = site == kNone ? kNone : candidates.sites(t)[site];
  }
}

}  // namespace

void ImprovePlan(const Candidates& candidates, std::span<const Lanes> caps, Plan& plan) {
  const Model& model = candidates.model();
  const auto way_back = [&] {
    return model.cyclic() ? CheapestMoves(model, model.previous(0), plan.back(), plan[0])
                          : std::vector<int>();
  };
  std::vector<int> successors = way_back();
  ToCandidates(candidates, plan);
  std::vector<SwapGains> layers;
  layers.reserve(plan.size());
  for (int t = 0; t < plan.size(); ++t) layers.emplace_back(candidates, t, caps, plan[t]);
  for (int t = 0; t < plan.size() && !model.linked(); ++t) {
    if (model.layers()[t].count > 0) SwapSearch(layers[t], plan[t], model.stop());
  }

  PathSearch search(candidates, layers, plan, successors);
  Team alone(1, model.stop());
  for (int pass = 0; pass < kMostPasses && model.linked(); ++pass) {
    bool improved = false;
    for (int f = 0; f < model.k(); ++f) improved |= search.Reroute(f);
    if (!improved) break;
    ToSites(candidates, plan);
    Rematch(model, plan, alone);
    successors = way_back();
    ToCandidates(candidates, plan);
  }
  ToSites(candidates, plan);
}

}  // namespace relocus::k_median
