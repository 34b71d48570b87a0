#include "solvers/engines/facility_location/relaxation.h"

#include <algorithm>

namespace relocus::facility_location {
namespace {

constexpr float kFirstMultiplier = 0.7;  // As a part of what the client pays in the first plan.
constexpr float kOwnPart = 0.75;  // Of a client's magnitude. The rest is the mean over all clients.
constexpr double kFirstPrimalWeight = 2;

}  // namespace

Relaxation::Relaxation(const Plan& plan, Team& team)
    : model(plan.model()),
      orders(model, team),
      ranges(model.opening_count()),
      reaches(model.slot_count(), kClosed),
      cells(1),
      cell_starts(model.slot_count() + 1, 1),
      blocks(model.block_count()),
      magnitudes(model.block_count()),
      headroom(model.block_count()),
      openness(model.opening_count()) {
  double excess = plan.Cost();
  int served = 0;
  for (int v = 0; v < model.visit_count(); ++v) {
    const int s = plan.at(v);
    if (s == kNone) continue;
    const int opening = model.slot(s).opening;
    const float floor = model.radii() ? 0 : model.nearest(v);
    const float part =
        (model.opening_cost(opening) + (model.radii() ? plan.radius(s) : 0)) / plan.users(opening);
    BlockState& block = blocks[v / kLanes];
    At(magnitudes.data(), v) = part + (model.radii() ? 0 : plan.paid(v) - floor);
    block.multiplier[v % kLanes] = floor + At(magnitudes.data(), v) * kFirstMultiplier;
    block.link[v % kLanes] = model.After(v) == kNone ? 0 : model.switching() / 2;
    reaches[s] = model.radii() ? plan.radius(s) : kNoWay;
    excess -= floor;
    ++served;
  }
  const float mean = std::max(excess / std::max(served, 1), 0x1p-80);
  for (int v = 0; v < model.visit_count(); ++v) {
    At(magnitudes.data(), v) = kOwnPart * At(magnitudes.data(), v) + (1 - kOwnPart) * mean;
    blocks[v / kLanes].limit[v % kLanes] = kNoWay;
  }
  primal_weight = kFirstPrimalWeight;
}

float Relaxation::RadiusAt(int slot, float level) const {
  const float low = range_of(slot).low;
  if (openness[model.slot(slot).opening] <= level) return low;
  if (!model.radii()) return 0;
  const std::span<const RankedClient> order = ranked_of(slot);
  const auto last = std::find_if(order.rbegin(), order.rend(), [&](const RankedClient& client) {
    return ShareOf(slot, client) > level;
  });
  return last == order.rend() ? low : std::max(low, last->distance);
}

}  // namespace relocus::facility_location
