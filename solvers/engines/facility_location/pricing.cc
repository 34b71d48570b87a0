#include <algorithm>

#include "solvers/base/huge_pages.h"
#include "solvers/engines/facility_location/kernels.h"
#include "solvers/engines/facility_location/relaxation.h"

namespace relocus::facility_location {
namespace {

constexpr int64_t kMostLabels = (int64_t{512} << 20) / sizeof(double);
constexpr int kPairsPerTask = 512;
// A product of floats, times this, is never above the true product.
constexpr double kRoundDown = 1 - 0x1p-22;
// The sums of doubles here are this inexact at worst.
constexpr double kSummationError = 1e-10;
// A sleeping slot is wanted when its tolls pass this share of what it can take.
constexpr double kNearlyFull = 0.97;

class Pricer {
 public:
  Pricer(const Relaxation& relaxation, Team& team)
      : relaxation_(relaxation), model_(relaxation.model), team_(team), scratch_(team.size()) {
    prices_.slacks.resize(model_.hub_count());
    prices_.wanted.assign(model_.slot_count(), kClosed);
    prices_.urgency.resize(model_.slot_count());
    prices_.growth.resize(model_.slot_count());
  }

  Prices Run() && {
    if (!model_.radii()) AddUpTolls();
    double bound = 0;
    for (int hub = 0; hub < model_.hub_count(); ++hub) {
      const float low = relaxation_.ranges[hub].low;
      if (low != kClosed) bound += double{model_.fee(hub)} + low;
    }
    for (int t = 0; t < model_.step_count() && bound < kInfinity; ++t) bound += Extend(t);
    prices_.bound = bound * (1 - kSummationError);
    return std::move(prices_);
  }

 private:
  struct Scratch {
    std::vector<Lanes> row;
    std::vector<Lanes> tolls;
    std::vector<int> ladder;
    std::vector<float> factors;
    std::vector<double> before;
    std::vector<double> labels;
    std::vector<double> best;
  };

  // Facility location: finds the factor on each hub's tolls that makes them fit.
  void AddUpTolls() {
    factors_.assign(model_.hub_count(), 1);
    const int per_task = std::max<int64_t>(
        int64_t{kPairsPerTask} * model_.hub_count() / (model_.pair_count() + 1), 1);
    team_.ForEach((model_.hub_count() + per_task - 1) / per_task, [&](int task, int member) {
      for (int hub = task * per_task; hub < std::min((task + 1) * per_task, model_.hub_count());
           ++hub)
        AddUpTolls(hub, scratch_[member]);
    });
  }

  void AddUpTolls(int hub, Scratch& scratch) {
    if (relaxation_.ranges[hub].high == kClosed) return;
    double implied = 0;
    double paid = 0;
    for (const int s : model_.slots_of(hub)) {
      const int t = model_.slot(s).step;
      scratch.tolls.resize(model_.width(t));
      ImplyTolls(relaxation_.blocks_of(t), model_.Row(s, scratch.row), scratch.tolls.data());
      const double sum = SumLanes(scratch.tolls);
      implied += sum;
      if (relaxation_.reaches[s] == kClosed) {
        paid += sum;
        if (sum > 0)
          prices_.growth[s] = std::ranges::count_if(
              scratch.tolls, [](const Lanes& tolls) { return std::ranges::max(tolls.at) > 0; });
        continue;
      }
      scratch.tolls.clear();
      for (const Cell& cell : relaxation_.cells_of(s)) scratch.tolls.push_back(cell.toll);
      paid += SumLanes(scratch.tolls);
    }
    const double capacity = relaxation_.ranges[hub].Capacity(model_.fee(hub), 0);
    if (paid > capacity) factors_[hub] = capacity / paid * kRoundDown;
    prices_.slacks[hub] = std::max(capacity - paid, 0.0) * (1 - kSummationError);
    if (implied <= kNearlyFull * capacity) return;
    for (const int s : model_.slots_of(hub)) {
      prices_.wanted[s] = kNoWay;
      prices_.urgency[s] = implied - kNearlyFull * capacity;
    }
  }

  void LocationTolls(int s, const Lanes* row, std::vector<Lanes>& tolls) const {
    const int t = model_.slot(s).step;
    tolls.assign(model_.width(t), {});
    if (relaxation_.reaches[s] == kClosed) ImplyTolls(relaxation_.blocks_of(t), row, tolls.data());
    for (const Cell& cell : relaxation_.cells_of(s))
      tolls[cell.block - model_.first_block(t)] = cell.toll;
    if (const float factor = factors_[model_.slot(s).hub]; factor < 1) {
      for (Lanes& lanes : tolls) {
        for (float& toll : lanes.at) toll *= factor;
      }
    }
  }

