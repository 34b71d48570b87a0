#include <algorithm>
#include <tuple>

#include "solvers/base/huge_pages.h"
#include "solvers/engines/facility_location/kernels.h"
#include "solvers/engines/facility_location/relaxation.h"
#include "solvers/math/safe_sum.h"

namespace relocus::facility_location {
namespace {

constexpr int64_t kMostLabels = (int64_t{512} << 20) / sizeof(double);
constexpr int kPairsPerTask = 512;
// A product of floats, times this, is never above the true product.
constexpr double kRoundDown = 1 - 0x1p-22;

// A slot outside the core is wanted when its contributions pass this share of what it can take.
constexpr double kNearlyFull = 0.97;

class Pricer {
 public:
  Pricer(const Relaxation& relaxation, Team& team)
      : relaxation_(relaxation), model_(relaxation.model), team_(team), scratch_(team.size()) {
    pricing_.reduced_costs.resize(model_.opening_count());
    pricing_.wanted.assign(model_.slot_count(), kClosed);
    pricing_.violation.resize(model_.slot_count());
    pricing_.growth.resize(model_.slot_count());
  }

  Pricing Run() && {
    if (!model_.radii()) AddUpContributions();
    double bound = 0;
    for (int opening = 0; opening < model_.opening_count(); ++opening) {
      const float low = relaxation_.ranges[opening].low;
      if (low != kClosed) bound += double{model_.opening_cost(opening)} + low;
    }
    for (int t = 0; t < model_.step_count() && bound < kInfinity; ++t) bound += Extend(t);
    pricing_.bound = SafeSum(bound, Roundings()).Lower();
    return std::move(pricing_);
  }

 private:
  struct Scratch {
    std::vector<Lanes> row;
    std::vector<Lanes> contributions;
    std::vector<int> order;
    std::vector<float> factors;
    std::vector<double> before;
    std::vector<double> labels;
    std::vector<double> best;
  };

  // Nothing here is negative, and no term exceeds what a plan costs. The sums run over the visits
  // at an opening, over all visits and openings, and along a path, with three operations a step.
  double Roundings() const {
    return 2.0 * model_.visit_count() + model_.opening_count() + 3.0 * model_.step_count();
  }

  // From what the contributions leave of an opening's capacity.
  double ReducedCost(double left, double capacity) const {
    return std::max(SafeSum(left, model_.visit_count() + 1, capacity).Lower(), 0.0);
  }

  // Sets what the multipliers exceed the row's costs by, a run of blocks at a time.
  void Imply(const Row& row, Lanes* contributions) const {
    for (int begin = 0, end = 0; begin < row.size(); begin = end) {
      end = row.gapless() ? row.size() : begin + 1;
      while (end < row.size() && row.blocks[end] == row.blocks[end - 1] + 1) ++end;
      ImplyContributions(std::span(relaxation_.blocks).subspan(row.blocks[begin], end - begin),
                         row.costs + begin, contributions + begin);
    }
  }

  // Facility location: finds the factor on each opening's contributions that makes them fit.
  void AddUpContributions() {
    factors_.assign(model_.opening_count(), 1);
    const int per_task = std::max<int64_t>(
        int64_t{kPairsPerTask} * model_.opening_count() / (model_.pair_count() + 1), 1);
    team_.ForEach((model_.opening_count() + per_task - 1) / per_task, [&](int task, int member) {
      for (int opening = task * per_task;
           opening < std::min((task + 1) * per_task, model_.opening_count()); ++opening)
        AddUpContributions(opening, scratch_[member]);
    });
  }

  void AddUpContributions(int opening, Scratch& scratch) {
    if (relaxation_.ranges[opening].high == kClosed) return;
    double implied = 0;
    double paid = 0;
    for (const int s : model_.slots_of(opening)) {
      const Row row = model_.RowOf(s, scratch.row);
      scratch.contributions.resize(row.size());
      Imply(row, scratch.contributions.data());
      const double sum = SumLanes(scratch.contributions);
      implied += sum;
      if (relaxation_.reaches[s] == kClosed) {
        paid += sum;
        if (sum > 0)
          pricing_.growth[s] = std::ranges::count_if(
              scratch.contributions,
              [](const Lanes& contributions) { return std::ranges::max(contributions.at) > 0; });
        continue;
      }
      scratch.contributions.clear();
      for (const Cell& cell : relaxation_.cells_of(s))
        scratch.contributions.push_back(cell.contribution);
      paid += SumLanes(scratch.contributions);
    }
    const double capacity = relaxation_.ranges[opening].Capacity(model_.opening_cost(opening), 0);
    if (paid > capacity) factors_[opening] = capacity / paid * kRoundDown;
    pricing_.reduced_costs[opening] = ReducedCost(capacity - paid, capacity);
    if (implied <= kNearlyFull * capacity) return;
    for (const int s : model_.slots_of(opening)) {
      pricing_.wanted[s] = kNoWay;
      pricing_.violation[s] = implied - kNearlyFull * capacity;
    }
  }

