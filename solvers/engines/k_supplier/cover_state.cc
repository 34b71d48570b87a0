#include "solvers/engines/k_supplier/cover_state.h"

#include <algorithm>
#include <utility>

namespace relocus::k_supplier {

Coverage::Coverage(const Model& model, const HardPlaces& hard, Plan plan)
    : model_(model),
      hard_(hard),
      plan_(std::move(plan)),
      rows_at_(model.node_count()),
      losses_(plan_.size()),
      missed_(plan_.size()),
      excess_(plan_.size()) {}

void Coverage::Reset(int64_t price) {
  for (std::vector<int>& rows : rows_at_) rows.clear();
  gains_.assign(model_.node_count(), 0);
  for (int t = 0; t < plan_.size(); ++t) {
    for (int& node : plan_[t]) {
      if (node != kNone && !hard_.usable(node)) node = kNone;
    }
    losses_[t].assign(model_.vehicles(), 0);
    missed_[t].clear();
    excess_[t] = -model_.layer(t).outliers;
  }
  known_ = 0;
  AddRows(price);
}

void Coverage::AddRows(int64_t price) {
  std::vector<State> standing(model_.node_count());
  for (const std::vector<int>& nodes : plan_) {
    for (int f = 0; f < nodes.size(); ++f) {
      if (nodes[f] == kNone) continue;
      ++standing[nodes[f]].count;
      standing[nodes[f]].owners ^= f;
    }
  }
  work_ += 2 * standing.size();
  for (; known_ < hard_.rows().size(); ++known_) {
    const Row& row = hard_.rows()[known_];
    if (known_ == states_.size())
      states_.push_back({.price = price * (model_.layer(row.step).outliers > 0 ? row.weight : 1)});
    State& state = states_[known_];
    state.count = state.owners = 0;
    for (const int node : row.nodes) {
      rows_at_[node].push_back(known_);
      state.count += standing[node].count;
      state.owners ^= standing[node].owners;
    }
    work_ += 5 * row.nodes.size();
    if (state.count == 0 && row.needed) Miss(known_);
    if (state.count == 1) losses_[row.step][state.owners] += state.price;
  }
}

void Coverage::AddGain(int row, int64_t amount) {
  const std::vector<int>& nodes = hard_.rows()[row].nodes;
  for (const int node : nodes) gains_[node] += amount;
  work_ += nodes.size() + 10;
}

void Coverage::Miss(int row) {
  const int t = hard_.rows()[row].step;
  states_[row].position = missed_[t].size();
  missed_[t].push_back(row);
  excess_[t] += hard_.rows()[row].weight;
  AddGain(row, states_[row].price);
}

void Coverage::Move(int t, int vehicle, int node) {
  const int left = std::exchange(plan_[t][vehicle], node);
  if (left == node) return;
  std::vector<int64_t>& losses = losses_[t];
  // Arriving first spares the rows that both nodes cover from being missed in between.
  if (node != kNone) {
    for (const int row : rows_at_[node]) {
      State& state = states_[row];
      if (state.count == 0) {
        states_[missed_[t][state.position] = missed_[t].back()].position = state.position;
        missed_[t].pop_back();
        excess_[t] -= hard_.rows()[row].weight;
        AddGain(row, -state.price);
        losses[vehicle] += state.price;
      } else if (state.count == 1) {
        losses[state.owners] -= state.price;
      }
      ++state.count;
      state.owners ^= vehicle;
    }
    work_ += 5 * rows_at_[node].size();
  }
  if (left == kNone) return;
  for (const int row : rows_at_[left]) {
    State& state = states_[row];
    state.owners ^= vehicle;
    if (--state.count == 0) {
      Miss(row);
      losses[vehicle] -= state.price;
    } else if (state.count == 1) {
      losses[state.owners] += state.price;
    }
  }
  work_ += 5 * rows_at_[left].size();
}

void Coverage::Raise(int row, int64_t amount) {
  State& state = states_[row];
  state.price += amount;
  if (state.count == 0) AddGain(row, amount);
  if (state.count == 1) losses_[hard_.rows()[row].step][state.owners] += amount;
}

}  // namespace relocus::k_supplier
