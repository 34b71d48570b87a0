#include "solvers/engines/capacitated/step/subproblem.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "solvers/math/safe_sum.h"

namespace relocus::capacitated {
namespace {

// A knapsack of many items gains little by being whole, so it gets fewer nodes.
constexpr int kKnapsackNodes = 4000;
constexpr int kManyItems = 100;
constexpr int kNodesIfMany = 300;
constexpr int kCoverNodes = 3000;

}  // namespace

Subproblem::Subproblem(const StepModel& model, Stop& stop)
    : model_(model),
      stop_(stop),
      whole_(!model.split &&
             std::ranges::any_of(model.sizes, [&](double size) { return size > model.unit; })),
      need_(model.need * (1 - 1.2 * kLimitTolerance)) {
  for (const double size : model.sizes) clients_.push_back({.size = size});
  if (model.count) return;
  std::vector<double> capacities;
  capacities.reserve(model.rooms.size());
  for (const Room& room : model.rooms) capacities.push_back(room.most);
  if (const double unit = CommonUnit(capacities); unit > 0 && need_ < 1e15 * unit)
    need_ = std::ceil(need_ / unit) * unit * (1 - 1e-12);
}

int64_t Subproblem::bytes() const {
  int64_t entries = 0;
  for (const Site& site : sites_) entries += site.near.capacity();
  return entries * (sizeof(NearClient) + 12) + sites_.size() * sizeof(Site) + 100 * clients_.size();
}

void Subproblem::List(int site, const NearClients& near, Site& out) {
  out.site = site;
  out.room = ForProofs(model_.rooms[site]);
  const std::span<const Decision> decided(
      std::ranges::lower_bound(decisions_, site, {}, &Decision::site),
      std::ranges::upper_bound(decisions_, site, {}, &Decision::site));
  double served = 0;
  for (const Decision& decision : decided) {
    if (!decision.together) continue;
    served += model_.table->At(site, decision.client);
    out.room.least -= model_.sizes[decision.client];
    out.room.most -= model_.sizes[decision.client];
  }
  out.room.least = std::max(out.room.least, 0.0);
  out.fixed = model_.opening[site];
  if (served > 0) out.fixed = SafeSum(out.fixed + served, decided.size() + 1.0, served).Lower();
  out.unlisted = near.List(site, out.room, scratch_, out.near);
  for (const Decision& decision : decided)
    std::erase_if(out.near, [&](const NearClient& c) { return c.client == decision.client; });
  out.saving = kInfinity;
  out.price = 0;
  work_ += 50 + 4 * out.near.size() +
           (model_.table->stored() ? model_.table->pair_count() / model_.site_count()
                                   : 0.3 * model_.client_count());
}

bool Subproblem::Start(const Node& node, std::span<const int> core,
                       std::span<const double> multipliers, std::vector<double>& limits) {
  site_of_.assign(model_.client_count(), kNone);
  decisions_ = node.decisions;
  std::ranges::sort(decisions_, {}, &Decision::site);
  for (const auto [client, site, together] : decisions_) {
    if (!together) continue;
    site_of_[client] = site;
    limits[client] = -kInfinity;
  }
  const NearClients near(model_, multipliers, limits, whole_);
  listed_ = 0;
  const auto list = [&](int site, bool open) {
    if (listed_ % 16 == 0) stop_.Check();
    if (listed_ == sites_.size()) sites_.emplace_back();
    Site& out = sites_[listed_++];
    List(site, near, out);
    out.open = open;
    out.use.assign(out.near.size(), 0);
    return out.room.least <= out.room.most;
  };
  lacking_ = need_;
  for (int i = 0; i < model_.site_count(); ++i) {
    if (node.choices[i] != Choice::kOpen) continue;
    if (!list(i, /*open=*/true)) return false;
    lacking_ -= model_.rooms[i].most;
  }
  lacking_ = std::max(lacking_ - 1e-12 * need_, 0.0);
  open_ = listed_;
  wanted_ = model_.count.value_or(open_) - open_;
  for (const int site : core) list(site, /*open=*/false);
  return wanted_ >= 0;
}

void Subproblem::Solve(Site& site, std::span<const double> multipliers) {
  site.saving = RelaxSite(model_, site.near, site.unlisted, site.room, multipliers, knapsack_);
  site.price = knapsack_.price();
  if (whole_)
    site.saving =
        knapsack_.Branch(knapsack_.items().size() < kManyItems ? kKnapsackNodes : kNodesIfMany);
  site.exact = true;
  site.taken.clear();
  for (const Knapsack::Item& item : knapsack_.items()) {
    if (item.part > 0) site.taken.emplace_back(item.id, item.part);
  }
  work_ += 2 * site.near.size();
}

// The saving has risen by no more than the multipliers have, and the last price still gives a
// bound.
void Subproblem::Bound(Site& site) const {
  double saving = site.price * (site.price > 0 ? site.room.most : site.room.least);
  double rise = 0;
  for (const auto [j, cost] : site.near) {
    const auto [multiplier, own_rise, size] = clients_[j];
    const double reduced = multiplier - cost - site.price * size;
    const double profit = multiplier - cost;
    // A sum with the absolute value takes no branch, where a maximum may.
    saving += 0.5 * (reduced + std::abs(reduced));
    rise += std::min(own_rise, 0.5 * (profit + std::abs(profit)));
  }
  site.saving = site.room.least > 0 ? saving : std::min(saving, site.saving + rise);
  site.exact = false;
}

double Subproblem::Estimate(std::span<const double> multipliers, const Tolls& tolls) {
  double value = tolls.constant.Lower();
  for (int j = 0; j < clients_.size(); ++j) {
    clients_[j].rise = std::max(multipliers[j] - clients_[j].multiplier, 0.0);
    clients_[j].multiplier = multipliers[j];
    value += site_of_[j] == kNone ? multipliers[j] : 0;
  }
  chosen_.clear();
  for (int s = 0; s < listed_; ++s) {
    if (s % 64 == 0) stop_.Check();
    sites_[s].toll = Pick(tolls.by_site, sites_[s].site, 0.0);
    if (s < open_) {
      Solve(sites_[s], multipliers);
      value += sites_[s].cost();
      chosen_.emplace_back(s, 1);
    } else {
      Bound(sites_[s]);
      work_ += 10 + sites_[s].near.size();
    }
  }
  return value + (model_.count ? ChooseByCount(multipliers) : ChooseByCover(multipliers));
}

double Subproblem::ChooseByCount(std::span<const double> multipliers) {
  heap_.clear();
  for (int s = open_; s < listed_; ++s) heap_.emplace_back(sites_[s].cost(), s);
  std::ranges::make_heap(heap_, std::greater<>());
  double value = 0;
  while (chosen_.size() < open_ + wanted_) {
    if (heap_.empty()) return kInfinity;
    std::ranges::pop_heap(heap_, std::greater<>());
    auto& [cost, s] = heap_.back();
    if (sites_[s].exact) {
      value += cost;
      chosen_.emplace_back(s, 1);
      heap_.pop_back();
    } else {
      Solve(sites_[s], multipliers);
      cost = sites_[s].cost();
      std::ranges::push_heap(heap_, std::greater<>());
    }
    work_ += 40;
  }
  return value;
}

double Subproblem::ChooseByCover(std::span<const double> multipliers) {
  for (;;) {
    cover_.Clear();
    double all = 0;
    for (int s = open_; s < listed_; ++s) {
      Site& site = sites_[s];
      if (!site.exact && site.cost() < 0) Solve(site, multipliers);
      if (site.cost() == kInfinity) continue;
      cover_.Add(s, -site.cost(), model_.rooms[site.site].most);
      all += model_.rooms[site.site].most;
    }
    cover_.Relax(lacking_, 2 * all, {});
    const double value = -cover_.Branch(kCoverNodes);
    if (value == kInfinity) return value;
    bool exact = true;
    chosen_.resize(open_);
    for (const Knapsack::Item& item : cover_.items()) {
      if (item.part == 0) continue;
      chosen_.emplace_back(item.id, item.part);
      exact = exact && sites_[item.id].exact;
      if (!sites_[item.id].exact) Solve(sites_[item.id], multipliers);
    }
    if (exact) return value;
  }
}

double Subproblem::Prove(const Node& node, std::span<const double> multipliers, const Tolls& tolls,
                         std::vector<double>& costs) {
  costs.assign(model_.site_count(), -kInfinity);
  const auto price = [&](Site& site) {
    Solve(site, multipliers);
    site.toll = Pick(tolls.by_site, site.site, 0.0);
    costs[site.site] = SafeSum(site.cost(), 2, std::abs(site.fixed) + std::abs(site.toll)).Lower();
  };
  for (int s = 0; s < listed_; ++s) {
    if (s % 64 == 0) stop_.Check();
    price(sites_[s]);
  }
  SafeSum total = tolls.constant;
  std::vector<double> limits(multipliers.begin(), multipliers.end());
  for (int j = 0; j < limits.size(); ++j) {
    if (site_of_[j] == kNone) total += SafeSum(multipliers[j], 0);
    if (site_of_[j] != kNone) limits[j] = -kInfinity;
  }
  const NearClients near(model_, multipliers, limits, whole_);
  Site other;
  for (int i = 0; i < costs.size(); ++i) {
    if (node.choices[i] == Choice::kClosed) costs[i] = kInfinity;
    if (costs[i] == -kInfinity) {
      stop_.Check();
      List(i, near, other);
      price(other);
    }
    if (node.choices[i] != Choice::kOpen) continue;
    if (costs[i] == kInfinity) return kInfinity;
    total += SafeSum(costs[i], 0);
  }
  const double bound = (total + ProveChoice(node, costs)).Lower();
  relaxed_ = model_.count ? bound : (total + SafeSum(relaxed_, 0)).Lower();
  return bound;
}

SafeSum Subproblem::ProveChoice(const Node& node, std::span<const double> costs) {
  std::vector<double> free;
  double all = 0;
  cover_.Clear();
  for (int i = 0; i < costs.size(); ++i) {
    if (node.choices[i] != Choice::kFree || costs[i] == kInfinity) continue;
    model_.count ? free.push_back(costs[i]) : cover_.Add(i, -costs[i], model_.rooms[i].most);
    all += model_.rooms[i].most;
  }
  if (!model_.count) {
    relaxed_ = -cover_.Relax(lacking_, 2 * all, {});
    room_price_ = -cover_.price();
    return {-cover_.Branch(kCoverNodes), 0};
  }
  if (free.size() < wanted_) return {kInfinity, 0};
  std::ranges::nth_element(free, free.begin() + wanted_);
  first_left_ = wanted_ < free.size() ? free[wanted_] : kInfinity;
  last_taken_ = -kInfinity;
  SafeSum total;
  for (const double cost : std::span(free).first(wanted_)) {
    total += SafeSum(cost, 0);
    last_taken_ = std::max(last_taken_, cost);
  }
  return total;
}

double Subproblem::FixByReducedCost(std::span<const double> costs, double cutoff,
                                    Node& node) const {
  double least = kInfinity;
  for (int i = 0; i < costs.size(); ++i) {
    if (node.choices[i] != Choice::kFree) continue;
    const double worth = room_price_ * model_.rooms[i].most;
    const auto raised = [&](double from, double to) {
      return (SafeSum(relaxed_, 0) + SafeSum(to - from, 3, std::abs(worth))).Lower();
    };
    const double if_open = raised(model_.count ? last_taken_ : worth, costs[i]);
    const double if_closed =
        costs[i] == kInfinity ? -kInfinity : raised(costs[i], model_.count ? first_left_ : worth);
    if (std::max(if_open, if_closed) < cutoff) continue;
    node.choices[i] = if_open >= cutoff ? Choice::kClosed : Choice::kOpen;
    least = std::min(least, if_open >= cutoff ? if_open : if_closed);
  }
  return least;
}

}  // namespace relocus::capacitated