  void LocationContributions(int s, const Row& row, std::vector<Lanes>& contributions) const {
    contributions.assign(row.size(), {});
    if (relaxation_.reaches[s] == kClosed) Imply(row, contributions.data());
    for (const Cell& cell : relaxation_.cells_of(s))
      contributions[row.Find(cell.block)] = cell.contribution;
    if (const float factor = factors_[model_.slot(s).opening]; factor < 1) {
      for (Lanes& lanes : contributions) {
        for (float& contribution : lanes.at) contribution *= factor;
      }
    }
  }

  // Without a cell, a client's contribution is its multiplier, and the halves of switches that the
  // cells beside it have counted on.
  void RadiiContributions(int s, const Row& row, std::vector<Lanes>& contributions) const {
    const Slot& slot = model_.slot(s);
    contributions.clear();
    for (const int block : row.blocks)
      contributions.push_back(relaxation_.blocks[block].multiplier);
    const auto add_links = [&](int other, int Cell::*side, int (Model::*beside)(int) const) {
      if (other == kNone) return;
      for (const Cell& cell : relaxation_.cells_of(other)) {
        for (int lane = 0; lane < kLanes && cell.*side <= 0; ++lane) {
          const int there = cell.block * kLanes + lane;
          const int here = (model_.*beside)(there);
          const int r = here == kNone ? kNone : row.Find(here / kLanes);
          if (r != kNone)
            contributions[r][here % kLanes] += relaxation_.link(std::min(here, there));
        }
      }
    };
    add_links(slot.before, &Cell::after, &Model::After);
    add_links(slot.after, &Cell::before, &Model::Before);
    for (const Cell& cell : relaxation_.cells_of(s))
      contributions[row.Find(cell.block)] = cell.contribution;
  }

  // Sum of radii: scales the contributions down until those within each radius fit. Leaves in
  // scratch.contributions what a client pays at the slot, which is infinite out of range.
  void FitToRadii(int s, const Row& row, Scratch& scratch) {
    RadiiContributions(s, row, scratch.contributions);
    const Range& range = relaxation_.ranges[s];
    std::span<const int> order = relaxation_.orders.Of(s, row, scratch.order);
    while (!order.empty() && At(row.costs, order.back()) > range.high)
      order = order.first(order.size() - 1);
    scratch.factors.resize(order.size());
    double sum = 0;
    double slack = model_.opening_cost(s);
    double largest = slack;
    for (size_t k = 0; k < order.size(); ++k) {
      const float distance = At(row.costs, order[k]);
      const double capacity = range.Capacity(model_.opening_cost(s), distance);
      sum += std::max(At(scratch.contributions.data(), order[k]), 0.0F);
      if (capacity - sum < slack) std::tie(slack, largest) = std::pair(capacity - sum, capacity);
      scratch.factors[k] = sum > capacity ? capacity / sum * kRoundDown : 1;
      if (distance > relaxation_.reaches[s] && sum > kNearlyFull * capacity) {
        pricing_.wanted[s] = distance;
        pricing_.growth[s] =
            std::min<int>(k / 4 + 1, scratch.contributions.size()) - relaxation_.cells_of(s).size();
        pricing_.violation[s] =
            std::max<float>(pricing_.violation[s], sum - kNearlyFull * capacity);
      }
    }
    pricing_.reduced_costs[s] = ReducedCost(slack, largest);
    float factor = 1;
    for (size_t k = order.size(); k-- > 0;) {
      factor = std::min(factor, scratch.factors[k]);
      scratch.factors[k] = factor * std::max(At(scratch.contributions.data(), order[k]), 0.0F);
    }
    for (Lanes& lanes : scratch.contributions) std::ranges::fill(lanes.at, kNoWay);
    for (size_t k = 0; k < order.size(); ++k)
      At(scratch.contributions.data(), order[k]) = scratch.factors[k];
  }

  // Brings values by visit of the step before a seam into the order of the step after it.
  const double* Across(const double* values, std::vector<double>& brought) const {
    brought.resize(sources_.size());
    for (size_t v = 0; v < sources_.size(); ++v)
      brought[v] = sources_[v] == kNone ? 0 : values[sources_[v]];
    return brought.data();
  }

  // Where the labels of a slot begin among those of its step.
  int64_t FirstLabel(int s) const {
    return kLanes *
           (model_.first_pair(s) - model_.first_pair(model_.first_slot(model_.slot(s).step)));
  }

