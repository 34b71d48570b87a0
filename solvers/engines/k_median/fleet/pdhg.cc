#include "solvers/engines/k_median/fleet/pdhg.h"

#include <algorithm>
#include <cmath>

#include "solvers/base/split_tiling.h"

namespace relocus::k_median {
namespace {

// Step sizes are diagonal, by Schur's test. Every variable has a size, a guess at how far it may
// have to go, and its step is its own size over the total size of the variables that it meets.

constexpr double kLeastMoveSize = 0.02;
// As a share of a site's column norm.
constexpr double kCountDualSize = 0.2;
// As a multiple of a move's cost, or of a site's column norm if that is less.
constexpr double kPotentialSize = 5;
// The test is cautious, so sites step further. No bound depends on the method converging.
constexpr double kBoldness = 1.4;

// The primal weight drifts until the dual side, weighed by this, moves as far as the primal.
constexpr double kDualWeight = 0.5;
constexpr double kLeastPrimalWeight = 0.003;
constexpr double kMostPrimalWeight = 1;

// Twice the opening below which a pull closes a site. It varies, which breaks ties, but is the same
// in all layers.
constexpr double kLeastThreshold = 0.22;
double Threshold(int site, uint64_t seed) {
  return kLeastThreshold * (1 + ((site + seed) * 0x9E3779B97F4A7C15 >> 40) * 0x1p-24);
}

double MoveSize(double flow) { return std::min(flow, 1.0) + kLeastMoveSize; }

// A variable of the maximum, other than a multiplier.
struct Potential {
  double value = 0;
  double ahead = 0;  // Extrapolated by its last step, which is what makes the method converge.
  double sum = 0;
  double step = 0;
  double most = kInfinity;

  void Start(double start, bool one_sided = false) {
    most = one_sided ? 0 : kInfinity;
    value = ahead = std::min(start, most);
  }

  void Step(double slope) {
    const double change = std::min(step * slope, most - value);
    value += change;
    ahead = value + change;
    sum += value;
  }
};

struct Opening {
  double value = 0;
  double sum = 0;
  double step = 0;
  double low = 0;
  double high = 0;
  double site_cost = 0;
  double saving = 0;  // In the iteration before.
  double pull = 0;
};

struct Flow {
  int from = 0;
  int to = 0;
  double cost = 0;
  double value = 0;
  double sum = 0;
  double step = 0;
};

struct alignas(64) LayerState {
  std::vector<Opening> sites;
  double saturated = 1;     // Facilities at one site save no more beyond this many.
  std::vector<float> open;  // For the clients: at most that.
  std::vector<double> savings;
  Potential count_dual;
  std::vector<Potential> in;  // Empty where no moves arrive.
  std::vector<Potential> out;
  std::vector<Flow> moves;
  std::vector<double> outflow;
  std::vector<double> next_inflow;
  // The mean, over open sites, of the total size of their clients' multipliers.
  double column_norm = 0;
  double move_size = 0;  // The size of the potentials at both ends of `moves`.
};

class Run {
 public:
  Run(const FleetProgram& model, const Limits& limits, Pull pull, Team& team,
      Relaxation& relaxation)
      : model_(model),
        limits_(limits),
        pull_(pull),
        team_(team),
        relaxation_(relaxation),
        layers_(model.layer_count()),
        multipliers_(model.StartSteps(relaxation, team)) {
    EachLayer([&](int t) { StartLayer(t); });
    SizePotentials();
    EachLayer([&](int t) { SizeLayer(t); });
    for (int t = 0; t < layers_.size(); ++t) {
      const Range chunks = model.layers()[t].chunks;
      for (int c = chunks.begin; c < chunks.end; ++c) duals_.push_back({t, c});
      duals_.push_back({t, -1});
    }
  }

  // A first step of the multipliers alone, which finds what the sites save.
  void Prime() {
    team_.ForEach(duals_.size(), [&](int i, int member) {
      const auto [t, chunk] = duals_[i];
      if (chunk >= 0) multipliers_->Step(chunk, layers_[t].open, member);
    });
    EachLayer([&](int t) {
      GatherSavings(t);
      LayerState& layer = layers_[t];
      for (size_t i = 0; i < layer.sites.size(); ++i) layer.sites[i].saving = layer.savings[i];
    });
  }

  void Iterate(int count) {
    if (!WorthTiling(layers_.size(), team_)) {
      for (int i = 0; i < count; ++i) Step();
      return;
    }
    const auto primal = [&](int /*iteration*/, int t, int /*member*/) { StepPrimal(t); };
    RunTiled(layers_.size(), count, team_, primal, [&](int /*iteration*/, int t, int member) {
      const Range chunks = model_.layers()[t].chunks;
      for (int c = chunks.begin; c < chunks.end; ++c)
        multipliers_->Step(c, layers_[t].open, member);
      StepPotentials(t);
    });
  }

