#include "solvers/engines/k_supplier/radius_evaluator.h"

#include <algorithm>
#include <cmath>

#include "solvers/engines/shared/hall_condition.h"
#include "solvers/math/matching.h"
#include "solvers/model/problem.h"

namespace relocus::k_supplier {
namespace {

constexpr int kMostHalvings = 12;
constexpr int kMostMatched = 300;

void KeepDistinct(std::vector<int>& nodes) {
  std::erase(nodes, kNone);
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

// Where all moves are legal the search mixes the facilities up. This sends each the shortest way.
void Untangle(const Model& model, Plan& plan, Stop& stop) {
  const size_t k = model.facility_count();
  if (k > kMostMatched || !model.instance().space.present()) return;
  const Points initial = FleetOf(model.instance().problem)->initial_points;
  std::vector<Point> before(initial.begin(), initial.end());
  std::vector<int> order(k);
  for (int f = 0; f < k; ++f) order[f] = f;
  for (int t = 0; t < model.step_count(); ++t) {
    std::vector<Point> here(k);
    for (int f = 0; f < k; ++f) here[f] = model.point(t, plan[t][f]);
    if (!before.empty() && model.layer(t).moves->free) {
      std::vector<double> lengths(k * k);
      model.distances().Table(before, here, lengths.data());
      const std::vector<float> costs(lengths.begin(), lengths.end());
      order = CheapestMatching(
          k, [&](int row) { return &costs[row * k]; }, stop);
    }
    const std::vector<int> nodes = plan[t];
    before.resize(k);
    for (int f = 0; f < k; ++f)
      std::tie(plan[t][f], before[f]) = std::pair(nodes[order[f]], here[order[f]]);
  }
}

}  // namespace

std::vector<minimums::Ball> BallsBelow(const Model& model, std::vector<int> nodes, double limit) {
  KeepDistinct(nodes);
  std::vector<minimums::Ball> open(nodes.size());
  std::ranges::transform(nodes, open.begin(),
                         [&](int site) { return model.balls()->Below(site, limit); });
  return open;
}

const Nearest& RadiusEvaluator::Look(int t, std::vector<int> nodes) {
  KeepDistinct(nodes);
  Seen& seen = seen_[t];
  if (seen.nodes == nodes) return seen.nearest;
  const Layer& layer = model_.layer(t);
  seen.nearest = layer.base;
  std::vector<double> row;
  for (const int node : nodes) {
    stop_.Check();
    layer.places.ToSite(node - layer.first, row);
    seen.nearest.Add(row, node - layer.first);
    work_ += 3 * row.size() + 100;
  }
  seen.nodes = std::move(nodes);
  return seen.nearest;
}

double RadiusEvaluator::CoverRadius(const Plan& plan) {
  double radius = 0;
  for (int t = 0; t < plan.size(); ++t) {
    const Layer& layer = model_.layer(t);
    radius = std::max(radius, Look(t, plan[t]).Radius(layer.places, layer.outliers));
    work_ += 3 * layer.places.size();
  }
  return radius;
}

double RadiusEvaluator::Radius(const Plan& plan, double limit) {
  double low = CoverRadius(plan);
  const minimums::Balls* const balls = model_.balls();
  if (balls == nullptr) return low;
  const auto reach = [&](double below) {
    double longest = 0;
    for (const minimums::Ball& ball : BallsBelow(model_, plan[0], below))
      longest = std::max(longest, balls->radius(ball));
    return longest;
  };
  double high = std::max(low, reach(limit));
  for (int halving = 0; halving < kMostHalvings && low < high; ++halving) {
    const double tried = halving == 0 ? low : (low + high) / 2;
    const auto open = BallsBelow(model_, plan[0], std::nextafter(tried, kInfinity));
    (FindShortages(balls->places(), ClaimsOf(*balls, open)).empty() ? high : low) = tried;
    work_ += 30 * balls->places().size();
  }
  return reach(std::nextafter(high, kInfinity));
}

Solution RadiusEvaluator::ToSolution(const Plan& plan, double radius) {
  if (const minimums::Balls* const balls = model_.balls()) {
    const auto open = BallsBelow(model_, plan[0], std::nextafter(radius, kInfinity));
    return {{Assign(balls->places(), ClaimsOf(*balls, open)).value()}};
  }
  Plan paths = plan;
  Untangle(model_, paths, stop_);
  const size_t k = FleetOf(model_.instance().problem)->k;
  Solution solution;
  for (int t = 0; t < paths.size(); ++t) {
    const Layer& layer = model_.layer(t);
    StepSolution& step = solution.steps.emplace_back();
    for (size_t f = 0; f < k; ++f)
      step.facilities.push_back(paths[t][f % paths[t].size()] - layer.first);
    step.facilities.insert(step.facilities.end(), layer.existing.begin(), layer.existing.end());
    std::vector<int> facility_at(layer.places.site_count());
    for (int f = step.facilities.size() - 1; f >= 0; --f) facility_at[step.facilities[f]] = f;
    const Nearest& nearest = Look(t, paths[t]);
    for (int j = 0; j < layer.places.client_count(); ++j) {
      const int place = layer.places.place_of(j);
      step.assignment.push_back(
          nearest.distances[place] > radius ? kOutlier : facility_at[nearest.labels[place]]);
    }
  }
  return solution;
}

}  // namespace relocus::k_supplier
