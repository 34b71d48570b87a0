#include "solvers/engines/k_median/swap_gains.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace relocus::k_median {

namespace {

std::vector<Lanes> Widened(const Model& model, std::span<const Lanes> radii) {
  std::vector<Lanes> widened(radii.begin(), radii.end());
  for (const Layer& layer : model.layers()) {
    for (int b = layer.blocks.begin; b < layer.blocks.end && layer.sparse; ++b)
      widened[b] = model.ceiling(b);
  }
  return widened;
}

}  // namespace

Candidates::Candidates(const Model& model, SiteLists sites, std::span<const Lanes> radii,
                       Team& team)
    : CandidateSites(model, std::move(sites), team),
      model_(model),
      tiles_(model.BuildTiles(sites_, Widened(model, radii), team)),
      rows_(model.block_count()),
      starts_(sites_.size()),
      places_(sites_.size()) {
  team.ForEach(sites_.size(), [&](int t, int /*member*/) { IndexLayer(t); });
}

void Candidates::IndexLayer(int t) {
  const Layer& layer = model_.layers()[t];

  std::vector<int>& starts = starts_[t];
  starts.resize(sites_[t].size() + 1);
  int block = layer.blocks.begin;
  for (int c = layer.chunks.begin; c < layer.chunks.end; ++c) {
    Tile& tile = tiles_[c];
    for (int& site : tile.row_sites) ++starts[site = tile.sites[site]];
    for (int b = 0; b < tile.block_count(); ++b) {
      rows_[block++] = {tile.RowsOf(b), tile.row_sites.data() + tile.starts[b]};
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  places_[t].resize(starts.back());
  for (int b = layer.blocks.end - 1; b >= layer.blocks.begin; --b) {
    for (int r = 0; r < rows_[b].rows.size(); ++r)
      places_[t][--starts[rows_[b].candidates[r]]] = {b, r};
  }
}

SwapGains::SwapGains(const Candidates& candidates, int t, std::span<const Lanes> caps,
                     std::span<const int> open)
    : candidates_(candidates),
      layer_(t),
      first_block_(candidates.model().layers()[t].blocks.begin),
      caps_(caps),
      sparse_(candidates.model().layers()[t].sparse),
      counts_(candidates.sites(t).size()),
      versions_(counts_.size()),
      nearest_(candidates.model().layers()[t].blocks.size()) {
  gains_.resize(counts_.size());
  for (const int candidate : open) {
    if (candidate != kNone) ++counts_[candidate];
  }
  for (int b = 0; b < nearest_.size(); ++b) {
    if (b % 256 == 0) candidates.model().stop().Check();
    Update(first_block_ + b);
  }
}

void SwapGains::Open(int candidate) {
  ++versions_[candidate];
  if (counts_[candidate]++ > 0) return;
  for (const auto [block, row] : candidates_.PlacesOf(layer_, candidate)) Update(block);
}

void SwapGains::Close(int candidate) {
  ++versions_[candidate];
  if (--counts_[candidate] > 0) return;
  for (const auto [block, row] : candidates_.PlacesOf(layer_, candidate)) Update(block);
}

void SwapGains::Update(int block) {
  const auto& [rows, candidates] = candidates_.rows(block);
  Nearest now{caps_[block], caps_[block]};
  for (size_t r = 0; r < rows.size(); ++r) {
    if (counts_[candidates[r]] == 0) continue;
    const Lanes costs = rows[r];
    for (int lane = 0; lane < kLanes; ++lane) {
      const float cost = costs[lane];
      const float first = now.first[lane];
      const float second = now.second[lane];
      const float other = cost > first ? cost : first;
      now.second[lane] = other < second ? other : second;
      now.first[lane] = cost < first ? cost : first;
    }
  }
  Nearest& old = nearest_[block - first_block_];
  if (!std::ranges::equal(old.first.at, now.first.at)) {
    UpdateGains(block, old.first, now.first,
                [&](int candidate, float change) { gains_[candidate] += change; });
  }
  if (sparse_ && !(std::ranges::equal(old.first.at, now.first.at) &&
                   std::ranges::equal(old.second.at, now.second.at))) {
    for (size_t r = 0; r < rows.size(); ++r) ++versions_[candidates[r]];
  }
  old = now;
}

}  // namespace relocus::k_median
