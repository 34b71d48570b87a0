// Every vector kernel on this processor's best instruction set, against Highway's scalar target.
// The data fit the cache, as they do in a search.
#include "solvers/engines/facility_location/kernels.h"

#include <hwy/targets.h>

#include <cmath>
#include <cstdio>
#include <numeric>
#include <random>

#include "absl/functional/function_ref.h"
#include "solvers/engines/k_median/fleet/move_kernels.h"
#include "solvers/engines/k_median/kernels.h"
#include "solvers/space/coordinate_kernel.h"
#include "tests/bench/timing.h"

namespace relocus::bench {
namespace {

class Bench {
 public:
  void Compare(const char* name, absl::FunctionRef<void()> kernel) {
    const auto time_on = [&](int64_t target) {
      hwy::SetSupportedTargetsForTest(target);
      kernel();
      return Seconds([&] {
        for (int i = 0; i < 100; ++i) kernel();
      });
    };
    std::vector<double> ratios(51);
    for (double& ratio : ratios) ratio = time_on(targets_.back()) / time_on(targets_.front());
    std::printf("| %s | %.1f |\n", name, Median(ratios));
    logs_.push_back(std::log(Median(ratios)));
  }

  void Start() const {
    std::printf("\n## Vector kernels: %s against %s\n\n| Kernel | Times faster |\n| --- | --- |\n",
                hwy::TargetName(targets_.front()), hwy::TargetName(targets_.back()));
  }

  void End() const {
    std::printf("| Geometric mean | %.1f |\n",
                std::exp(std::reduce(logs_.begin(), logs_.end()) / logs_.size()));
  }

  template <typename Values>
  void Fill(Values& values, double low = 0, double high = 1) {
    for (auto& value : values) value = low + (high - low) * (random_() % 4096) / 4096;
  }

