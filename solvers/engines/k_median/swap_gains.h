// The bookkeeping of a local search: what opening or closing a site would change.
#pragma once

#include <span>
#include <vector>

#include "solvers/engines/k_median/fleet/gains.h"
#include "solvers/engines/k_median/model.h"

namespace relocus::k_median {

// Candidates with the costs near them.
class Candidates : public CandidateSites {
 public:
  struct BlockRows {
    std::span<const Lanes> rows;
    const int* candidates = nullptr;  // By row.
  };
  struct Place {
    int block = 0;
    int row = 0;
  };

  // Each list of `sites` is in order. In a layer with pairs, radii reach every way. Throws
  // OutOfRoom.
  Candidates(const Model& model, SiteLists sites, std::span<const Lanes> radii, Team& team);

  const Model& model() const { return model_; }

  const BlockRows& rows(int block) const { return rows_[block]; }
  std::span<const Place> PlacesOf(int t, int candidate) const {
    return {places_[t].data() + starts_[t][candidate],
            places_[t].data() + starts_[t][candidate + 1]};
  }

 private:
  void IndexLayer(int t);

  const Model& model_;

  std::vector<Tile> tiles_;
  std::vector<BlockRows> rows_;
  SiteLists starts_;
  std::vector<std::vector<Place>> places_;
};

// The facilities of one layer, when no client pays more than its cap.
class SwapGains final : public Gains {
 public:
  // `caps` is by block, and within the radii of `candidates`.
  SwapGains(const Candidates& candidates, int t, std::span<const Lanes> caps,
            std::span<const int> open);

  void Open(int candidate) override;
  void Close(int candidate) override;
  double Without(int candidate, std::span<double> costs) const override {
    return Loss(candidate, [&](int other, float amount) { costs[other] -= amount; });
  }

  // To be called after the caps of a block have changed.
  void Update(int block);

  const Lanes& paid(int block) const { return nearest_[block - first_block_].first; }
  // In a layer with pairs: it changes whenever what Loss gives for the candidate may.
  int version(int candidate) const { return versions_[candidate]; }

  // What closing a facility at `candidate` would cost. Calls raise(other, amount), perhaps several
  // times, for each candidate whose gain would grow.
  template <typename Raise>
  double Loss(int candidate, const Raise& raise) const;

 private:
  struct Nearest {
    Lanes first;
    Lanes second;
  };

  template <typename Raise>
  void UpdateGains(int block, const Lanes& before, const Lanes& after, const Raise& raise) const;

  const Candidates& candidates_;
  const int layer_;
  const int first_block_;
  const std::span<const Lanes> caps_;
  const bool sparse_;
  std::vector<int> counts_;
  std::vector<int> versions_;
  std::vector<Nearest> nearest_;

  mutable std::vector<float> changes_;
};

template <typename Raise>
void SwapGains::UpdateGains(int block, const Lanes& before, const Lanes& after,
                            const Raise& raise) const {
  const auto& [rows, candidates] = candidates_.rows(block);
  if (changes_.size() < rows.size()) changes_.resize(rows.size());
  SavingChanges(rows, before, after, changes_.data());
  for (size_t r = 0; r < rows.size(); ++r) raise(candidates[r], changes_[r]);
}

template <typename Raise>
double SwapGains::Loss(int candidate, const Raise& raise) const {
  double loss = 0;
  if (counts_[candidate] > 1) return loss;
  for (const auto [block, row] : candidates_.PlacesOf(layer_, candidate)) {
    const auto& [first, second] = nearest_[block - first_block_];
    const Lanes& costs = candidates_.rows(block).rows[row];
    Lanes without;
    for (int lane = 0; lane < kLanes; ++lane) {
      const float next = second[lane];
      const float now = first[lane];
      without[lane] = costs[lane] == now ? next : now;
    }
    float part = 0;
    for (int lane = 0; lane < kLanes; ++lane) part += without[lane] - first[lane];
    if (part > 0) UpdateGains(block, first, without, raise);
    loss += part;
  }
  return loss;
}

}  // namespace relocus::k_median
