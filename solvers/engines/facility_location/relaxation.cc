#include "solvers/engines/facility_location/relaxation.h"

#include <algorithm>

namespace relocus::facility_location {
namespace {

constexpr float kFirstPrice = 0.7;  // As a part of what the client pays in the first plan.
constexpr float kOwnPart = 0.75;    // Of a client's worth. The rest is the mean over all clients.
constexpr double kFirstWeight = 2;

}  // namespace

Relaxation::Relaxation(const Plan& plan, Team& team)
    : model(plan.model()),
      ladders(model, team),
      ranges(model.hub_count()),
      reaches(model.slot_count(), kClosed),
      cells(1),
      cell_starts(model.slot_count() + 1, 1),
      blocks(model.block_count()),
      worths(model.block_count()),
      headroom(model.block_count()),
      openness(model.hub_count()) {
  double excess = plan.Cost();
  int served = 0;
  for (int v = 0; v < model.visit_count(); ++v) {
    const int s = plan.at(v);
    if (s == kNone) continue;
    const int hub = model.slot(s).hub;
    const float floor = model.radii() ? 0 : model.nearest(v);
    const float part = (model.fee(hub) + (model.radii() ? plan.radius(s) : 0)) / plan.users(hub);
    BlockState& block = blocks[v / kLanes];
    At(worths.data(), v) = part + (model.radii() ? 0 : plan.paid(v) - floor);
    block.price[v % kLanes] = floor + At(worths.data(), v) * kFirstPrice;
    block.link[v % kLanes] = model.After(v) == kNone ? 0 : model.switching() / 2;
    reaches[s] = model.radii() ? plan.radius(s) : kNoWay;
    excess -= floor;
    ++served;
  }
  const float mean = std::max(excess / std::max(served, 1), 0x1p-80);
  for (int v = 0; v < model.visit_count(); ++v) {
    At(worths.data(), v) = kOwnPart * At(worths.data(), v) + (1 - kOwnPart) * mean;
    blocks[v / kLanes].limit[v % kLanes] = kNoWay;
  }
  weight = kFirstWeight;
}

float Relaxation::RadiusAt(int slot, float level) const {
  const float low = range_of(slot).low;
  if (openness[model.slot(slot).hub] <= level) return low;
  if (!model.radii()) return 0;
  const std::span<const Rung> ladder = rungs_of(slot);
  const auto last = std::find_if(ladder.rbegin(), ladder.rend(),
                                 [&](const Rung& rung) { return ShareOf(slot, rung) > level; });
  return last == ladder.rend() ? low : std::max(low, last->distance);
}

}  // namespace relocus::facility_location
