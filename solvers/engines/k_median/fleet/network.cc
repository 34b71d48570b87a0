#include "solvers/engines/k_median/fleet/network.h"

#include <algorithm>
#include <cmath>

#include "solvers/math/safe_sum.h"
#include "solvers/space/pairing.h"

namespace relocus::k_median {
namespace {

// `forbidden` is 2^80 after scaling: sums of it still fit a float, and so do costs 1e60 times less.
constexpr int kForbiddenExponent = 80;
// The roundings in one cost: of its demand, its hinges and its scale.
constexpr int kRoundingsPerCost = 64;
// More than floats that are too small for full precision can add up to.
constexpr double kUnderflow = 1e-30;

}  // namespace

bool Whole(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
}

bool MovesMatter(const Instance& instance, const Fleet& fleet, const Distances& distances) {
  // In a cycle of one step the facilities can stay, which only a table may charge for.
  const bool moves = instance.steps.size() > 1 || !fleet.initial_points.empty() ||
                     (fleet.cyclic && distances.traits().triangle_slack == kInfinity);
  return moves &&
         (std::ranges::max(fleet.movement_weights) > 0 || !AllMovesLegal(fleet, distances));
}

Network::Network(const Instance& instance, const Distances& distances, bool free_moves, Stop& stop)
    : instance_(instance),
      fleet_(FleetOf(instance.problem).value()),
      roundings_(kRoundingsPerCost + (k() + 1.0) * (instance.steps.size() + 1)),
      rules_{distances, stop, fleet_, std::ldexp(1.0, kForbiddenExponent)},
      all_moves_legal_(AllMovesLegal(fleet_, distances)) {
  static constexpr double kFree = 0;
  if (free_moves) fleet_.movement_weights = {&kFree, 1};
  linked_ = MovesMatter(instance, fleet_, distances);
  AddLayers();
}

void Network::AddLayers() {
  if (linked_ && !fleet_.initial_points.empty())
    layers_.push_back({.sites = fleet_.initial_points, .count = k()});
  for (int t = 0; t < instance_.steps.size(); ++t) {
    stop().Check();
    Layer layer{t, instance_.steps[t].sites(), fleet_.on_duty(t)};
    if (t > 0 && std::ranges::equal(layer.sites, layers_.back().sites)) {
      layer.sites = layers_.back().sites;
      layer.existing = layers_.back().existing;
    } else {
      layer.existing = FindSites(layer.sites, fleet_.existing_points);
    }
    layer.sorted_existing = layer.existing;
    std::ranges::sort(layer.sorted_existing);
    layers_.push_back(std::move(layer));
  }
}

void Network::SetScale(double dearest, bool integral) {
  const SpaceTraits& space = distances().traits();
  if (linked_)
    dearest += std::ranges::max(fleet_.movement_weights) * space.longest * k() * layer_count();
  integral_ = integral && (!linked_ || (space.integral && Whole(fleet_.movement_weights)));
  scale_ = std::ldexp(1.0, kForbiddenExponent - 3 - std::ilogb(dearest + 1e-200));
  if (linked_) LinkLayers();
}

void Network::LinkLayers() {
  std::vector<double> weights;
  for (const double weight : fleet_.movement_weights) weights.push_back(weight * scale_);
  const auto table = [&](Points rows, Points columns, MoveCosts::Direction direction) {
    return std::make_shared<MoveTable>(MoveCosts{
        rules_, {rows.begin(), rows.end()}, {columns.begin(), columns.end()}, weights, direction});
  };
  const auto same = [&](int t) { return layers_[t].sites.data() == layers_[next(t)].sites.data(); };
  for (int t = 0; t < link_count(); ++t) {
    stop().Check();
    Layer& layer = layers_[t];
    Layer& after = layers_[next(t)];
    if (t > 0 && same(t - 1) && same(t)) {
      layer.to_next = layers_[t - 1].to_next;
      after.to_previous = layer.to_previous;
      continue;
    }
    layer.to_next = table(layer.sites, after.sites, MoveCosts::kForward);
    after.to_previous = same(t) && distances().traits().symmetric
                            ? layer.to_next
                            : table(after.sites, layer.sites, MoveCosts::kBackward);
  }
}

std::unique_ptr<MoveTable> Network::MovesBetween(int t, std::span<const int> from,
                                                 std::span<const int> to) const {
  std::vector<Point> rows;
  std::vector<Point> columns;
  std::vector<double> weights;
  for (const int site : from) {
    rows.push_back(layers_[t].sites[site]);
    if (weights.empty() || fleet_.movement_weights.size() > 1) {
      weights.push_back(fleet_.movement_weight(site) * scale_);
    }
  }
  for (const int site : to) columns.push_back(layers_[next(t)].sites[site]);
  return std::make_unique<MoveTable>(
      MoveCosts{rules_, std::move(rows), std::move(columns), std::move(weights)});
}

double Network::ObjectiveBound(double bound) const {
  const double objective =
      SafeSum(std::max(bound - kUnderflow, 0.0) / scale_ + unavoidable_, roundings_).Lower();
  return integral_ ? std::ceil(objective) : objective;
}

double Network::BoundNeededFor(double objective) const {
  if (integral_) objective = std::ceil(objective) - 1 + 1e-6;
  return (SafeSum(objective, 2 * roundings_).Upper() - unavoidable_) * scale_ + 2 * kUnderflow;
}

}  // namespace relocus::k_median
