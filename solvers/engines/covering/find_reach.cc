#include "solvers/engines/covering/find_reach.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <numeric>
#include <utility>

#include "solvers/engines/covering/kernels.h"
#include "solvers/engines/k_median/k_median.h"

namespace relocus::covering {
namespace {

using k_median::ClientIndex;
using k_median::kLanes;

// They take 16 bytes each while they are joined.
constexpr int64_t kMostRuns = 100'000'000;

struct SiteRun {
  int site = 0;
  uint16_t begin = 0;  // Groups of the chunk.
  uint16_t end = 0;
};

struct ChunkReach {
  std::vector<SiteRun> runs;  // Those of one site rise.
  std::vector<double> demands;
  std::vector<int> beyond;
};

// Gives each client of a chunk a row of bits, one for each site that reaches any of them, and sorts
// the rows as the reflected Gray code does. That brings equal rows together, and like ones close.
class alignas(64) ChunkReader {
 public:
  ChunkReader(const ClientIndex& index, double radius, std::span<const int> numbers)
      : index_(index), radius_(radius), numbers_(numbers), bit_of_(numbers.size(), kNone) {}

  ChunkReach Read(int chunk) {
    const k_median::Chunk& blocks = index_.chunks()[chunk];
    const Step& step = index_.instance().steps[blocks.step];
    Scan(chunk, numbers_.first(step.sites().size()));
    FillRows(blocks.end - blocks.begin);
    std::vector<int> order;
    for (int b = blocks.begin; b < blocks.end; ++b) {
      for (int lane = 0; lane < index_.blocks()[b].size; ++lane)
        order.push_back((b - blocks.begin) * kLanes + lane);
    }
    std::ranges::stable_sort(order, [&](int a, int b) { return ComesBefore(Row(a), Row(b)); });

    ChunkReach found;
    const std::vector<uint64_t> none(words_);
    std::span<const uint64_t> last = none;
    for (const int row : order) {
      const int client = index_.blocks()[blocks.begin + row / kLanes].clients[row % kLanes];
      if (!std::ranges::equal(last, Row(row))) {
        Change(last, Row(row), found);
        last = Row(row);
        found.demands.push_back(0);
      }
      if (found.demands.empty()) {
        found.beyond.push_back(client);
      } else {
        found.demands.back() += step.demand(client);
      }
    }
    Change(last, none, found);
    found.runs.shrink_to_fit();
    for (const int site : sites_) bit_of_[site] = kNone;
    return found;
  }

 private:
  // The clients of a block that a site reaches.
  struct Hit {
    int block;
    int bit;
    uint32_t lanes;
  };

  void Scan(int chunk, std::span<const int> all) {
    sites_.clear();
    hits_.clear();
    k_median::LanesOf<double> sight;
    std::ranges::fill(sight.at, radius_);
    const int first = index_.chunks()[chunk].begin;
    index_.ScanWithin(
        chunk, all, [&](int /*block*/) { return sight; }, scratch_,
        [&](int block, std::span<const int> near, const double* table) {
          lanes_.resize(near.size());
          LanesWithin(table, radius_, lanes_);
          for (size_t i = 0; i < near.size(); ++i) {
            if (lanes_[i] == 0) continue;
            int& bit = bit_of_[near[i]];
            if (bit == kNone) {
              bit = sites_.size();
              sites_.push_back(near[i]);
            }
            hits_.push_back({block - first, bit, lanes_[i]});
          }
        });
    since_.resize(sites_.size());
  }

  void FillRows(int blocks) {
    words_ = (sites_.size() + 63) / 64;
    rows_.assign(words_ * blocks * kLanes, 0);
    for (const auto [block, bit, lanes] : hits_) {
      uint64_t* const words = &rows_[words_ * block * kLanes + bit / 64];
      for (uint32_t left = lanes; left != 0; left &= left - 1)
        words[words_ * std::countr_zero(left)] |= uint64_t{1} << (bit % 64);
    }
  }

  std::span<const uint64_t> Row(int row) const { return {rows_.data() + words_ * row, words_}; }

