// The clients' side of PDHG. Both of its products are prefix sums, by chunk.
#include <algorithm>
#include <memory>

#include "solvers/engines/covering/coverage/model.h"
#include "solvers/engines/covering/kernels.h"

namespace relocus::covering {
namespace {

// How far a multiplier may rise in one run, as a multiple of its scale.
constexpr double kTrust = 1;

// The runs of the core sites within a chunk.
struct alignas(64) ChunkState {
  Reach reach;
  std::vector<int> sites;  // Their positions in the core.
  std::vector<double> savings;
  std::vector<GroupBlock> blocks;
};

struct alignas(64) Scratch {
  std::vector<double> sums;
  std::vector<Lanes> reached;
};

// Sets `reached` to the sum, for each group, of amount(i) over the sites that reach it.
template <typename Amount>
void Spread(const ChunkState& chunk, const Amount& amount, Scratch& scratch) {
  scratch.sums.assign(chunk.blocks.size() * kLanes + 1, 0);
  double* changes = scratch.sums.data();
  for (int i = 0; i < chunk.sites.size(); ++i) {
    const double own = amount(chunk.sites[i]);
    if (own == 0) continue;
    for (const auto [begin, end] : chunk.reach.RunsOf(i)) {
      changes[begin] += own;
      changes[end] -= own;
    }
  }
  scratch.reached.resize(chunk.blocks.size());
  double sum = 0;
  for (Lanes& lanes : scratch.reached) {
    for (float& value : lanes.at) value = sum += *changes++;
  }
}

// Sets the chunk's savings to the sum, for each site, of that part of its groups' blocks.
void Gather(Lanes GroupBlock::*part, ChunkState& chunk, Scratch& scratch) {
  double* const before = scratch.sums.data();
  double* next = before;
  double sum = *next++ = 0;
  for (const GroupBlock& block : chunk.blocks) {
    for (const float value : (block.*part).at) *next++ = sum += value;
  }
  for (int i = 0; i < chunk.sites.size(); ++i) {
    double saving = 0;
    for (const auto [begin, end] : chunk.reach.RunsOf(i)) saving += before[end] - before[begin];
    chunk.savings[i] = saving;
  }
}

class GroupSteps final : public k_median::MultiplierSteps {
 public:
  GroupSteps(const Model& model, Relaxation& relaxation, Team& team)
      : model_(model),
        relaxation_(relaxation),
        chunks_(model.chunks().size()),
        scratch_(team.size()) {
    team.ForEach(chunks_.size(), [&](int chunk, int member) {
      Clip(chunk);
      SizeSteps(chunk, scratch_[member]);
    });
  }

  void AddSavings(int chunk, std::span<double> savings) const override {
    const ChunkState& state = chunks_[chunk];
    for (size_t i = 0; i < state.sites.size(); ++i) savings[state.sites[i]] += state.savings[i];
  }

  void Step(int chunk, std::span<const float> open, int member) override {
    ChunkState& state = chunks_[chunk];
    Scratch& scratch = scratch_[member];
    const int t = model_.chunks()[chunk].layer;
    Spread(
        state, [&](int site) { return open[site]; }, scratch);
    StepGroups(scratch.reached, model_.groups(t).busy, model_.layers()[t].count,
               state.blocks.data());
    Gather(&GroupBlock::multiplier, state, scratch);
  }

  void Forget(int chunk) override {
    for (GroupBlock& block : chunks_[chunk].blocks) block.drift = {};
  }

  double Average(int chunk, int iterations) override {
    const auto [t, groups] = model_.chunks()[chunk];
    double distance = 0;
    for (int g = 0; g < groups.size(); ++g) {
      const GroupBlock& block = chunks_[chunk].blocks[g / kLanes];
      const int lane = g % kLanes;
      const double change = block.drift[lane] / iterations;
      model_.Multiplier(relaxation_, t, groups.begin + g) =
          std::clamp<float>(block.start[lane] + change, 0, block.most[lane]);
      if (block.step[lane] > 0) distance += change * change / block.step[lane];
    }
    return distance;
  }

 private:
  void Clip(int chunk) {
    const auto [t, groups] = model_.chunks()[chunk];
    const std::vector<k_median::CoreSite>& core = relaxation_.layers[t].sites;
    ChunkState& state = chunks_[chunk];
    std::vector<Run> inside;
    for (int i = 0; i < core.size(); ++i) {
      const std::span<const Run> runs = model_.groups(t).reach->RunsOf(core[i].site);
      if (runs.empty() || runs.back().end <= groups.begin) continue;
      inside.clear();
      for (auto run = std::ranges::upper_bound(runs, groups.begin, {}, &Run::end);
           run != runs.end() && run->begin < groups.end; ++run)
        inside.push_back({std::max(run->begin, groups.begin) - groups.begin,
                          std::min(run->end, groups.end) - groups.begin});
      if (inside.empty()) continue;
      state.sites.push_back(i);
      state.reach.AddSite(inside);
    }
    state.savings.resize(state.sites.size());
    state.blocks.resize((groups.size() + kLanes - 1) / kLanes);
  }

  // The size of a multiplier is made of its own value and of its neighbours'.
  void SizeSteps(int chunk, Scratch& scratch) {
    const auto [t, groups] = model_.chunks()[chunk];
    const Groups& all = model_.groups(t);
    ChunkState& state = chunks_[chunk];
    for (int g = 0; g < groups.size(); ++g) {
      GroupBlock& block = state.blocks[g / kLanes];
      block.most[g % kLanes] = all.weights[groups.begin + g] * all.marginals[0];
      block.start[g % kLanes] = model_.Multiplier(relaxation_, t, groups.begin + g);
    }
    for (GroupBlock& block : state.blocks) {
      double paid = 0;
      double most = 1e-300;
      for (int lane = 0; lane < kLanes; ++lane) {
        paid += block.start[lane];
        most += block.most[lane];
      }
      block.multiplier = block.start;
      for (int lane = 0; lane < kLanes; ++lane) {
        const double size =
            (block.start[lane] + block.most[lane] * (paid / most)) / 2 + relaxation_.least_scale;
        block.step[lane] = std::min<double>(size, block.most[lane]);
        block.limit[lane] = block.start[lane] + kTrust * block.step[lane];
      }
    }
    const std::vector<k_median::CoreSite>& core = relaxation_.layers[t].sites;
    Spread(
        state, [&](int site) { return k_median::SiteSize(core[site].open); }, scratch);
    Gather(&GroupBlock::step, state, scratch);
    for (size_t b = 0; b < state.blocks.size(); ++b) {
      for (int lane = 0; lane < kLanes; ++lane)
        state.blocks[b].step[lane] *=
            relaxation_.primal_weight /
            std::max<double>(scratch.reached[b][lane], k_median::SiteSize(0));
    }
  }

  const Model& model_;
  Relaxation& relaxation_;
  std::vector<ChunkState> chunks_;
  std::vector<Scratch> scratch_;
};

}  // namespace

std::unique_ptr<k_median::MultiplierSteps> Model::StartSteps(Relaxation& relaxation,
                                                             Team& team) const {
  return std::make_unique<GroupSteps>(*this, relaxation, team);
}

}  // namespace relocus::covering
