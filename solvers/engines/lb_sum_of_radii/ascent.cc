#include "solvers/engines/lb_sum_of_radii/ascent.h"

#include <algorithm>
#include <numeric>

#include "solvers/math/safe_sum.h"

namespace relocus::lb_sum_of_radii {
namespace {

constexpr int kStepsPerRun = 20;
// The weight of the latest subgradient in the direction.
constexpr double kBlend = 0.03;
// Of the step, after a trial that gains and after one that does not.
constexpr double kGrowth = 1.2;
constexpr double kDecay = 0.93;
constexpr double kLeastStep = 1e-5;
// It has settled after so many runs in a row that gain less than this share of the cutoff.
constexpr int kMostIdleRuns = 5;
constexpr double kLeastGain = 2e-4;

}  // namespace

Ascent::Ascent(const Balls& balls, const LowerBounded& problem, Stop& stop)
    : balls_(balls), problem_(problem), stop_(stop), scales_(balls.places().size(), kInfinity) {
  // The least radius per client of a ball that holds the place. No ball collects more than it
  // costs.
  for (int site = 0; site < balls.site_count(); ++site) {
    if (site % 64 == 0) stop.Check();
    if (!balls.usable(site)) continue;
    double rate = kInfinity;
    for (int size = balls.order(site).size(); size > 0; --size, ++entries_) {
      if (size >= balls.least(site)) rate = std::min(rate, balls.radius({site, size}) / size);
      double& scale = scales_[balls.order(site)[size - 1]];
      scale = std::min(scale, rate);
    }
  }
  std::ranges::replace(scales_, kInfinity, 0);
  best_.places = scales_;
  bound_ = BoundAt(best_);
}

double Ascent::BoundAt(const Multipliers& multipliers) {
  const std::vector<double>& places = multipliers.places;
  const double sum = std::reduce(places.begin(), places.end());
  double bound = sum;
  excused_.resize(problem_.max_outliers > 0 ? places.size() : 0);
  std::iota(excused_.begin(), excused_.end(), 0);
  const size_t outliers = std::min<size_t>(problem_.max_outliers, excused_.size());
  std::ranges::nth_element(excused_, excused_.begin() + outliers, {},
                           [&](int place) { return std::pair(-places[place], place); });
  excused_.resize(outliers);
  for (const int place : excused_) bound -= places[place];

  std::vector<std::pair<double, Ball>> cheapest;
  for (int site = 0; site < balls_.site_count(); ++site) {
    if (site % 64 == 0) stop_.Check();
    const auto found = CheapestBall(balls_, multipliers, balls_.Below(site, kInfinity));
    if (found.first < 0) cheapest.push_back(found);
  }
  std::ranges::stable_sort(cheapest, {}, [](const auto& entry) { return entry.first; });
  cheapest.resize(std::min<size_t>(problem_.k, cheapest.size()));
  taken_.clear();
  for (const auto& [reduced_cost, ball] : cheapest) {
    bound += reduced_cost;
    taken_.push_back(ball);
  }
  // A ball that matters has a radius below the sum, and its reduced cost is a sum over places.
  const double most_balls = std::min<int64_t>(problem_.k, balls_.site_count());
  return SafeSum(bound, 2.0 * places.size() + most_balls, (most_balls + 1) * sum).Lower();
}

void Ascent::Step(double cutoff) {
  const std::vector<double>& best = best_.places;
  std::vector<double> subgradient(best.size(), 1);
  for (const int place : excused_) subgradient[place] = 0;
  for (const Ball& ball : taken_) {
    for (const int place : balls_.members(ball)) --subgradient[place];
  }
  const double blend = direction_.empty() ? 1 : kBlend;
  direction_.resize(best.size());
  double norm = 0;
  for (size_t place = 0; place < best.size(); ++place) {
    double& mean = direction_[place];
    mean += blend * (subgradient[place] - mean);
    if (mean > 0 || best[place] > 0) norm += (scales_[place] + best[place]) * mean * mean;
  }
  const double length = step_ * (cutoff - bound_) / norm;
  if (!(length > 0 && length < kInfinity)) return;
  Multipliers trial{best};
  for (size_t place = 0; place < best.size(); ++place) {
    const double change = length * (scales_[place] + best[place]) * direction_[place];
    trial.places[place] = std::clamp(best[place] + change, 0.0, cutoff);
  }
  const double bound = BoundAt(trial);
  step_ = std::clamp(step_ * (bound > bound_ ? kGrowth : kDecay), kLeastStep, 2.0);
  if (bound <= bound_) return;
  bound_ = bound;
  best_ = std::move(trial);
}

int64_t Ascent::Run(double cutoff) {
  const double before = bound_;
  for (int step = 0; step < kStepsPerRun; ++step) Step(cutoff);
  idle_runs_ = bound_ - before > kLeastGain * cutoff ? 0 : idle_runs_ + 1;
  settled_ = idle_runs_ >= kMostIdleRuns;
  return kStepsPerRun * (2 * entries_ + 10 * std::ssize(scales_));
}

}  // namespace relocus::lb_sum_of_radii
