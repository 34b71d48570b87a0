#include "solvers/engines/capacitated/step/ascent.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace relocus::capacitated {
namespace {

// How far a multiplier may rise in one run, as a share of its scale.
constexpr double kTrust = 0.15;
// The weight of the latest subgradient in the direction.
constexpr double kBlend = 0.02;
constexpr double kShrink = 0.95;
constexpr double kGrow = 1.15;
constexpr double kLeastStep = 0.003;
// A step aims this far above the bound, as shares of the scales.
constexpr double kLeastAim = 0.001;
constexpr double kMostAim = 0.1;
// The scale of a region's multiplier, as a share of those of one facility's clients.
constexpr double kTollScale = 0.3;
// The core has the sites of least reduced cost.
constexpr int kLeastCore = 300;
constexpr double kCorePerFacility = 6;

}  // namespace

double BoundNeededFor(const StepModel& model, double cutoff) {
  return model.integral && cutoff < 1e9 ? std::ceil(cutoff) - 1 + 1e-6 : cutoff;
}

std::vector<int> Ascent::ChooseCore(const Node& node, const DualState& duals) const {
  std::vector<int> core;
  double facilities = 0;
  for (int i = 0; i < model_.site_count(); ++i) {
    if (node.choices[i] != Choice::kFree) continue;
    core.push_back(i);
    facilities += duals.openings[i];
  }
  const size_t size =
      kLeastCore + kCorePerFacility * std::max<double>(facilities, model_.count.value_or(0));
  if (core.size() <= size) return core;
  if (duals.costs.empty()) return {};
  const auto rank = [&](int i) { return std::pair(duals.openings[i] < 1e-3, duals.costs[i]); };
  std::ranges::stable_sort(core, {}, rank);
  // Without a count, it must also be able to hold everybody twice over.
  double room = 0;
  size_t kept = 0;
  while (kept < core.size() && (kept < size || (!model_.count && room < 2 * model_.need)))
    room += model_.rooms[core[kept++]].most;
  core.resize(kept);
  std::ranges::sort(core);
  return core;
}

void Ascent::Observe(double blend, double weight, DualState& duals) {
  subgradient_.resize(model_.client_count());
  for (int j = 0; j < subgradient_.size(); ++j) subgradient_[j] = subproblem_.site_of(j) == kNone;
  for (float& opening : duals.openings) opening = opening > 1e-6 ? opening * (1 - blend) : 0;
  for (const auto& [s, open] : subproblem_.chosen()) {
    Subproblem::Site& site = subproblem_.sites()[s];
    duals.openings[site.site] += blend * open;
    for (const auto& [n, part] : site.taken) {
      subgradient_[site.near[n].client] -= open * part;
      site.use[n] += weight * open * part;
    }
  }
  total_weight_ += weight;
}

void Ascent::Climb(std::span<const Region> regions, DualState& duals,
                   std::span<const double> limits, std::span<const double> scales, double cutoff,
                   int steps) {
  const int count = model_.client_count();
  const double total = std::reduce(scales.begin(), scales.end());
  const double lowest = model_.has_floors ? -1e6 * model_.dearest : 0;
  std::vector<double> multipliers = duals.multipliers;
  std::vector<double> tolls = duals.tolls;
  std::vector<double> shortfalls(regions.size());
  const double toll_scale = kTollScale * total / std::max(model_.count.value_or(1), 1);
  double best = -kInfinity;
  duals.step = std::max(duals.step, kLeastStep);
  for (int step = 0; step < steps; ++step) {
    tolls_.Set(regions, tolls, model_.site_count());
    const double value = subproblem_.Estimate(multipliers, tolls_);
    if (value == kInfinity) return;
    const double blend = duals.direction.empty() ? 1 : kBlend;
    duals.direction.resize(count);
    Observe(blend, step + 1, duals);
    const bool better = value > best;
    if (better) {
      best = value;
      duals.multipliers = multipliers;
      duals.tolls = tolls;
      sites_.clear();
      for (const auto& [s, open] : subproblem_.chosen())
        sites_.push_back(subproblem_.sites()[s].site);
    }
    if (value >= cutoff) return;
    double agreement = 0;
    double norm = 0;
    bool solved = regions.empty();
    for (int j = 0; j < count; ++j) {
      float& mean = duals.direction[j];
      const float slope = subgradient_[j];
      solved = solved && (slope == 0 || (slope == 1 && multipliers[j] == model_.unserved[j]));
      agreement += scales[j] * mean * slope;
      mean = subproblem_.site_of(j) == kNone ? mean + blend * (slope - mean) : 0;
      if (std::abs(mean) < 1e-9) mean = 0;
      if (mean < 0 || duals.multipliers[j] < model_.unserved[j]) norm += scales[j] * mean * mean;
    }
    for (size_t r = 0; r < regions.size(); ++r) {
      double open = 0;
      for (const int site : *regions[r].sites) open += duals.openings[site];
      shortfalls[r] = regions[r].sign * (regions[r].count - open);
      if (shortfalls[r] > 0 || duals.tolls[r] > 0)
        norm += toll_scale * shortfalls[r] * shortfalls[r];
      work_ += 2 * regions[r].sites->size();
    }
    work_ += 10 * count + model_.site_count() + 100;
    if (solved) duals.multipliers = multipliers;
    if ((solved_ = solved || !(norm > 0))) return;
    if (step > 0)
      duals.step = std::clamp(duals.step * (!better         ? kShrink
                                            : agreement > 0 ? kGrow
                                                            : 1),
                              1e-5, 2.0);
    const double length =
        duals.step * std::clamp(cutoff - best, kLeastAim * total, kMostAim * total) / norm;
    for (int j = 0; j < count; ++j) {
      if (subproblem_.site_of(j) != kNone) continue;
      const double change = scales[j] * std::clamp(length * duals.direction[j], -1.0, 1.0);
      multipliers[j] = std::min(std::max(duals.multipliers[j] + change, lowest), limits[j]);
    }
    for (size_t r = 0; r < regions.size(); ++r)
      tolls[r] = std::max(
          duals.tolls[r] + toll_scale * std::clamp(length * shortfalls[r], -1.0, 1.0), 0.0);
  }
}

