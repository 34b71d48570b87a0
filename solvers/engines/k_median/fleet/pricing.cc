#include "solvers/engines/k_median/fleet/pricing.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "solvers/math/safe_sum.h"

namespace relocus::k_median {
namespace {

// Some facilities that one site could take, each at the same reduced cost.
struct Column {
  double reduced_cost = 0;
  int site = 0;
  int count = 0;

  auto operator<=>(const Column&) const = default;  // NOLINT(modernize-use-nullptr)
};

class Pricer {
 public:
  // Each sweep makes the potentials feasible, and adds half of them to `record` unless that is
  // null.
  Pricer(const Network& model, const Limits& limits, const Relaxation& relaxation, Pricing& pricing,
         MovePotentials* record)
      : model_(model),
        limits_(limits),
        relaxation_(relaxation),
        layers_(pricing.layers),
        record_(record) {}

  // The least cost of the facilities of the layer, less the rounding error. Sets `last_taken` and
  // `first_left`.
  double Take(int t) const {
    LayerPricing& layer = layers_[t];
    const std::vector<int>& low = limits_.low[t];
    const std::vector<int>& high = limits_.high[t];
    SafeSum total;
    int wanted = model_.layers()[t].count;
    const auto take = [&](int site, double reduced_cost, int count) {
      total += SafeSum(count * reduced_cost, 3, count * layer.potentials(site));
      wanted -= count;
    };
    std::vector<Column> columns;
    columns.reserve(low.size() + 1);
    Column unlimited{kInfinity};
    for (int i = 0; i < low.size(); ++i) {
      if (high[i] == 0) continue;
      low[i] > 0 ? take(i, layer.reduced_cost(i), 1)
                 : columns.push_back({layer.reduced_cost(i), i, 1});
      const Column more{layer.in[i] + layer.out[i] - Pick(layer.further, i), i,
                        high[i] - std::max(low[i], 1)};
      if (low[i] > 1) take(i, more.reduced_cost, low[i] - 1);
      if (more.count == 0) continue;
      high[i] < model_.layers()[t].count ? columns.push_back(more)
                                         : static_cast<void>(unlimited = std::min(unlimited, more));
    }
    if (unlimited.count > 0) columns.push_back(unlimited);
    if (wanted < 0) return kInfinity;

    if (columns.size() > wanted + 1) {
      std::ranges::nth_element(columns, columns.begin() + wanted);
      columns.resize(wanted + 1);
    }
    std::ranges::sort(columns);
    layer.last_taken = -kInfinity;
    layer.first_left = unlimited.reduced_cost;
    for (const auto [reduced_cost, site, count] : columns) {
      const int taken = std::min(count, wanted);
      if (taken > 0) {
        take(site, reduced_cost, taken);
        layer.last_taken = reduced_cost;
      }
      if (taken < count) layer.first_left = std::min(layer.first_left, reduced_cost);
    }
    return wanted > 0 ? kInfinity : (total + ErrorOfTies(t)).Lower();
  }

  // Rounding may hide that a plan's k sites are cheaper than those taken. This is 0, with that
  // error. It also lowers `first_left` to what it may truly be.
  SafeSum ErrorOfTies(int t) const {
    LayerPricing& layer = layers_[t];
    const double first_left = layer.first_left;
    double potentials = 0;  // The largest at a site that may tie as it is.
    double saving = 0;      // The largest of all, since Pass makes every site tie.
    for (int i = 0; i < layer.savings.size(); ++i) {
      if (limits_.high[t][i] == 0) continue;
      const double least = SafeSum(layer.reduced_cost(i), 3, layer.potentials(i)).Lower();
      if (least <= layer.last_taken) potentials = std::max(potentials, layer.potentials(i));
      if (layer.reduced_cost(i) >= first_left) layer.first_left = std::min(layer.first_left, least);
      saving = std::max(saving, layer.savings[i]);
    }
    // A saving has a term for each client, and for each part that they were summed in.
    const double terms = 1.0 * kLanes * (model_.layers()[t].blocks.size() + 1);
    return SafeSum(0, 3, model_.k() * potentials) + SafeSum(0, terms, model_.k() * saving);
  }

  // A first guess at `out`: what the next layer's open sites allow.
  void LookAhead(int t) const { Guess(t, /*forward=*/true); }