  // ExtendPaths for a row that is sparse, or follows one that is.
  void ExtendListed(int s, const Row& row, const Lanes* costs, double* labels,
                    Scratch& scratch) const {
    const Slot& slot = model_.slot(s);
    const int first = model_.first_visit(slot.step);
    const Row earlier = slot.before == kNone ? Row() : model_.OutlineOf(slot.before);
    const int64_t before = slot.before == kNone ? 0 : FirstLabel(slot.before);
    for (int entry = 0; entry < kLanes * row.size(); ++entry) {
      const int visit = row.visit(entry);
      const int source = model_.Before(visit);
      double label = switches_[visit - first];
      if (const int r = source == kNone ? kNone : earlier.Find(source / kLanes); r != kNone) {
        label = std::min(label, before_[before + r * kLanes + source % kLanes] -
                                    best_before_[source - model_.first_visit(slot.step - 1)]);
      }
      labels[entry] = label += double{At(costs, entry)} + At(scratch.contributions.data(), entry);
      scratch.best[visit - first] = std::min(scratch.best[visit - first], label);
    }
  }

  void ExtendAt(int s, const PathStep& step, Scratch& scratch) {
    const Slot& slot = model_.slot(s);
    const int t = slot.step;
    const size_t size = kLanes * model_.OutlineOf(s).size();
    scratch.labels.resize(size);
    double* labels = slot.after == kNone ? scratch.labels.data() : labels_.data() + FirstLabel(s);
    if (relaxation_.range_of(s).high == kClosed) return void(std::fill_n(labels, size, kInfinity));
    const Row row = model_.RowOf(s, scratch.row);
    model_.radii() ? FitToRadii(s, row, scratch)
                   : LocationContributions(s, row, scratch.contributions);
    const Lanes* const costs = model_.radii() ? zeros_.data() : row.costs;
    if (model_.sparse(t) || (t > 0 && model_.sparse(t - 1)))
      return ExtendListed(s, row, costs, labels, scratch);
    const double* before =
        slot.before == kNone ? nullptr : before_.data() + FirstLabel(slot.before);
    if (before != nullptr && !sources_.empty()) before = Across(before, scratch.before);
    ExtendPaths(step, costs, scratch.contributions.data(), before, labels, scratch.best.data());
  }

  // Takes every client's cheapest path on to step t, and returns what that adds to them.
  double Extend(int t) {
    const int width = model_.width(t);
    const int slots = model_.first_slot(t + 1) - model_.first_slot(t);
    const int64_t pairs =
        model_.first_pair(model_.first_slot(t + 1)) - model_.first_pair(model_.first_slot(t));
    std::swap(labels_, before_);
    if (t + 1 < model_.step_count()) {
      if (pairs * kLanes > kMostLabels) throw OutOfRoom();
      ResizeOnHugePages(labels_, pairs * kLanes, team_.stop());
    }
    zeros_.resize(width);
    earlier_.resize(width);
    switches_.resize(width * kLanes);
    sources_.clear();
    for (int b = 0; b < width; ++b) {
      const int before = model_.block(model_.first_block(t) + b).before;
      earlier_[b] = before == kSeam   ? b
                    : before == kNone ? kNone
                                      : before - model_.first_block(t - 1);
      for (int v = b * kLanes; v < (b + 1) * kLanes; ++v) {
        const int source = model_.Before(model_.first_visit(t) + v);
        switches_[v] = source == kNone ? 0 : 2 * relaxation_.link(source);
        if (before == kSeam)
          sources_.push_back(source == kNone ? kNone : source - model_.first_visit(t - 1));
      }
    }
    for (Scratch& scratch : scratch_) scratch.best.assign(width * kLanes, kInfinity);
    std::vector<double> brought;
    const PathStep step{
        earlier_, switches_.data(),
        sources_.empty() ? best_before_.data() : Across(best_before_.data(), brought)};
    const int per_task = kPairsPerTask / (pairs / std::max(slots, 1) + 1) + 1;
    team_.ForEach((slots + per_task - 1) / per_task, [&](int task, int member) {
      for (int i = task * per_task; i < std::min((task + 1) * per_task, slots); ++i)
        ExtendAt(model_.first_slot(t) + i, step, scratch_[member]);
    });
    best_before_.assign(width * kLanes, 0);
    double sum = 0;
    for (int v = 0; v < width * kLanes; ++v) {
      if (model_.client(model_.first_visit(t) + v) == kNone) continue;
      best_before_[v] = kInfinity;
      for (const Scratch& scratch : scratch_)
        best_before_[v] = std::min(best_before_[v], scratch.best[v]);
      sum += best_before_[v];
    }
    return sum;
  }

  const Relaxation& relaxation_;
  const Model& model_;
  Team& team_;
  std::vector<Scratch> scratch_;
  Pricing pricing_;
  std::vector<float> factors_;
  // By slot of a step and entry of its row: the cheapest path that ends there, less the best one
  // step earlier.
  std::vector<double> labels_;
  std::vector<double> before_;
  std::vector<double> best_before_;
  std::vector<int> earlier_;
  std::vector<int> sources_;  // By visit of a step after a seam: its place in the step before.
  std::vector<double> switches_;
  std::vector<Lanes> zeros_;
};

}  // namespace

Pricing PriceAll(const Relaxation& relaxation, Team& team) {
  return Pricer(relaxation, team).Run();
}

}  // namespace relocus::facility_location
