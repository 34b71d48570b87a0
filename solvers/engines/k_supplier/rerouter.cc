#include "solvers/engines/k_supplier/rerouter.h"

namespace relocus::k_supplier {
namespace {

// Profits are in this fraction of a weight, so that ties can be broken below it.
constexpr int64_t kFine = 1024;
constexpr int64_t kUnreached = INT64_MIN / 4;
// Above any noise, so that a facility stays where moving gains nothing.
constexpr int kLoyalty = 32;

}  // namespace

Rerouter::Rerouter(const Model& model, const CoverRows& cover, const CoverState& state)
    : model_(model),
      cover_(cover),
      state_(state),
      refunds_(model.node_count()),
      labels_(model.node_count()) {}

inline int64_t Rerouter::Profit(int t, int node) const {
  const int64_t noise = node == state_.plan()[t][facility_] ? kLoyalty : (node * salt_) >> 59;
  return kFine * (state_.gain(node) + refunds_[node]) + noise;
}

void Rerouter::Sweep(int from, int to, int direction, const Row& row, std::vector<Label>& ends) {
  // The moves that lead into step t in the direction of the sweep.
  const auto moves_into = [&](int t) -> const Moves* {
    const int later = direction > 0 ? t : t + 1;
    return later == model_.step_count() || model_.layer(later).moves->free
               ? nullptr
               : model_.layer(later).moves.get();
  };
  const auto first_outside = [&](int t) {
    return direction > 0 ? model_.layer(t).first_before : model_.layer(t).end;
  };
  front_.clear();
  if (moves_into(from) != nullptr) {
    front_.push_back(from == 0 && direction > 0 ? model_.start_of(facility_)
                                                : state_.plan()[from - direction][facility_]);
    labels_[front_[0]] = {0, stamp_};
  }
  for (int t = from; t != to; t += direction) {
    const Layer& layer = model_.layer(t);
    next_.clear();
    if (const Moves* const moves = moves_into(t)) {
      const auto& lists = direction > 0 ? moves->from : moves->into;
      const int outside = first_outside(t);
      for (const int node : front_) {
        const int64_t value = labels_[node].value;
        for (const int site : lists[node - outside]) {
          Label& label = labels_[layer.first + site];
          if (label.stamp != stamp_) next_.push_back(layer.first + site);
          if (label.stamp != stamp_ || value > label.value) label = {value, stamp_, node};
        }
        work_ += 3 * lists[node - outside].size();
      }
    } else {
      for (int node = layer.first; node < layer.end; ++node) {
        next_.push_back(node);
        labels_[node] = {0, stamp_};
      }
    }
    for (const int node : next_) labels_[node].value += Profit(t, node);
    work_ += 4 * next_.size() + 20;
    std::swap(front_, next_);
  }
  const Moves* const moves = moves_into(to);
  ends.assign(row.nodes.size(), {moves == nullptr ? 0 : kUnreached});
  if (moves == nullptr) return;
  const int outside = first_outside(to);
  for (size_t i = 0; i < ends.size(); ++i) {
    const std::vector<int>& sites =
        (direction > 0 ? moves->into : moves->from)[row.nodes[i] - model_.layer(to).first];
    for (const int site : sites) {
      const Label& label = labels_[outside + site];
      if (label.stamp == stamp_ && label.value > ends[i].value)
        ends[i] = {label.value, stamp_, outside + site};
    }
    work_ += 2 * sites.size();
  }
}

void Rerouter::Try(int facility, const Row& row, int reach, uint64_t salt,
                   std::span<const int64_t> tabu, int64_t now, Detour& best) {
  facility_ = facility;
  salt_ = salt | 1;
  ++stamp_;
  int first = row.step;
  int last = row.step;
  while (first > 0 && row.step - first < reach && !model_.layer(first).moves->free) --first;
  while (last + 1 < model_.step_count() && last - row.step < reach &&
         !model_.layer(last + 1).moves->free)
    ++last;
  int64_t loss = 0;
  for (int t = first; t <= last; ++t) {
    loss += state_.loss(t, facility);
    for (const int own : state_.rows_at(state_.plan()[t][facility])) {
      if (state_.state(own).count > 1) continue;
      const int64_t weight = state_.state(own).weight;
      for (const int node : cover_.rows()[own].nodes) {
        if (refunds_[node] == 0) refunded_.push_back(node);
        refunds_[node] += weight;
      }
      work_ += 2 * cover_.rows()[own].nodes.size() + 5;
    }
  }
  Sweep(first, row.step, 1, row, before_);
  Sweep(last, row.step, -1, row, after_);
  int chosen = kNone;
  int64_t most = kUnreached / 2;
  for (int i = 0; i < row.nodes.size(); ++i) {
    const int64_t value = before_[i].value + Profit(row.step, row.nodes[i]) + after_[i].value;
    if (value > most && tabu[row.nodes[i]] <= now) std::tie(most, chosen) = std::pair(value, i);
  }
  for (const int node : refunded_) refunds_[node] = 0;
  refunded_.clear();
  if (chosen == kNone || most / kFine - loss <= best.profit) return;
  best.profit = most / kFine - loss;
  best.facility = facility;
  best.first_step = first;
  best.nodes.resize(last - first + 1);
  best.nodes[row.step - first] = row.nodes[chosen];
  for (int t = row.step - 1, node = before_[chosen].via; t >= first; --t, node = labels_[node].via)
    best.nodes[t - first] = node;
  for (int t = row.step + 1, node = after_[chosen].via; t <= last; ++t, node = labels_[node].via)
    best.nodes[t - first] = node;
}

}  // namespace relocus::k_supplier