  // Sets the potentials on both sides of a cycle's last link for good. The way to a site may pass
  // many that are not in the core, so those at the first layer come from a lap of their own. False
  // if the limits allow no plan.
  bool CutCycle() const {
    const int last = model_.previous(0);
    Guess(0, /*forward=*/false);

    for (int t = 0; t <= last; ++t) {
      model_.stop().Check();
      if (Take(t) == kInfinity) return false;
      Cross(t, /*forward=*/true, Lowered(t, /*forward=*/true));
    }
    const std::vector<double>& in = layers_[0].in;
    Ends ends;
    for (int i = 0; i < in.size(); ++i)
      ends.labels.push_back(limits_.high[0][i] > 0 ? -in[i] : kInfinity);
    Cross(0, /*forward=*/false, ends);
    Record(0, /*forward=*/false, ends, /*share=*/1);
    return true;
  }

  // After Take: lowers the potentials of the sites that were left until they tie with the last one
  // taken, which costs this layer nothing, and gives the neighbouring layer all that is left.
  void Pass(int t, bool forward) const {
    const Ends ends = Lowered(t, forward);
    Cross(t, forward, ends);
    Record(t, forward, ends, /*share=*/0.5);
  }

 private:
  // One side of a link.
  struct Ends {
    std::vector<double> labels;  // By site: minus its potential. Infinite where none may stand.
    std::vector<int> likely;     // The sites that moves are likeliest to use.
  };

  int Neighbour(int t, bool forward) const { return forward ? model_.next(t) : model_.previous(t); }
  std::vector<double>& Potentials(int t, bool forward) const {
    return forward ? layers_[t].out : layers_[t].in;
  }

  void KeepSign(int t, bool forward) const {
    if (!(forward ? model_.goes_off(t) : model_.comes_on(t))) return;
    for (double& potential : Potentials(t, forward)) potential = std::min(potential, 0.0);
  }

  void Guess(int t, bool forward) const {
    const int other = Neighbour(t, forward);
    Ends ends{std::vector<double>(layers_[other].in.size(), kInfinity)};
    for (const CoreSite& core : relaxation_.layers[other].sites) {
      if (core.open <= 0) continue;
      ends.labels[core.site] = forward ? -core.in : -core.out;
      ends.likely.push_back(core.site);
    }
    if (!ends.likely.empty()) Cross(other, !forward, ends);
    for (const CoreSite& core : relaxation_.layers[t].sites) {
      if (core.open > 0) Potentials(t, forward)[core.site] = forward ? core.out : core.in;
    }
    KeepSign(t, forward);
  }

  Ends Lowered(int t, bool forward) const {
    const LayerPricing& layer = layers_[t];
    const std::vector<double>& potentials = Potentials(t, forward);
    Ends ends{std::vector<double>(potentials.size(), kInfinity)};
    for (int i = 0; i < potentials.size(); ++i) {
      if (limits_.high[t][i] == 0) continue;
      const double slack = limits_.low[t][i] > 0 ? 0 : layer.reduced_cost(i) - layer.last_taken;
      ends.labels[i] = std::max(slack, 0.0) - potentials[i];
      // Where the terms are huge, their sum may have lost more than the result is worth.
      if (slack > 0) ends.labels[i] += SafeSum(0, 1, layer.potentials(i)).Lower();
      if (slack <= 0) ends.likely.push_back(i);
    }
    return ends;
  }

  // Gives the neighbour of layer t the highest potentials that suit these of its own.
  void Cross(int t, bool forward, const Ends& ends) const {
    const Layer& layer = model_.layers()[t];
    const int other = Neighbour(t, forward);
    std::vector<double>& far_ends = Potentials(other, !forward);
    if (layer.count == 0 || model_.layers()[other].count == 0)
      return std::fill(far_ends.begin(), far_ends.end(), 0);
    (forward ? layer.to_next : layer.to_previous)
        ->blocks()
        .Relax(ends.labels, ends.likely, far_ends);
    const double by_penalty = std::ranges::min(ends.labels) + relaxation_.penalty;
    for (double& potential : far_ends) potential = std::min(potential, by_penalty);
    KeepSign(other, !forward);
  }

