#include "solvers/engines/k_supplier/radius_evaluator.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "solvers/engines/shared/hall_condition.h"
#include "solvers/model/problem.h"
#include "solvers/space/pairing.h"

namespace relocus::k_supplier {
namespace {

constexpr int kMostHalvings = 12;

void KeepDistinct(std::vector<int>& nodes) {
  std::erase(nodes, kNone);
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
}

}  // namespace

Plan ToPlan(const Model& model, const Solution& solution) {
  const Fleet fleet = *FleetOf(model.instance().problem);
  Plan plan(model.step_count());
  for (int t = 0; t < plan.size(); ++t) {
    for (const int f : OnDuty(fleet, solution.steps[t]))
      plan[t].push_back(model.layer(t).first + solution.steps[t].facilities[f]);
  }
  return plan;
}

std::vector<std::vector<int>> PostsOf(const Model& model, const Plan& plan) {
  std::vector<std::vector<int>> posts(plan.size());
  const bool fleet = FleetOf(model.instance().problem).has_value();
  for (int t = 0; t < plan.size(); ++t) {
    for (int f = 0; f < (fleet ? model.fleet().on_duty(t) : plan[t].size()); ++f)
      posts[t].push_back(plan[t][f % plan[t].size()] - model.layer(t).first);
    if (!fleet) KeepDistinct(posts[t]);
  }
  return posts;
}

std::vector<minimums::Ball> BallsBelow(const Model& model, std::vector<int> nodes, double limit) {
  KeepDistinct(nodes);
  std::vector<minimums::Ball> open(nodes.size());
  std::ranges::transform(nodes, open.begin(),
                         [&](int site) { return model.balls()->Below(site, limit); });
  return open;
}

// Looks again only at the places whose nearest node has gone.
void RadiusEvaluator::KeepOnly(int t, const std::vector<int>& nodes) {
  const Layer& layer = model_.layer(t);
  Nearest& nearest = seen_[t].nearest;
  std::vector<bool> kept(layer.places.site_count());
  for (const int node : nodes) kept[node - layer.first] = true;
  std::vector<int> places;
  std::vector<int> clients;
  for (int place = 0; place < layer.places.size(); ++place) {
    const int site = nearest.labels[place];
    if (site == layer.base.labels[place] || kept[site]) continue;
    places.push_back(place);
    clients.push_back(layer.places.client(place));
  }
  Nearest others(places.size());
  std::vector<double> row;
  work_ += 2 * layer.places.size();
  for (size_t i = 0; i < places.size() && layer.places.pairs() != nullptr; ++i) {
    work_ += 3 * layer.places.ForEachSite(places[i], row, [&](int site, double distance) {
      if (kept[site]) others.Add(i, distance, site);
    });
  }
  for (size_t n = 0; n < nodes.size() && layer.places.pairs() == nullptr; ++n) {
    stop_.Check();
    const int site = nodes[n] - layer.first;
    ServiceTable(model_.distances(), model_.instance().steps[t], {&site, 1}, clients, row);
    others.Add(row, site);
    work_ += 3 * places.size() + 100;
  }
  for (size_t i = 0; i < places.size(); ++i) {
    const int place = places[i];
    const bool nearer = others.distances[i] < layer.base.distances[place];
    nearest.distances[place] = nearer ? others.distances[i] : layer.base.distances[place];
    nearest.labels[place] = nearer ? others.labels[i] : layer.base.labels[place];
  }
}

const Nearest& RadiusEvaluator::Look(int t, std::vector<int> nodes) {
  KeepDistinct(nodes);
  Seen& seen = seen_[t];
  if (seen.nodes == nodes) return seen.nearest;
  const Layer& layer = model_.layer(t);
  std::vector<int> kept;
  if (seen.nodes) std::ranges::set_intersection(nodes, *seen.nodes, std::back_inserter(kept));
  // If it is interrupted, nothing counts as seen.
  seen.nodes.reset();
  if (2 * kept.size() <= nodes.size()) kept.clear();
  kept.empty() ? void(seen.nearest = layer.base) : KeepOnly(t, kept);
  std::vector<double> row;
  for (const int node : nodes) {
    if (std::ranges::binary_search(kept, node)) continue;
    stop_.Check();
    work_ += 3 * seen.nearest.Add(layer.places, node - layer.first, node - layer.first, row) + 100;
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
  Solution solution = LineUp(model_.instance(), model_.distances(), PostsOf(model_, plan), stop_);
  for (int t = 0; t < plan.size(); ++t) {
    const Layer& layer = model_.layer(t);
    StepSolution& step = solution.steps[t];
    std::vector<int> facility_at(layer.places.site_count());
    for (int f = step.facilities.size() - 1; f >= 0; --f) {
      if (step.works(f)) facility_at[step.facilities[f]] = f;
    }
    const Nearest& nearest = Look(t, plan[t]);
    for (int j = 0; j < layer.places.client_count(); ++j) {
      const int place = layer.places.place_of(j);
      step.assignment.push_back(
          nearest.distances[place] > radius ? kOutlier : facility_at[nearest.labels[place]]);
    }
  }
  return solution;
}

}  // namespace relocus::k_supplier