// For the sites that the last estimate chose.
void Ascent::KeepIfPlan(const Node& node) {
  Layout plan;
  std::vector<Arc> pieces(model_.client_count(), {.facility = kNone, .part = 0});
  for (const auto& [s, open] : subproblem_.chosen()) {
    const Subproblem::Site& site = subproblem_.sites()[s];
    const int facility = plan.sites.size();
    double load = 0;
    const auto serve = [&](int client, double own_cost) {
      load += model_.sizes[client];
      return std::exchange(pieces[client], {client, facility, own_cost, 1}).part == 0;
    };
    for (const auto& [n, part] : site.taken) {
      if (part > 0.5 && !serve(site.near[n].client, site.near[n].cost)) return;
    }
    for (const Decision& decision : node.decisions) {
      if (!decision.together || decision.site != site.site) continue;
      serve(decision.client, model_.table->At(site.site, decision.client));
    }
    if (Breach(ForPlans(model_.rooms[site.site]), load) > 0) return;
    plan.sites.push_back(site.site);
  }
  for (int j = 0; j < pieces.size(); ++j) {
    if (pieces[j].part == 0) pieces[j] = {j, kNone, model_.unserved[j], 1};
  }
  plan.prices.resize(plan.sites.size());
  plan.pieces = std::move(pieces);
  plan.Settle(model_);
  plan_ = std::move(plan);
}

double Ascent::Run(Node& node, double cutoff, int steps) {
  cutoff = BoundNeededFor(model_, cutoff);
  const auto rounded = [&](double bound) { return model_.integral ? std::ceil(bound) : bound; };
  DualState duals = *node.duals;
  duals.openings.resize(model_.site_count());
  duals.tolls.resize(node.regions.size());
  const double least_total = cutoff < model_.dearest / 2 ? 0.01 * std::abs(cutoff) : 0;
  const std::vector<double> scales = MultiplierScales(
      model_, duals.multipliers, least_total > 0 ? least_total : 1e-4 * model_.dearest);
  std::vector<double> limits(scales.size());
  for (size_t j = 0; j < limits.size(); ++j)
    limits[j] = std::min(duals.multipliers[j] + kTrust * scales[j], model_.unserved[j]);
  sites_.clear();
  plan_ = {};
  solved_ = false;
  total_weight_ = 0;
  const std::vector<int> core = ChooseCore(node, duals);
  if (!subproblem_.Start(node, core, duals.multipliers, limits)) return node.bound = kInfinity;
  const bool partial = core.size() < std::ranges::count(node.choices, Choice::kFree);
  if (!partial || !core.empty()) Climb(node.regions, duals, limits, scales, cutoff, steps);
  tolls_.Set(node.regions, duals.tolls, model_.site_count());
  if (!sites_.empty() || model_.count.value_or(0) == 0) {
    if (subproblem_.Estimate(duals.multipliers, tolls_) < kInfinity) KeepIfPlan(node);
  }

  node.bound =
      std::max(node.bound, rounded(subproblem_.Prove(node, duals.multipliers, tolls_, costs_)));
  duals.costs.clear();
  if (partial) duals.costs.assign(costs_.begin(), costs_.end());
  node.duals = std::make_shared<DualState>(std::move(duals));
  if (node.bound >= cutoff) return kInfinity;
  return rounded(subproblem_.FixByReducedCost(costs_, cutoff, node));
}

std::optional<Decision> Ascent::MostInDoubt() {
  std::optional<Decision> best;
  double most = 0;
  for (const Subproblem::Site& site : subproblem_.sites()) {
    for (size_t n = 0; n < site.near.size() && total_weight_ > 0; ++n) {
      const double use = site.use[n] / total_weight_;
      const int client = site.near[n].client;
      const double doubt = use * (1 - use) * model_.sizes[client];
      if (doubt <= most || use > 0.999) continue;
      most = doubt;
      best = {client, site.site};
    }
  }
  return best;
}

}  // namespace relocus::capacitated