  // At the first bit that differs, 0 comes first if an even number of bits are set before it.
  static bool ComesBefore(std::span<const uint64_t> a, std::span<const uint64_t> b) {
    uint64_t common = 0;
    for (size_t w = 0; w < a.size(); ++w) {
      const uint64_t differ = a[w] ^ b[w];
      if (differ != 0) return __builtin_parityll(common ^ (a[w] & (differ ^ (differ - 1)))) == 0;
      common ^= a[w];
    }
    return false;
  }

  // Begins and ends the runs that the next group does.
  void Change(std::span<const uint64_t> from, std::span<const uint64_t> to, ChunkReach& found) {
    const uint16_t group = found.demands.size();
    for (size_t w = 0; w < words_; ++w) {
      for (uint64_t ends = from[w] & ~to[w]; ends != 0; ends &= ends - 1) {
        const int bit = 64 * w + std::countr_zero(ends);
        found.runs.push_back({sites_[bit], since_[bit], group});
      }
      for (uint64_t begins = to[w] & ~from[w]; begins != 0; begins &= begins - 1)
        since_[64 * w + std::countr_zero(begins)] = group;
    }
  }

  const ClientIndex& index_;
  const double radius_;
  const std::span<const int> numbers_;
  k_median::ScanScratch scratch_;
  std::vector<uint32_t> lanes_;
  std::vector<int> bit_of_;      // By site. All kNone between chunks.
  std::vector<int> sites_;       // By bit.
  std::vector<uint16_t> since_;  // By bit: where its run began.
  std::vector<Hit> hits_;
  size_t words_ = 0;
  std::vector<uint64_t> rows_;
};

StepReach Join(const Step& step, std::span<ChunkReach> chunks, Stop& stop) {
  // Calls visit(site, run, whether it goes on from the site's last run) in rising order.
  const auto for_each_run = [&](const auto& visit) {
    std::vector<int> ends(step.sites().size(), kNone);
    int first = 0;
    for (const ChunkReach& chunk : chunks) {
      stop.Check();
      for (const auto [site, begin, end] : chunk.runs)
        visit(site, Run{first + begin, first + end},
              std::exchange(ends[site], first + end) == first + begin);
      first += chunk.demands.size();
    }
  };
  std::vector<int64_t> starts(step.sites().size() + 1);
  for_each_run([&](int site, Run /*run*/, bool goes_on) { starts[site + 1] += goes_on ? 0 : 1; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Run> runs(starts.back());
  std::vector<int64_t> next = starts;
  for_each_run([&](int site, Run run, bool goes_on) {
    if (!goes_on) runs[next[site]++].begin = run.begin;
    runs[next[site] - 1].end = run.end;
  });
  StepReach joined{.client_count = static_cast<int>(step.clients.size()),
                   .whole = k_median::Whole(step.demands)};
  for (ChunkReach& chunk : chunks) {
    joined.demands.insert(joined.demands.end(), chunk.demands.begin(), chunk.demands.end());
    joined.beyond.insert(joined.beyond.end(), chunk.beyond.begin(), chunk.beyond.end());
    chunk = {};
  }
  for (const int client : joined.beyond) joined.demand_beyond += step.demand(client);
  joined.reach = Reach(joined.demands.size(), std::move(starts), std::move(runs));
  return joined;
}

}  // namespace

std::vector<StepReach> FindReach(const Instance& instance, const Distances& distances,
                                 double radius, Team& team) {
  const ClientIndex index(instance, distances, team);
  size_t most_sites = 0;
  for (const Step& step : instance.steps) most_sites = std::max(most_sites, step.sites().size());
  const std::vector<int> numbers = Numbers(most_sites);
  std::vector<ChunkReader> readers(team.size(), ChunkReader(index, radius, numbers));
  std::vector<ChunkReach> chunks(index.chunks().size());
  std::atomic<int64_t> runs = 0;
  team.ForEach(chunks.size(), [&](int chunk, int member) {
    chunks[chunk] = readers[member].Read(chunk);
    if ((runs += chunks[chunk].runs.size()) > kMostRuns) throw OutOfRoom();
  });
  std::vector<StepReach> steps(instance.steps.size());
  team.ForEach(steps.size(), [&](int t, int /*member*/) {
    const k_median::Range own = index.ChunksOf(t);
    steps[t] =
        Join(instance.steps[t], std::span(chunks).subspan(own.begin, own.size()), team.stop());
  });
  return steps;
}

}  // namespace relocus::covering
