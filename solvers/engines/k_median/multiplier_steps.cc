// The clients' side of PDHG, on tiles of the costs below their multipliers.
#include <algorithm>
#include <memory>

#include "solvers/engines/k_median/multipliers.h"

namespace relocus::k_median {
namespace {

// How far a multiplier may rise in one run, as a share of its scale.
constexpr float kTrust = 0.3F;
// A multiplier that used this share of its room on average is far too low. It leaps past its limit,
// by a multiple of its rise.
constexpr double kSaturated = 0.7;
constexpr double kLeap = 1.5;

struct alignas(64) ChunkState {
  std::vector<MultiplierBlock> blocks;
  std::vector<float> open;
  std::vector<float> savings;
};

class TileSteps final : public MultiplierSteps {
 public:
  TileSteps(const Model& model, Relaxation& relaxation, Team& team);

  void AddSavings(int chunk, std::span<double> savings) const override {
    const std::vector<int>& sites = tiles_[chunk].sites;
    for (size_t i = 0; i < sites.size(); ++i) savings[sites[i]] += chunks_[chunk].savings[i];
  }

  void Step(int chunk, std::span<const float> open, int member) override {
    ChunkState& state = chunks_[chunk];
    const Tile& tile = tiles_[chunk];
    for (size_t i = 0; i < tile.sites.size(); ++i) state.open[i] = open[tile.sites[i]];
    StepMultipliers(tile, state.open.data(), state.blocks.data(), state.savings.data(),
                    scratch_[member]);
  }

  void Forget(int chunk) override {
    for (MultiplierBlock& block : chunks_[chunk].blocks) block.drift = {};
  }

  double Average(int chunk, int iterations) override;

 private:
  const Model& model_;
  Relaxation& relaxation_;
  std::vector<Tile> tiles_;
  std::vector<ChunkState> chunks_;
  std::vector<TileScratch> scratch_;
};

TileSteps::TileSteps(const Model& model, Relaxation& relaxation, Team& team)
    : model_(model),
      relaxation_(relaxation),
      chunks_(model.index().chunks().size()),
      scratch_(team.size()) {
  const std::vector<Chunk>& chunks = model_.index().chunks();
  std::vector<Lanes> radii(model_.block_count());
  team.ForEach(chunks.size(), [&](int c, int /*member*/) {
    for (int b = chunks[c].begin; b < chunks[c].end; ++b) {
      const Lanes& multipliers = relaxation_.multipliers[b];
      const Lanes scales = MultiplierScales(model_, relaxation_, b);
      for (int lane = 0; lane < kLanes; ++lane) {
        radii[b][lane] =
            std::min<float>(multipliers[lane] + kTrust * scales[lane], model_.ceiling(b)[lane]);
      }
      chunks_[c].blocks.push_back({multipliers, multipliers, {}, scales, radii[b]});
    }
  });
  tiles_ = model_.BuildTiles(CoreSites(relaxation_), radii, team);
  team.ForEach(chunks.size(), [&](int c, int member) {
    ChunkState& chunk = chunks_[c];
    const CoreLayer& core = relaxation_.layers[model_.LayerOf(chunks[c])];
    for (const int i : tiles_[c].sites) chunk.open.push_back(SiteSize(core.sites[i].open));
    chunk.savings.resize(chunk.open.size());
    SizeSteps(tiles_[c], chunk.open.data(), chunk.blocks.data(), chunk.savings.data(),
              scratch_[member]);
    for (MultiplierBlock& block : chunk.blocks) {
      for (float& step : block.step.at) step *= relaxation_.primal_weight;
    }
  });
}

double TileSteps::Average(int chunk, int iterations) {
  const double share = 1.0 / iterations;
  double distance = 0;
  int b = model_.index().chunks()[chunk].begin;
  for (const MultiplierBlock& block : chunks_[chunk].blocks) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const double change = block.drift[lane] * share;
      relaxation_.multipliers[b][lane] =
          std::clamp<float>(block.start[lane] + change, 0, block.limit[lane]);
      if (change > kSaturated * (block.limit[lane] - block.start[lane])) {
        relaxation_.multipliers[b][lane] =
            std::min<float>(block.limit[lane] + kLeap * change, model_.ceiling(b)[lane]);
      }
      if (block.step[lane] > 0) distance += change * change / block.step[lane];
    }
    ++b;
  }
  return distance;
}

}  // namespace

std::unique_ptr<MultiplierSteps> Model::StartSteps(Relaxation& relaxation, Team& team) const {
  return std::make_unique<TileSteps>(*this, relaxation, team);
}

}  // namespace relocus::k_median