 private:
  const std::vector<int64_t> targets_ = hwy::SupportedAndGeneratedTargets();  // Best first.
  std::minstd_rand random_;
  std::vector<double> logs_;
};

void Coordinates(Bench& bench) {
  std::vector<double> coordinates(3 * 144);
  bench.Fill(coordinates, 0.57, 0.58);
  std::vector<Point> points(144);
  std::iota(points.begin(), points.end(), 0);
  std::vector<double> table(128 * 16);
  const Points all = points;
  for (const bool on_earth : {false, true}) {
    const Geometry geometry{coordinates.data(), on_earth ? 3U : 2U, {}, {}, on_earth};
    bench.Compare(on_earth ? "Distances on the Earth" : "Distances in a plane",
                  [&] { CoordinateTable(geometry, all.first(128), all.last(16), table.data()); });
  }
}

void KMedianTables(Bench& bench) {
  constexpr int kSites = 64;
  std::vector<double> table(kSites * k_median::kLanes);
  std::vector<double> labels(500);
  std::vector<float> costs(500);
  std::vector<int> sites(kSites);
  std::vector<k_median::Lanes> rows(kSites);
  k_median::Weighting weighting{};
  k_median::Lanes multipliers;
  k_median::TwoNearest nearest{};
  bench.Fill(table);
  bench.Fill(costs);
  bench.Fill(weighting.weight.at, 1, 2);
  bench.Fill(multipliers.at, 0, 0.1);
  bench.Compare("K-median: nearest sites", [&] { UpdateNearest(table.data(), sites, nearest); });
  bench.Compare("K-median: cheap rows", [&] {
    KeepCheapRows(table.data(), kSites, weighting, multipliers, 9, rows.data(), sites.data());
  });
  bench.Compare("K-median: savings",
                [&] { TableSavings(table.data(), kSites, weighting, multipliers, labels.data()); });
  bench.Compare("K-median: changes of savings",
                [&] { SavingChanges(rows, multipliers, rows[0], costs.data()); });
  std::vector<k_median::LanesOf<double>> reached(kSites / k_median::kLanes);
  std::vector<k_median::LanesOf<double>> limits(reached.size());
  std::vector<int> blocks(reached.size());
  std::iota(blocks.begin(), blocks.end(), 0);
  bench.Compare("K-median: paths",
                [&] { RelaxBlocks(1, rows.data(), blocks, reached.data(), limits.data()); });
}

void KMedianMultipliers(Bench& bench) {
  k_median::Tile tile{.sites = std::vector<int>(40), .starts = {0}};
  std::vector<k_median::MultiplierBlock> start(32);
  for (k_median::MultiplierBlock& block : start) {
    for (int r = 0; r < 12; ++r) {
      tile.row_sites.push_back(tile.rows.size() * 7 % 40);
      bench.Fill(tile.rows.emplace_back().at);
    }
    tile.starts.push_back(tile.rows.size());
    bench.Fill(block.multiplier.at, 0.2, 0.6);
    bench.Fill(block.step.at, 0.01, 0.05);
    bench.Fill(block.limit.at, 0.7, 1);
  }
  std::vector<float> open(40);
  std::vector<float> savings(40);
  for (int i = 0; i < 40; i += 3) open[i] = 0.5;
  std::vector<k_median::MultiplierBlock> blocks = start;
  k_median::TileScratch scratch;
  bench.Compare("K-median: multipliers", [&] {
    StepMultipliers(tile, open.data(), blocks.data(), savings.data(), scratch);
  });
  bench.Compare("K-median: step sizes", [&] {
    SizeSteps(tile, open.data(), (blocks = start).data(), savings.data(), scratch);
  });
}

void Groups(Bench& bench) {
  constexpr int kCells = 32;
  std::vector<facility_location::Cell> cells(kCells + 1);
  std::vector<facility_location::BlockState> blocks(kCells);
  std::vector<facility_location::Lanes> costs(kCells);
  std::vector<facility_location::Lanes> contributions(kCells);
  std::vector<facility_location::Lanes> steps(kCells);
  std::vector<int> own(kCells);
  std::vector<int> contenders(kCells);
  std::vector<int> earlier(kCells);
  for (int c = 0; c < kCells; ++c) {
    facility_location::Cell& cell = cells[own[c] = c + 1];
    cell.block = cell.after = cell.before = earlier[c] = c;
    for (facility_location::Lanes* lanes :
         {&cell.cost, &cell.contribution, &cell.contribution_start, &costs[c],
          &blocks[c].multiplier, &blocks[c].link, &blocks[c].switch_dual_step})
      bench.Fill(lanes->at);
    for (facility_location::Lanes* lanes : {&blocks[c].limit, &blocks[c].scale})
      bench.Fill(lanes->at, 1, 2);
  }
  const std::span<facility_location::Cell> core = std::span(cells).subspan(1);
  bench.Compare("Groups: shares", [&] {
    StepShares({cells.data()}, own, blocks[0], {0.5}, steps.data(), contenders.data());
  });
  bench.Compare("Groups: contributions", [&] {
    const float sum =
        ProposeContributions(core, blocks.data(), 0.7, contributions.data(), steps.data());
    ProjectContributions(contributions, steps.data(), 0.9F * sum, 0);
  });
  bench.Compare("Groups: switch duals", [&] {
    SettleCells({cells.data()}, core, blocks.data(), contributions.data(), {0.5});
  });
  bench.Compare("Groups: implied contributions", [&] {
    ImplyContributions(blocks, costs.data(), contributions.data());
    SumLanes(contributions);
  });
  std::vector<double> given(kCells * facility_location::kLanes);
  std::vector<double> labels = given;
  std::vector<double> best = given;
  bench.Fill(given);
  bench.Compare("Groups: paths", [&] {
    ExtendPaths({earlier, given.data(), given.data()}, costs.data(), contributions.data(),
                given.data(), labels.data(), best.data());
  });
}

}  // namespace
}  // namespace relocus::bench

int main() {
  relocus::bench::Bench bench;
  bench.Start();
  relocus::bench::Coordinates(bench);
  relocus::bench::KMedianTables(bench);
  relocus::bench::KMedianMultipliers(bench);
  relocus::bench::Groups(bench);
  bench.End();
}
