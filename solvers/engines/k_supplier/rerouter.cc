#include "solvers/engines/k_supplier/rerouter.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace relocus::k_supplier {
namespace {

// Profits are in this fraction of a weight, so that ties can be broken below it.
constexpr int64_t kFine = 1024;
constexpr int64_t kUnreached = INT64_MIN / 4;
// Above any noise, so that a facility stays where moving gains nothing.
constexpr int kLoyalty = 32;

}  // namespace

Rerouter::Rerouter(const Model& model, const CoverRows& cover, const CoverState& state,
                   const Links& links)
    : model_(model),
      cover_(cover),
      state_(state),
      links_(links),
      refunds_(model.node_count()),
      labels_(model.node_count()) {}

Post Rerouter::Beside(const Post& post, int direction, bool across_free) const {
  const int link = direction > 0 ? model_.after(post.step) : post.step;
  if (link == kNone || (model_.layer(link).moves->free && !across_free)) return {kNone, kNone};
  if (direction > 0) {
    const int f = links_.target(link, post.facility);
    return {link, f, f == kNone ? kNone : state_.plan()[link][f]};
  }
  const int f = links_.source(link, post.facility);
  return {model_.before(link), f, f == kNone ? kNone : links_.NodeBefore(state_.plan(), link, f)};
}

int Rerouter::Follow(const Post& post, int reach, bool across_free) {
  // In a cycle one step stays as it is, for the stretch to begin and end in.
  const size_t most = model_.step_count() - (model_.cyclic() ? 1 : 0);
  const auto extend = [&](int direction, size_t size) {
    for (int count = 0; count < reach && stretch_.size() < size; ++count) {
      const Post next = Beside(stretch_.back(), direction, across_free);
      if (next.facility == kNone || next.step == kNone) return;
      stretch_.push_back(next);
    }
  };
  stretch_.assign(1, post);
  extend(-1, model_.cyclic() ? (most + 1) / 2 : most);
  std::ranges::reverse(stretch_);
  const int middle = stretch_.size() - 1;
  extend(1, most);
  return middle;
}

bool Rerouter::FollowLoop(const Post& post) {
  stretch_.assign(1, post);
  for (;;) {
    const Post next = Beside(stretch_.back(), 1, /*across_free=*/false);
    if (next.facility == kNone) return false;
    if (next.step == post.step) return next.facility == post.facility;
    stretch_.push_back(next);
  }
}

int64_t Rerouter::Loss(int t, int facility, int reach) {
  Follow({t, facility, state_.plan()[t][facility]}, reach, /*across_free=*/true);
  int64_t loss = 0;
  for (const Post& post : stretch_) loss += state_.loss(post.step, post.facility);
  return loss;
}

// Fills `refunds_` for the stretch, and returns what it loses.
int64_t Rerouter::Refund() {
  int64_t loss = 0;
  for (const Post& post : stretch_) {
    loss += state_.loss(post.step, post.facility);
    for (const int own : state_.rows_at(post.node)) {
      if (state_.state(own).count > 1) continue;
      const int64_t weight = state_.state(own).weight;
      for (const int node : cover_.rows()[own].nodes) {
        if (refunds_[node] == 0) refunded_.push_back(node);
        refunds_[node] += weight;
      }
      work_ += 2 * cover_.rows()[own].nodes.size() + 5;
    }
  }
  return loss;
}

inline int64_t Rerouter::Profit(const Post& post, int node) const {
  const int64_t noise = node == post.node ? kLoyalty : (node * salt_) >> 59;
  return kFine * (state_.gain(node) + refunds_[node]) + noise;
}

