#include "solvers/engines/k_supplier/cover_state.h"

#include <algorithm>
#include <utility>

namespace relocus::k_supplier {

CoverState::CoverState(const Model& model, const CoverRows& cover, Plan plan)
    : model_(model),
      cover_(cover),
      plan_(std::move(plan)),
      rows_at_(model.node_count()),
      losses_(plan_.size()),
      missed_(plan_.size()),
      excess_(plan_.size()) {}

void CoverState::Reset(int64_t weight) {
  for (std::vector<int>& rows : rows_at_) rows.clear();
  gains_.assign(model_.node_count(), 0);
  for (int t = 0; t < plan_.size(); ++t) {
    for (int& node : plan_[t]) {
      if (node != kNone && !cover_.usable(node)) node = kNone;
    }
    losses_[t].assign(model_.facility_count(), 0);
    missed_[t].clear();
    excess_[t] = -model_.layer(t).outliers;
  }
  known_ = 0;
  AddRows(weight);
}

void CoverState::AddRows(int64_t weight) {
  std::vector<State> standing(model_.node_count());
  for (const std::vector<int>& nodes : plan_) {
    for (int f = 0; f < nodes.size(); ++f) {
      if (nodes[f] == kNone) continue;
      ++standing[nodes[f]].count;
      standing[nodes[f]].owners ^= f;
    }
  }
  work_ += 2 * standing.size();
  for (; known_ < cover_.rows().size(); ++known_) {
    const Row& row = cover_.rows()[known_];
    if (known_ == states_.size())
      states_.push_back(
          {.weight = weight * (model_.layer(row.step).outliers > 0 ? row.clients : 1)});
    State& state = states_[known_];
    state.count = state.owners = 0;
    for (const int node : row.nodes) {
      rows_at_[node].push_back(known_);
      state.count += standing[node].count;
      state.owners ^= standing[node].owners;
    }
    work_ += 5 * row.nodes.size();
    if (state.count == 0 && row.needed) Miss(known_);
    if (state.count == 1) losses_[row.step][state.owners] += state.weight;
  }
}

void CoverState::AddGain(int row, int64_t amount) {
  const std::vector<int>& nodes = cover_.rows()[row].nodes;
  for (const int node : nodes) gains_[node] += amount;
  work_ += nodes.size() + 10;
}

void CoverState::Miss(int row) {
  const int t = cover_.rows()[row].step;
  states_[row].position = missed_[t].size();
  missed_[t].push_back(row);
  excess_[t] += cover_.rows()[row].clients;
  AddGain(row, states_[row].weight);
}

void CoverState::Move(int t, int facility, int node) {
  const int left = std::exchange(plan_[t][facility], node);
  if (left == node) return;
  std::vector<int64_t>& losses = losses_[t];
  // Arriving first spares the rows that both nodes cover from being missed in between.
  if (node != kNone) {
    for (const int row : rows_at_[node]) {
      State& state = states_[row];
      if (state.count == 0) {
        states_[missed_[t][state.position] = missed_[t].back()].position = state.position;
        missed_[t].pop_back();
        excess_[t] -= cover_.rows()[row].clients;
        AddGain(row, -state.weight);
        losses[facility] += state.weight;
      } else if (state.count == 1) {
        losses[state.owners] -= state.weight;
      }
      ++state.count;
      state.owners ^= facility;
    }
    work_ += 5 * rows_at_[node].size();
  }
  if (left == kNone) return;
  for (const int row : rows_at_[left]) {
    State& state = states_[row];
    state.owners ^= facility;
    if (--state.count == 0) {
      Miss(row);
      losses[facility] -= state.weight;
    } else if (state.count == 1) {
      losses[state.owners] += state.weight;
    }
  }
  work_ += 5 * rows_at_[left].size();
}

void CoverState::Raise(int row, int64_t amount) {
  State& state = states_[row];
  state.weight += amount;
  if (state.count == 0) AddGain(row, amount);
  if (state.count == 1) losses_[cover_.rows()[row].step][state.owners] += amount;
}

}  // namespace relocus::k_supplier