  // Leaves the steps so far out of the average.
  void Forget() {
    EachLayer([&](int t) {
      LayerState& layer = layers_[t];
      layer.count_dual.sum = 0;
      for (Opening& site : layer.sites) site.sum = 0;
      for (Potential& potential : layer.in) potential.sum = 0;
      for (Potential& potential : layer.out) potential.sum = 0;
      for (Flow& move : layer.moves) move.sum = 0;
      const Range chunks = model_.layers()[t].chunks;
      for (int c = chunks.begin; c < chunks.end; ++c) multipliers_->Forget(c);
    });
  }

  void Average(int iterations);

 private:
  void Step() {
    EachLayer([&](int t) { StepPrimal(t); });
    team_.ForEach(duals_.size(), [&](int i, int member) {
      const auto [t, chunk] = duals_[i];
      chunk < 0 ? StepPotentials(t) : multipliers_->Step(chunk, layers_[t].open, member);
    });
  }

  template <typename Task>
  void EachLayer(const Task& task) {
    team_.ForEach(layers_.size(), [&](int t, int /*member*/) { task(t); });
  }

  void StartLayer(int t);
  void SizePotentials();
  void SizeLayer(int t);
  void GatherSavings(int t);
  void StepPrimal(int t);
  void StepPotentials(int t);

  const FleetProgram& model_;
  const Limits& limits_;
  const Pull pull_;
  Team& team_;
  Relaxation& relaxation_;