void Rerouter::Sweep(int from, int to, int direction, int anchor, int step,
                     std::span<const int> targets, std::vector<Label>& ends) {
  // The layer whose moves lead into step t in the direction of the sweep.
  const auto link = [&](int t) -> const Layer& {
    return model_.layer(direction > 0 ? t : model_.after(t));
  };
  const auto first_outside = [&](int t) {
    return direction > 0 ? link(t).first_before : link(t).first;
  };
  front_.clear();
  if (anchor != kNone) {
    front_.push_back(anchor);
    labels_[anchor] = {0, stamp_};
  }
  for (int p = from; p != to; p += direction) {
    const int t = stretch_[p].step;
    const Layer& layer = model_.layer(t);
    next_.clear();
    if (p != from || anchor != kNone) {
      const auto& lists = direction > 0 ? link(t).moves->from : link(t).moves->into;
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
    for (const int node : next_) labels_[node].value += Profit(stretch_[p], node);
    work_ += 4 * next_.size() + 20;
    std::swap(front_, next_);
  }
  const bool free = from == to && anchor == kNone;
  ends.assign(targets.size(), {free ? 0 : kUnreached});
  if (free) return;
  const int outside = first_outside(step);
  const auto& lists = direction > 0 ? link(step).moves->into : link(step).moves->from;
  for (size_t i = 0; i < ends.size(); ++i) {
    const std::vector<int>& sites = lists[targets[i] - model_.layer(step).first];
    for (const int site : sites) {
      const Label& label = labels_[outside + site];
      if (label.stamp == stamp_ && label.value > ends[i].value)
        ends[i] = {label.value, stamp_, outside + site};
    }
    work_ += 2 * sites.size();
  }
}

int64_t Rerouter::ThroughRow(int middle, const Row& row, std::span<const int64_t> tabu,
                             int64_t now) {
  const int last = stretch_.size() - 1;
  // Both anchors may be in one step of a cycle, so each sweep has a stamp of its own.
  ++stamp_;
  Sweep(0, middle, 1, Beside(stretch_[0], -1, /*across_free=*/false).node, row.step, row.nodes,
        before_);
  ++stamp_;
  Sweep(last, middle, -1, Beside(stretch_[last], 1, /*across_free=*/false).node, row.step,
        row.nodes, after_);
  int chosen = kNone;
  int64_t most = kUnreached / 2;
  for (int i = 0; i < row.nodes.size(); ++i) {
    const int64_t value =
        before_[i].value + Profit(stretch_[middle], row.nodes[i]) + after_[i].value;
    if (value > most && tabu[row.nodes[i]] <= now) std::tie(most, chosen) = std::pair(value, i);
  }
  if (chosen == kNone) return kUnreached;
  stretch_[middle].node = row.nodes[chosen];
  for (int p = middle - 1, node = before_[chosen].via; p >= 0; --p, node = labels_[node].via)
    stretch_[p].node = node;
  for (int p = middle + 1, node = after_[chosen].via; p <= last; ++p, node = labels_[node].via)
    stretch_[p].node = node;
  return most;
}

// It tries one node of the row: that at which the facility would do best to stand still.
int64_t Rerouter::RoundLoop(const Row& row, std::span<const int64_t> tabu, int64_t now) {
  std::pair<int64_t, int> best = {kUnreached, kNone};
  for (const int node : row.nodes) {
    if (tabu[node] > now) continue;
    int64_t value = 0;
    for (const Post& post : stretch_) {
      const int same = node - model_.layer(row.step).first + model_.layer(post.step).first;
      if (same < model_.layer(post.step).end) value += Profit(post, same);
    }
    best = std::max(best, {value, node});
  }
  work_ += 4 * row.nodes.size() * stretch_.size();
  const int anchor = best.second;
  if (anchor == kNone) return kUnreached;
  ++stamp_;
  Sweep(1, stretch_.size(), 1, anchor, row.step, {&anchor, 1}, before_);
  if (before_[0].value == kUnreached) return kUnreached;
  const int64_t profit = before_[0].value + Profit(stretch_[0], anchor);
  stretch_[0].node = anchor;
  for (int p = stretch_.size() - 1, node = before_[0].via; p > 0; --p, node = labels_[node].via)
    stretch_[p].node = node;
  return profit;
}

void Rerouter::Try(int facility, const Row& row, int reach, uint64_t salt,
                   std::span<const int64_t> tabu, int64_t now, Detour& best) {
  salt_ = salt | 1;
  const Post post = {row.step, facility, state_.plan()[row.step][facility]};
  const bool loop = model_.cyclic() && 2 * reach >= model_.step_count() && FollowLoop(post);
  const int middle = loop ? 0 : Follow(post, reach, /*across_free=*/false);
  const int64_t loss = Refund();
  const int64_t most = loop ? RoundLoop(row, tabu, now) : ThroughRow(middle, row, tabu, now);
  for (const int node : refunded_) refunds_[node] = 0;
  refunded_.clear();
  if (most == kUnreached || most / kFine - loss <= best.profit) return;
  best.profit = most / kFine - loss;
  best.posts = stretch_;
}

}  // namespace relocus::k_supplier