  // After Cross: adds a share of the potentials on both sides to the record.
  void Record(int t, bool forward, const Ends& ends, double share) const {
    const int other = Neighbour(t, forward);
    if (record_ == nullptr || model_.layers()[t].count == 0 || model_.layers()[other].count == 0)
      return;
    // A site adds up four parts, each of which was rounded once.
    const auto part = [&](double potential) {
      return SafeSum(potential, 5).Lower() * share / model_.scale();
    };
    const std::vector<double>& far_ends = Potentials(other, !forward);
    std::vector<double>& near_side = (forward ? record_->out : record_->in)[t];
    std::vector<double>& far_side = (forward ? record_->in : record_->out)[other];
    for (size_t i = 0; i < near_side.size(); ++i) near_side[i] += part(-ends.labels[i]);
    for (size_t i = 0; i < far_side.size(); ++i) far_side[i] += part(far_ends[i]);
  }

  const Network& model_;
  const Limits& limits_;
  const Relaxation& relaxation_;
  std::vector<LayerPricing>& layers_;
  MovePotentials* record_;
};

Pricing PriceColumns(const FleetProgram& model, const Limits& limits, const Relaxation& relaxation,
                     Team& team, MovePotentials* record) {
  const int count = model.layer_count();
  Pricing pricing{.layers = std::vector<LayerPricing>(count)};
  SiteLists allowed(count);
  for (int t = 0; t < count; ++t) {
    LayerPricing& layer = pricing.layers[t];
    const size_t size = limits.high[t].size();
    layer.savings.resize(size);
    layer.further.resize(model.layers()[t].stacks ? size : 0);
    layer.in.resize(size);
    layer.out.resize(size);
    layer.homes.resize(size, kNone);
    for (int i = 0; i < size; ++i) {
      // On the side that has no link.
      if (model.has_site_costs()) (t == 0 ? layer.in : layer.out)[i] = model.site_cost(t, i);
      if (limits.high[t][i] > 0) allowed[t].push_back(i);
    }
  }
  const SafeSum total = model.PriceClients(allowed, relaxation, team, pricing.layers);

  const Pricer pricer(model, limits, relaxation, pricing, record);
  std::vector<LayerPricing>& layers = pricing.layers;
  std::vector<double> values(count);
  if (model.linked()) {
    team.ForEach(model.link_count(), [&](int t, int /*member*/) { pricer.LookAhead(t); });
    if (model.cyclic() && !pricer.CutCycle()) return {kInfinity};
    for (int t = 0; t < count; ++t) {
      model.stop().Check();
      if ((values[t] = pricer.Take(t)) == kInfinity) return {kInfinity};
      if (t + 1 < count) pricer.Pass(t, /*forward=*/true);
    }
  } else {
    team.ForEach(count, [&](int t, int /*member*/) { values[t] = pricer.Take(t); });
  }
  std::vector<SafeSum> before(count + 1, total);
  for (int t = 0; t < count; ++t) before[t + 1] = before[t] + SafeSum(values[t], 0);
  pricing.bound = before[count].Lower();
  for (LayerPricing& layer : layers) layer.bound = pricing.bound;
  SafeSum after;
  for (int t = count - 1; t >= 0 && model.linked(); --t) {
    model.stop().Check();
    after += SafeSum(pricer.Take(t), 0);
    layers[t].bound = (before[t] + after).Lower();
    pricing.bound = std::max(pricing.bound, layers[t].bound);
    if (t > 0) pricer.Pass(t, /*forward=*/false);
  }
  return pricing;
}

}  // namespace

Pricing PriceAll(const FleetProgram& model, const Limits& limits, const Relaxation& relaxation,
                 Team& team) {
  return PriceColumns(model, limits, relaxation, team, /*record=*/nullptr);
}

MovePotentials PotentialsOfMoves(const FleetProgram& model, const Relaxation& relaxation,
                                 Team& team) {
  MovePotentials potentials;
  for (const Layer& layer : model.layers()) potentials.in.emplace_back(layer.sites.size());
  potentials.out = potentials.in;
  PriceColumns(model, WidestLimits(model), relaxation, team, &potentials);
  return potentials;
}

std::vector<std::vector<double>> SiteCostsOfMoves(const FleetProgram& model,
                                                  const Relaxation& relaxation, Team& team) {
  MovePotentials potentials = PotentialsOfMoves(model, relaxation, team);
  for (size_t t = 0; t < potentials.in.size(); ++t) {
    std::vector<double>& costs = potentials.in[t];
    std::ranges::transform(costs, potentials.out[t], costs.begin(), std::plus());
  }
  return std::move(potentials.in);
}

}  // namespace relocus::k_median