  std::vector<LayerState> layers_;
  const std::unique_ptr<MultiplierSteps> multipliers_;
  std::vector<std::pair<int, int>> duals_;  // A layer, and a chunk of it or -1 for its potentials.
};

void Run::GatherSavings(int t) {
  std::vector<double>& savings = layers_[t].savings;
  std::ranges::fill(savings, 0);
  const Range chunks = model_.layers()[t].chunks;
  for (int c = chunks.begin; c < chunks.end; ++c) multipliers_->AddSavings(c, savings);
}

// Leaves the column norm of each site in its step.
void Run::StartLayer(int t) {
  LayerState& layer = layers_[t];
  const CoreLayer& core = relaxation_.layers[t];
  const size_t size = core.sites.size();
  if (model_.layers()[t].stacks) layer.saturated = kInfinity;
  layer.open.resize(size);
  layer.savings.resize(size);
  GatherSavings(t);
  layer.count_dual.Start(core.count_dual);
  for (size_t i = 0; i < size; ++i) {
    const CoreSite& site = core.sites[i];
    layer.sites.push_back({site.open, 0, layer.savings[i], 1.0 * limits_.low[t][site.site],
                           1.0 * limits_.high[t][site.site], model_.site_cost(t, site.site)});
    layer.column_norm +=
        layer.savings[i] * std::min(site.open, 1.0) / std::max(model_.layers()[t].count, 1);
    if (model_.layers()[t].to_previous) layer.in.emplace_back().Start(site.in, model_.comes_on(t));
    if (model_.layers()[t].to_next) layer.out.emplace_back().Start(site.out, model_.goes_off(t));
  }
  for (const CoreMove& move : core.moves)
    layer.moves.push_back({move.from, move.to, move.cost, move.flow});
  if (model_.layers()[t].to_next) {
    layer.outflow.resize(size);
    layer.next_inflow.resize(relaxation_.layers[model_.next(t)].sites.size());
  }
}

// Potentials differ by no more than moves cost, and, unless a move is forced, by not much more than
// sites save.
void Run::SizePotentials() {
  double mean_norm = relaxation_.least_scale;
  for (const LayerState& layer : layers_) mean_norm += layer.column_norm / layers_.size();
  for (LayerState& layer : layers_) {
    layer.column_norm = std::max(layer.column_norm, 0.1 * mean_norm);
    double offered = 0;
    double paid = 0;
    for (const Flow& move : layer.moves) {
      offered +=
          std::min(kPotentialSize * move.cost, kPotentialSize * mean_norm) / layer.moves.size();
      paid += move.cost * move.value / model_.k();
    }
    layer.move_size = std::max({offered, paid, 1e-4 * mean_norm});
  }
}

void Run::SizeLayer(int t) {
  LayerState& layer = layers_[t];
  const double primal_weight = relaxation_.primal_weight;
  const double count_dual_size = kCountDualSize * layer.column_norm;
  const double in_size = layer.in.empty() ? 0 : layers_[model_.previous(t)].move_size;
  const double out_size = layer.out.empty() ? 0 : layer.move_size;
  for (Flow& move : layer.moves) {
    move.step = MoveSize(move.value) / (2 * out_size * primal_weight);
    layer.out[move.from].step += MoveSize(move.value);
  }
  if (!layer.in.empty()) {
    for (const CoreMove& move : relaxation_.layers[model_.previous(t)].moves)
      layer.in[move.to].step += MoveSize(move.flow);
  }
  double total = 0;
  for (size_t i = 0; i < layer.sites.size(); ++i) {
    Opening& site = layer.sites[i];
    const double size = SiteSize(site.value);
    site.pull = pull_.strength * (site.step + layer.column_norm) / 2;
    if (site.pull > 0)
      site.site_cost += site.pull * Threshold(relaxation_.layers[t].sites[i].site, pull_.seed);
    site.step =
        kBoldness * size / ((site.step + count_dual_size + in_size + out_size) * primal_weight);
    if (!layer.in.empty()) layer.in[i].step = primal_weight * in_size / (layer.in[i].step + size);
    if (!layer.out.empty())
      layer.out[i].step = primal_weight * out_size / (layer.out[i].step + size);
    total += size;
    layer.open[i] = std::min(site.value, layer.saturated);
  }
  layer.count_dual.step = primal_weight * count_dual_size / std::max(total, SiteSize(0));
}

void Run::StepPrimal(int t) {
  LayerState& layer = layers_[t];
  GatherSavings(t);
  for (size_t i = 0; i < layer.sites.size(); ++i) {
    Opening& site = layer.sites[i];
    const double saving = 2 * layer.savings[i] - site.saving + 2 * site.pull * layer.open[i];
    site.saving = layer.savings[i];
    double cost = site.site_cost - layer.count_dual.ahead;
    if (!layer.in.empty()) cost += layer.in[i].ahead;
    if (!layer.out.empty()) cost += layer.out[i].ahead;
    const double unsaved = site.value - site.step * cost;
    const double value = std::min(unsaved + site.step * saving, std::max(unsaved, layer.saturated));
    site.value = std::min(std::max(value, site.low), site.high);
    site.sum += site.value;
    layer.open[i] = std::min(site.value, layer.saturated);
  }
  if (layer.out.empty()) return;
  std::ranges::fill(layer.outflow, 0);
  std::ranges::fill(layer.next_inflow, 0);
  const double most = model_.k();
  const Potential* out = layer.out.data();
  const Potential* in = layers_[model_.next(t)].in.data();
  double* const outflow = layer.outflow.data();
  double* const next_inflow = layer.next_inflow.data();
  for (Flow& move : layer.moves) {
    // Step sizes follow the flows, so a flow without a limit could make the method diverge.
    const double moved = std::min(
        move.value - move.step * (move.cost - out[move.from].ahead - in[move.to].ahead), most);
    const double flow = (moved + std::abs(moved)) / 2;  // At least 0, without a branch.
    move.value = flow;
    move.sum += flow;
    outflow[move.from] += flow;
    next_inflow[move.to] += flow;
  }
}

void Run::StepPotentials(int t) {
  LayerState& layer = layers_[t];
  double missing = model_.layers()[t].count;
  for (const Opening& site : layer.sites) missing -= site.value;
  layer.count_dual.Step(missing);
  for (size_t i = 0; i < layer.in.size(); ++i) {
    layer.in[i].Step(layer.sites[i].value - layers_[model_.previous(t)].next_inflow[i]);
  }
  for (size_t i = 0; i < layer.out.size(); ++i)
    layer.out[i].Step(layer.sites[i].value - layer.outflow[i]);
}

void Run::Average(int iterations) {
  const double share = 1.0 / iterations;
  // How far each side went, in the norm that its steps define.
  std::vector<double> primal(layers_.size());
  std::vector<double> dual(layers_.size());
  EachLayer([&](int t) {
    const LayerState& layer = layers_[t];
    CoreLayer& core = relaxation_.layers[t];
    const auto settle = [&](double& value, const auto& variable, double& distance) {
      const double mean = variable.sum * share;
      distance += (mean - value) * (mean - value) / variable.step;
      value = mean;
    };
    settle(core.count_dual, layer.count_dual, dual[t]);
    for (size_t i = 0; i < core.sites.size(); ++i) {
      settle(core.sites[i].open, layer.sites[i], primal[t]);
      if (layer.sites[i].value == 0 && core.sites[i].open < 0.01) core.sites[i].open = 0;
      if (!layer.in.empty()) settle(core.sites[i].in, layer.in[i], dual[t]);
      if (!layer.out.empty()) settle(core.sites[i].out, layer.out[i], dual[t]);
    }
    for (size_t m = 0; m < core.moves.size(); ++m) {
      settle(core.moves[m].flow, layer.moves[m], primal[t]);
      if (layer.moves[m].value == 0 && core.moves[m].flow < 0.01) core.moves[m].flow = 0;
    }
    const Range chunks = model_.layers()[t].chunks;
    for (int c = chunks.begin; c < chunks.end; ++c) dual[t] += multipliers_->Average(c, iterations);
  });
  double p = 0, d = 0;
  for (int t = 0; t < layers_.size(); ++t) p += primal[t], d += dual[t];
  if (p > 0 && d > 0) {
    const double factor = std::clamp(std::pow(kDualWeight * d / p, 0.25), 0.5, 2.0);
    relaxation_.primal_weight =
        std::clamp(relaxation_.primal_weight * factor, kLeastPrimalWeight, kMostPrimalWeight);
  }
}

}  // namespace

void RunPdhg(const FleetProgram& model, const Limits& limits, int iterations, Team& team,
             Relaxation& relaxation, Pull pull) {
  Run run(model, limits, pull, team, relaxation);
  run.Prime();
  const int unaveraged = iterations / 2;
  run.Iterate(unaveraged);
  run.Forget();
  run.Iterate(iterations - unaveraged);
  run.Average(iterations - unaveraged);
}

}  // namespace relocus::k_median