  // Without a cell, a client's toll is its price, and the halves of switches that the cells beside
  // it have counted on.
  void RadiiTolls(int s, std::vector<Lanes>& tolls) const {
    const Slot& slot = model_.slot(s);
    const int first = model_.first_block(slot.step);
    tolls.clear();
    for (const BlockState& block : relaxation_.blocks_of(slot.step)) tolls.push_back(block.price);
    const auto add_links = [&](int other, int Cell::*side, int (Model::*beside)(int) const) {
      if (other == kNone) return;
      for (const Cell& cell : relaxation_.cells_of(other)) {
        for (int lane = 0; lane < kLanes && cell.*side <= 0; ++lane) {
          const int there = cell.block * kLanes + lane;
          const int here = (model_.*beside)(there);
          if (here != kNone)
            At(tolls.data(), here - kLanes * first) += relaxation_.link(std::min(here, there));
        }
      }
    };
    add_links(slot.before, &Cell::after, &Model::After);
    add_links(slot.after, &Cell::before, &Model::Before);
    for (const Cell& cell : relaxation_.cells_of(s)) tolls[cell.block - first] = cell.toll;
  }

  // Sum of radii: scales the tolls down until those within each radius fit. Leaves in scratch.tolls
  // what a client pays at the slot, which is infinite out of range.
  void FitToRadii(int s, const Lanes* row, Scratch& scratch) {
    RadiiTolls(s, scratch.tolls);
    const Range& range = relaxation_.ranges[s];
    std::span<const int> ladder = relaxation_.ladders.Of(s, row, scratch.ladder);
    while (!ladder.empty() && At(row, ladder.back()) > range.high)
      ladder = ladder.first(ladder.size() - 1);
    scratch.factors.resize(ladder.size());
    double sum = 0;
    double slack = model_.fee(s);
    for (size_t k = 0; k < ladder.size(); ++k) {
      const float distance = At(row, ladder[k]);
      const double capacity = range.Capacity(model_.fee(s), distance);
      sum += std::max(At(scratch.tolls.data(), ladder[k]), 0.0F);
      slack = std::min(slack, capacity - sum);
      scratch.factors[k] = sum > capacity ? capacity / sum * kRoundDown : 1;
      if (distance > relaxation_.reaches[s] && sum > kNearlyFull * capacity) {
        prices_.wanted[s] = distance;
        prices_.growth[s] =
            std::min<int>(k / 4 + 1, scratch.tolls.size()) - relaxation_.cells_of(s).size();
        prices_.urgency[s] = std::max<float>(prices_.urgency[s], sum - kNearlyFull * capacity);
      }
    }
    prices_.slacks[s] = std::max(slack, 0.0) * (1 - kSummationError);
    float factor = 1;
    for (size_t k = ladder.size(); k-- > 0;) {
      factor = std::min(factor, scratch.factors[k]);
      scratch.factors[k] = factor * std::max(At(scratch.tolls.data(), ladder[k]), 0.0F);
    }
    for (Lanes& lanes : scratch.tolls) std::ranges::fill(lanes.at, kNoWay);
    for (size_t k = 0; k < ladder.size(); ++k)
      At(scratch.tolls.data(), ladder[k]) = scratch.factors[k];
  }

  // Brings values by visit of the step before a seam into the order of the step after it.
  const double* Across(const double* values, std::vector<double>& brought) const {
    brought.resize(sources_.size());
    for (size_t v = 0; v < sources_.size(); ++v)
      brought[v] = sources_[v] == kNone ? 0 : values[sources_[v]];
    return brought.data();
  }

  void ExtendAt(int s, const PathStep& step, Scratch& scratch) {
    const Slot& slot = model_.slot(s);
    const int t = slot.step;
    const size_t size = kLanes * model_.width(t);
    scratch.labels.resize(size);
    double* labels = slot.after == kNone ? scratch.labels.data()
                                         : labels_.data() + (s - model_.first_slot(t)) * size;
    if (relaxation_.range_of(s).high == kClosed) return void(std::fill_n(labels, size, kInfinity));
    const Lanes* row = model_.Row(s, scratch.row);
    model_.radii() ? FitToRadii(s, row, scratch) : LocationTolls(s, row, scratch.tolls);
    const double* before =
        slot.before == kNone
            ? nullptr
            : before_.data() + (slot.before - model_.first_slot(t - 1)) * best_before_.size();
    if (before != nullptr && !sources_.empty()) before = Across(before, scratch.before);
    ExtendPaths(step, model_.radii() ? zeros_.data() : row, scratch.tolls.data(), before, labels,
                scratch.best.data());
  }

  // Takes every client's cheapest path on to step t, and returns what that adds to them.
  double Extend(int t) {
    const int width = model_.width(t);
    const int slots = model_.first_slot(t + 1) - model_.first_slot(t);
    std::swap(labels_, before_);
    if (t + 1 < model_.step_count()) {
      if (int64_t{slots} * width * kLanes > kMostLabels) throw OutOfRoom();
      ResizeOnHugePages(labels_, int64_t{slots} * width * kLanes, team_.stop());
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
    const int per_task = kPairsPerTask / (width + 1) + 1;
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
  Prices prices_;
  std::vector<float> factors_;
  // By slot and visit of a step: the cheapest path that ends there, less the best one step earlier.
  std::vector<double> labels_;
  std::vector<double> before_;
  std::vector<double> best_before_;
  std::vector<int> earlier_;
  std::vector<int> sources_;  // By visit of a step after a seam: its place in the step before.
  std::vector<double> switches_;
  std::vector<Lanes> zeros_;
};

}  // namespace

Prices Price(const Relaxation& relaxation, Team& team) { return Pricer(relaxation, team).Run(); }

}  // namespace relocus::facility_location
