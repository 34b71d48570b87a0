#include "solvers/engines/capacitated/step/model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/check/validate.h"
#include "solvers/space/pairing.h"

namespace relocus::capacitated {
namespace {

// The pairs of a client and a site, over all steps, up to which costs are stored.
constexpr double kMostStoredPairs = 2e6;
// A cost per size must not overflow, so a smaller size above 0 is raised to this. All clients
// together then gain less than the tenth of the tolerance that plans and proofs leave of any limit.
constexpr double kLeastSize = 1e-20 * kLeastLimit;

// The multiples of `unit` that the room holds, unless the tolerance leaves that in doubt.
Room InUnits(Room room, double unit) {
  const auto round = [&](Room limits) {
    return Room{unit * std::ceil(limits.least / unit), unit * std::floor(limits.most / unit)};
  };
  const Room inner = round(ForPlans(room));
  const Room outer = round(ForProofs(room));
  // What it gives must not pass the tolerance when that is applied again.
  if (inner.least == outer.least && room.least < 1e8 * unit) room.least = inner.least;
  if (inner.most == outer.most && room.most < 1e8 * unit) room.most = inner.most;
  return room;
}

}  // namespace

double CommonUnit(std::span<const double> values) {
  const double largest = values.empty() ? 0 : std::ranges::max(values);
  if (std::ranges::all_of(values, [&](double value) { return value == 0 || value == largest; }))
    return largest;
  if (!k_median::Whole(values) || largest > kMaxMagnitude) return 0;
  int64_t unit = 0;
  for (const double value : values) unit = std::gcd(unit, static_cast<int64_t>(value));
  return unit;
}

void StepModel::Derive() {
  total_size = need = 0;
  double demand = 0;
  for (int j = 0; j < client_count(); ++j) {
    total_size += sizes[j];
    need += unserved[j] == kInfinity ? sizes[j] : 0;
    demand += table->demand(j);
  }
  shares.clear();
  for (int j = 0; j < client_count(); ++j) {
    const double even = 1.0 / client_count();
    shares.push_back(0.7 * (demand > 0 ? table->demand(j) / demand : even) +
                     0.25 * (total_size > 0 ? sizes[j] / total_size : even) + 0.05 * even);
  }
  unit = split ? 0 : CommonUnit(sizes);
  has_floors = false;
  for (int i = 0; i < site_count(); ++i) {
    Room& room = rooms[i];
    room.most = std::min(room.most, std::max(total_size, room.least));
    if (unit > 0) room = InUnits(room, unit);
    const Room wide = ForProofs(room);
    if (choices[i] == Choice::kFree && wide.least > std::min(wide.most, total_size))
      choices[i] = Choice::kClosed;
    has_floors = has_floors || (choices[i] != Choice::kClosed && room.least > 0);
  }
}

StepModel ModelOfStep(const k_median::ClientIndex& index, int step) {
  const Instance& instance = index.instance();
  const Step& given = instance.steps[step];
  const Capacities& capacities = *CapacitiesOf(instance.problem);
  const double pairs = 1.0 * given.clients.size() * given.sites().size();
  StepModel model{
      std::make_shared<CostTable>(index, step, pairs * instance.steps.size() <= kMostStoredPairs),
      capacities.split_demand};
  const SpaceTraits traits = TraitsOf(index.distances(), given);
  model.connected = traits.connected;
  const double unserved_cost = UnservedCost(instance.problem);
  const bool optional = unserved_cost < kInfinity;
  model.integral = !model.split && traits.integral && k_median::Whole(given.demands) &&
                   k_median::Whole({&unserved_cost, 1});
  for (int j = 0; j < model.table->client_count(); ++j) {
    const double demand = model.table->demand(j);
    const double size = given.size(model.table->position(j));
    model.sizes.push_back(size > 0 ? std::max(size, kLeastSize) : 0);
    model.unserved.push_back(optional ? demand * unserved_cost : kInfinity);
    model.dearest += demand * std::max(traits.longest, optional ? unserved_cost : 0);
  }
  const std::optional<GroupRules> groups = GroupRulesOf(instance.problem);
  for (int i = 0; i < given.sites().size(); ++i) {
    model.rooms.push_back(capacities.At(i));
    model.opening.push_back(groups ? Pick(ValuesAt(groups->opening_costs, step), i) : 0);
    model.choices.push_back(given.has_site(i) ? Choice::kFree : Choice::kClosed);
    model.dearest += model.opening.back();
  }
  model.integral = model.integral && k_median::Whole(model.opening);
  model.dearest = model.dearest > 0 ? 1.01 * model.dearest + (model.integral ? 1 : 0) : 1;
  if (const std::optional<Fleet> fleet = FleetOf(instance.problem)) {
    model.count = fleet->on_duty(step) + fleet->existing_points.size();
    for (const int site : FindSites(given.sites(), fleet->existing_points))
      model.choices[site] = Choice::kOpen;
  }
  model.Derive();
  return model;
}

}  // namespace relocus::capacitated
