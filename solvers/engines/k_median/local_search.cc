#include "solvers/engines/k_median/local_search.h"

#include <algorithm>
#include <utility>

#include "solvers/engines/k_median/breakout.h"
#include "solvers/engines/k_median/fleet/path_search.h"

namespace relocus::k_median {
namespace {

// A search ends long before this, unless rounding errors make it go round in circles.
constexpr int kMostPasses = 40;
constexpr int kMostBreakouts = 1000;
// A pass over the paths is dear, so penalties grow faster there.
constexpr float kSwapPenaltyGrowth = 1.5F;
constexpr float kPathPenaltyGrowth = 4;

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

// The swaps of one layer.
class SwapSearch {
 public:
  // With `remember`, it keeps what closing each facility would do, until that may have changed.
  SwapSearch(SwapGains& swaps, bool remember, Stop& stop)
      : swaps_(swaps),
        stop_(stop),
        extra_(swaps.gains().size()),
        touched_(extra_.size() + 1),
        closings_(remember ? extra_.size() : 0) {}

  void Run(std::vector<int>& open) {
    const std::vector<double>& gains = swaps_.gains();
    Leaders leaders(gains);
    int best_alone = 0;
    int64_t unchanged = 0;  // Facilities in a row.
    for (int64_t turn = 0; turn < kMostPasses * std::ssize(open) && unchanged < open.size();
         ++turn) {
      const int f = turn % open.size();
      if (f % (closings_.empty() ? 8 : 64) == 0) stop_.Check();
      if (f == 0) best_alone = leaders.Afresh();
      ++unchanged;
      if (open[f] == kNone) continue;
      int best = best_alone;
      double most = gains[best];
      const double loss = Loss(open[f], [&](int other, double extra) {
        const double gain = gains[other] + extra;
        best = gain > most ? other : best;
        most = std::max(most, gain);
      });
      if (best == open[f] || most <= loss * (1 + kNoise)) continue;
      swaps_.Close(open[f]);
      swaps_.Open(open[f] = best);
      if (best == best_alone) best_alone = leaders.Next();
      unchanged = 0;
    }
  }

 private:
  struct Closing {
    int version = kNone;
    double loss = 0;
    std::vector<std::pair<int, double>> extras;
  };

  // As SwapGains::Loss, but it visits each other candidate once.
  template <typename Visit>
  double Measure(int candidate, const Visit& visit) {
    int count = 0;
    double* const extra = extra_.data();
    int* const touched = touched_.data();
    const double loss = swaps_.Loss(candidate, [&](int other, float amount) {
      touched[count] = other;
      count += static_cast<int>(extra[other] == 0) & static_cast<int>(amount > 0);
      extra[other] += amount;
    });
    for (const int other : std::span(touched, count)) visit(other, std::exchange(extra[other], 0));
    return loss;
  }

  template <typename Visit>
  double Loss(int candidate, const Visit& visit) {
    if (closings_.empty()) return Measure(candidate, visit);
    Closing& closing = closings_[candidate];
    if (closing.version != swaps_.version(candidate)) {
      closing.version = swaps_.version(candidate);
      closing.extras.clear();
      closing.loss = Measure(
          candidate, [&](int other, double extra) { closing.extras.emplace_back(other, extra); });
    }
    for (const auto& [other, extra] : closing.extras) visit(other, extra);
    return closing.loss;
  }

  SwapGains& swaps_;
  Stop& stop_;
  std::vector<double> extra_;
  std::vector<int> touched_;
  std::vector<Closing> closings_;  // By candidate.
};

}  // namespace

void ImprovePlan(const Candidates& candidates, std::span<const Lanes> caps, Plan& plan) {
  const Model& model = candidates.model();
  candidates.ToCandidates(plan);
  Breakout breakout(candidates, caps);
  std::vector<SwapGains> layers;
  layers.reserve(plan.size());
  for (int t = 0; t < plan.size(); ++t)
    layers.emplace_back(candidates, t, breakout.caps(), plan[t]);
  for (int t = 0; t < plan.size() && !model.linked(); ++t) {
    if (model.layers()[t].count == 0) continue;
    SwapSearch swaps(layers[t], model.layers()[t].sparse, model.stop());
    swaps.Run(plan[t]);
    for (int round = 0; round < kMostBreakouts && breakout.Raise(t, kSwapPenaltyGrowth, layers[t]);
         ++round)
      swaps.Run(plan[t]);
  }

  const auto raise = [&] {
    bool raised = false;
    for (int t = 0; t < plan.size(); ++t)
      raised |= breakout.Raise(t, kPathPenaltyGrowth, layers[t]);
    return raised;
  };
  if (model.linked())
    ImprovePaths(
        candidates, [&](int t) -> Gains& { return layers[t]; }, raise, plan);
  candidates.ToSites(plan);
}

}  // namespace relocus::k_median
