#include "solvers/engines/covering/annealing.h"

#include <algorithm>
#include <cmath>

namespace relocus::covering {
namespace {

// Temperatures, as shares of what closing a facility usually loses.
constexpr double kHottest = 0.02;
constexpr double kColdest = 0.004;

constexpr int64_t kWorkPerCheck = 500'000;
// A descent ends long before this, unless rounding errors make it go round in circles.
constexpr int kMostPasses = 40;

// Returns the mean of what closing a facility loses.
double Descend(Tally& tally, std::vector<int>& open, Stop& stop) {
  const std::vector<double>& gains = tally.gains();
  double losses = 0;
  bool improved = true;
  for (int pass = 0; pass < kMostPasses && improved; ++pass) {
    improved = false;
    losses = 0;
    for (int f = 0; f < open.size(); ++f) {
      if (f % 8 == 7) stop.Check();
      tally.Close(open[f]);
      const int best = std::ranges::max_element(gains) - gains.begin();
      if (gains[best] > gains[open[f]] + 1e-12 * tally.saved()) {
        open[f] = best;
        improved = true;
      }
      losses += gains[open[f]];
      tally.Open(open[f]);
    }
  }
  return losses / open.size();
}

}  // namespace

void Anneal(Tally& tally, int64_t work, std::vector<int>& open, std::mt19937_64& random,
            Stop& stop) {
  if (open.empty()) return;
  const double usual_loss = Descend(tally, open, stop);
  if (work == 0 || usual_loss <= 1e-100) return;
  std::vector<int> best = open;
  double most = tally.saved();
  const int64_t start = tally.work();
  double temperature = 0;
  for (int64_t turn = 0, next_check = start; tally.work() < start + work; ++turn) {
    if (tally.work() >= next_check) {
      stop.Check();
      next_check += std::min(work / 100, kWorkPerCheck);
      const double done = 1.0 * (tally.work() - start) / work;
      temperature = usual_loss * kHottest * std::pow(kColdest / kHottest, done);
    }
    int& site = open[turn % open.size()];
    site = tally.Redraw(site, temperature, random);
    if (tally.saved() <= most * (1 + 1e-12)) continue;
    most = tally.saved();
    best = open;
  }
  for (int f = 0; f < open.size(); ++f) {
    if (f % 8 == 7) stop.Check();
    tally.Close(open[f]);
    tally.Open(open[f] = best[f]);
  }
  Descend(tally, open, stop);
}

}  // namespace relocus::covering
