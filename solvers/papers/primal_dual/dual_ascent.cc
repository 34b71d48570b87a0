#include "solvers/papers/primal_dual/dual_ascent.h"

#include <algorithm>
#include <numeric>
#include <queue>
#include <utility>

#include "solvers/math/safe_sum.h"

namespace relocus::papers::primal_dual {
namespace {

constexpr int kMostHalvings = 200;

struct DualSolution {
  std::vector<Ball> tight;   // In the order of time.
  double bound = kInfinity;  // Infinite if the balls cannot cover enough.
};

// Raises the multipliers of the active clients together, where a ball costs `z` and its radius.
DualSolution Ascend(const Residue& residue, double z, Stop& stop) {
  const Balls& balls = residue.balls();
  std::vector<int> active = residue.weights();
  std::vector<double> paid(active.size());
  int64_t waiting = std::accumulate(active.begin(), active.end(), int64_t{0});
  const auto first_tight = [&](int site) {
    stop.Check();
    std::pair<double, int> first = {kInfinity, 0};
    const std::span<const double> radii = balls.distances(site);
    double sum = 0;
    int64_t rising = 0;
    for (int size = 1; size <= radii.size() && radii[size - 1] <= residue.cap(); ++size) {
      sum += paid[balls.order(site)[size - 1]];
      rising += active[balls.order(site)[size - 1]];
      if (rising > 0 && balls.Allowed({site, size}))
        first = std::min(first, {(radii[size - 1] + z - sum) / rising, size});
    }
    return first;
  };
  // A site's time only rises, so an entry is checked when it comes first.
  std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
      queue;
  for (int site = 0; site < balls.site_count(); ++site) queue.emplace(0, site);
  DualSolution duals;
  double now = 0;
  while (waiting > residue.outliers()) {
    const auto [known, site] = queue.top();
    if (known == kInfinity) return duals;
    queue.pop();
    const auto [time, size] = first_tight(site);
    queue.emplace(time, site);
    if (time > known) continue;
    now = std::max(now, time);
    for (const int place : balls.members(duals.tight.emplace_back(Ball{site, size}))) {
      paid[place] += now * active[place];
      waiting -= std::exchange(active[place], 0);
    }
  }
  const double earned = std::accumulate(paid.begin(), paid.end(), now * waiting);
  const double owed = z * residue.k() + now * residue.outliers();
  duals.bound = SafeSum(earned - owed, paid.size() + 10, earned + owed).Lower();
  return duals;
}

Ascent Prune(const Residue& residue, std::vector<Ball> tight, Stop& stop) {
  const Balls& balls = residue.balls();
  const Ball last = tight.back();
  if (residue.outliers() > 0) tight.pop_back();
  std::ranges::stable_sort(tight, std::greater<>(),
                           [&](const Ball& ball) { return balls.radius(ball); });
  Ascent ascent;
  Selection& kept = ascent.selection;
  std::vector<int> owners(residue.weights().size(), tight.size());
  for (const Ball& ball : tight) {
    stop.Check();
    int host = kept.size();
    for (const int place : balls.members(ball)) host = std::min(host, owners[place]);
    if (host < kept.size()) {
      kept[host].ball = residue.Grown(kept[host].ball, ball);
      continue;
    }
    for (const int place : balls.members(ball)) owners[place] = host;
    kept.push_back({ball, ball});
  }
  if (residue.Covers(kept)) return ascent;
  const auto growth = [&](const Pair& pair) {
    return balls.radius(residue.Grown(pair.ball, last)) - balls.radius(pair.ball);
  };
  Pair* host = nullptr;
  for (Pair& pair : kept) {
    stop.Check();
    const bool near = balls.radius(residue.Grown(pair.core, last)) <= 3 * residue.cap() ||
                      residue.Share(pair.core, last);
    if (near && (host == nullptr || growth(pair) < growth(*host))) host = &pair;
  }
  ascent.has_last = host == nullptr;
  host == nullptr ? kept.push_back({last, last})
                  : void(host->ball = residue.Grown(host->ball, last));
  return ascent;
}

}  // namespace

double DualBound(const Residue& residue, double z, Stop& stop) {
  return Ascend(residue, z, stop).bound;
}

Bracket SearchMultiplier(const Residue& residue, Stop& stop) {
  Bracket bracket;
  double low = 0;
  double high = 2.0 * residue.balls().places().client_count() * std::max(residue.k(), 1) *
                (residue.cap() > 0 ? residue.cap() : 1);
  const auto run = [&](double z) {
    DualSolution duals = Ascend(residue, z, stop);
    bracket.bound = std::max(bracket.bound, duals.bound);
    if (duals.bound == kInfinity) return;
    Ascent ascent = Prune(residue, std::move(duals.tight), stop);
    const bool fits = ascent.selection.size() <= residue.k();
    (fits ? high : low) = z;
    (fits ? bracket.fewer : bracket.more) = std::move(ascent);
  };
  run(0);
  if (!bracket.more) return bracket;
  run(high);
  for (int halving = 0; halving < kMostHalvings && bracket.fewer; ++halving) {
    // With outliers, exactly k balls prove nothing.
    if (residue.outliers() == 0 && bracket.fewer->selection.size() == residue.k()) {
      bracket.more.reset();
      break;
    }
    const double middle = low == 0 ? high / 16 : low + (high - low) / 2;
    if (middle <= low || middle >= high) break;
    run(middle);
  }
  return bracket;
}

}  // namespace relocus::papers::primal_dual
