#include "solvers/engines/k_median/client_index.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/space/bisection.h"
#include "solvers/space/pair_order.h"

namespace relocus::k_median {
namespace {

// Sites per table, so that a table stays in the cache.
constexpr size_t kSlice = 1024;
// Covers the last digits of the distances in a triangle inequality.
constexpr double kWidening = 1 + 1e-9;
// Among fewer sites, a look-up of all costs no more than choosing some.
constexpr size_t kLeastStoredSites = 100;

std::vector<Point> PointsOf(const Step& step, std::span<const int> clients) {
  std::vector<Point> points(clients.size());
  for (size_t j = 0; j < clients.size(); ++j) points[j] = step.clients[clients[j]];
  return points;
}

int Farthest(std::span<const int> clients, const std::vector<double>& lengths) {
  return clients[std::ranges::max_element(lengths) - lengths.begin()];
}

double SecondSmallest(std::span<const double> values) {
  double first = kInfinity;
  double second = kInfinity;
  for (const double value : values) {
    if (value >= second) continue;
    second = std::max(first, value);
    first = std::min(first, value);
  }
  return second;
}

}  // namespace

void Shortlist::KeepWithin(double reach, std::span<const double> lengths, const Shortlist& from) {
  positions.resize(lengths.size());
  sites.resize(lengths.size());
  size_t size = 0;
  for (size_t i = 0; i < lengths.size(); ++i) {
    positions[size] = from.positions[i];
    sites[size] = from.sites[i];
    size += lengths[i] <= reach ? 1 : 0;
  }
  positions.resize(size);
  sites.resize(size);
}

ClientIndex::ClientIndex(const Instance& instance, const Distances& distances, Team& team)
    : instance_(instance), distances_(distances), stop_(team.stop()) {
  first_block_.push_back(0);
  for (const Step& step : instance.steps) {
    first_block_.push_back(first_block_.back() + (step.clients.size() + kLanes - 1) / kLanes);
  }
  blocks_.resize(first_block_.back());
  chunk_blocks_ = std::clamp(first_block_.back() / 8, 8, 32);
  for (int t = 0; t < instance.steps.size(); ++t) {
    first_chunk_.push_back(chunks_.size());
    for (int b = first_block_[t]; b < first_block_[t + 1]; b += chunk_blocks_) {
      chunks_.push_back({t, b, std::min(b + chunk_blocks_, first_block_[t + 1])});
    }
  }
  first_chunk_.push_back(chunks_.size());

  team.ForEach(instance.steps.size(), [&](int t, int /*member*/) {
    std::vector<int> clients(instance.steps[t].clients.size());
    std::iota(clients.begin(), clients.end(), 0);
    const Step* const step = &instance.steps[t];
    const auto lengths_from = [&](int client, std::span<const int> others,
                                  std::vector<double>& lengths) {
      LengthsFrom(*step, client, others, lengths);
    };
    step->pairs ? SortByPairs({&step, 1}, clients, stop_)
                : Bisect(clients, kLanes, size_t{kLanes} * chunk_blocks_, lengths_from, stop_);
    for (int c = first_chunk_[t]; c < first_chunk_[t + 1]; ++c) {
      const size_t skipped = (chunks_[c].begin - first_block_[t]) * kLanes;
      const size_t count = std::min<size_t>(chunk_blocks_ * kLanes, clients.size() - skipped);
      FillChunk(chunks_[c], std::span(clients).subspan(skipped, count));
    }
  });
}

bool ClientIndex::Prunes(const Step& step) const {
  const SpaceTraits& traits = distances_.traits();
  return !step.has_table() && traits.triangle_slack < kInfinity &&
         (!traits.stored || step.sites().size() >= kLeastStoredSites);
}

// Where only distances to sites are at hand, a client's nearest site stands in for it.
void ClientIndex::LengthsFrom(const Step& step, int client, std::span<const int> clients,
                              std::vector<double>& lengths) const {
  if (Prunes(step) && !distances_.traits().stored) {
    lengths.resize(clients.size());
    return distances_.Table({&step.clients[client], 1}, PointsOf(step, clients), lengths.data());
  }
  std::vector<int> sites(step.sites().size());
  std::iota(sites.begin(), sites.end(), 0);
  ServiceTable(distances_, step, sites, {&client, 1}, lengths);
  const int nearest = std::ranges::min_element(lengths) - lengths.begin();
  ServiceTable(distances_, step, {&nearest, 1}, clients, lengths);
}

// On one-way roads the triangle inequality takes the longer of the ways there and back. Where the
// sites' distances are stored, those tell the differences themselves.
void ClientIndex::Offsets(const Step& step, int centre, std::span<const int> clients,
                          std::vector<double>& offsets) const {
  const SpaceTraits& traits = distances_.traits();
  const Points middle(&step.clients[centre], 1);
  if (!traits.stored) {
    LengthsFrom(step, centre, clients, offsets);
    if (traits.symmetric) return;
    std::vector<double> back(clients.size());
    distances_.Table(PointsOf(step, clients), middle, back.data());
    for (size_t j = 0; j < clients.size(); ++j) offsets[j] = std::max(offsets[j], back[j]);
    return;
  }
  std::vector<Point> points = PointsOf(step, clients);
  points.push_back(middle[0]);
  std::vector<double> table(step.sites().size() * points.size());
  distances_.Service(step.sites(), points, table.data());
  offsets.assign(clients.size(), 0);
  for (size_t at = 0; at < table.size(); at += points.size()) {
    const double own = table[at + clients.size()];
    for (size_t j = 0; j < clients.size(); ++j) {
      if (table[at + j] != own) offsets[j] = std::max(offsets[j], std::abs(table[at + j] - own));
    }
  }
}

int ClientIndex::Centre(const Step& step, std::span<const int> clients) const {
  std::vector<double> lengths;
  std::vector<double> worst(clients.size());
  LengthsFrom(step, clients[0], clients, lengths);
  for (int end = 0; end < 2; ++end) {
    LengthsFrom(step, Farthest(clients, lengths), clients, lengths);
    for (size_t j = 0; j < clients.size(); ++j) worst[j] = std::max(worst[j], lengths[j]);
  }
  return clients[std::ranges::min_element(worst) - worst.begin()];
}

void ClientIndex::FillChunk(Chunk& chunk, std::span<const int> clients) {
  stop_.Check();
  const Step& step = instance_.steps[chunk.step];
  if (step.pairs) chunk.ways = BlockWays(*step.pairs, clients);
  if (Prunes(step)) chunk.centre = Centre(step, clients);
  std::vector<double> lengths;
  for (int b = chunk.begin; b < chunk.end; ++b) {
    Block& block = blocks_[b];
    block.size = std::min<size_t>(kLanes, clients.size());
    block.clients.fill(clients[0]);
    std::copy_n(clients.begin(), block.size, block.clients.begin());
    clients = clients.subspan(block.size);
    if (!Prunes(step)) continue;
    block.centre = Centre(step, block.clients);
    std::array<int, kLanes + 1> others;
    *std::ranges::copy(block.clients, others.begin()).out = chunk.centre;
    Offsets(step, block.centre, others, lengths);
    block.to_chunk = lengths[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
      block.offsets[lane] = std::nextafter(static_cast<float>(lengths[lane]), HUGE_VALF);
    }
  }
}

void ClientIndex::Scan(int chunk, std::span<const int> sites, Reach reach, ScanScratch& scratch,
                       Visitor visit) const {
  const Chunk& run = chunks_[chunk];
  const Step& step = instance_.steps[run.step];
  Shortlist& outer = scratch.outer;
  Shortlist& inner = scratch.inner;
  std::vector<double>& table = scratch.table;
  if (step.pairs) {
    run.ways.Locate(sites, outer.positions);
    for (int b = run.begin; b < run.end; ++b) {
      run.ways.Expand(b - run.begin, outer.positions, inner.positions, table);
      if (!inner.positions.empty()) visit(b, inner.positions, table.data());
    }
    return;
  }
  outer.sites.assign(sites.begin(), sites.end());
  outer.positions.resize(sites.size());
  std::iota(outer.positions.begin(), outer.positions.end(), 0);
  const auto narrow = [&](int block, int centre, Shortlist& to) {
    ServiceTable(distances_, step, outer.sites, {&centre, 1}, table);
    to.KeepWithin(reach(block, table) * kWidening, table, outer);
  };
  const bool prunes = Prunes(step);
  if (prunes) narrow(-1, run.centre, outer);
  for (int b = run.begin; b < run.end; ++b) {
    if (prunes) narrow(b, blocks_[b].centre, inner);
    const Shortlist& near = prunes ? inner : outer;
    if (outer.sites.size() > kSlice) stop_.Check();
    for (size_t done = 0; done < near.sites.size(); done += kSlice) {
      const size_t count = std::min(kSlice, near.sites.size() - done);
      ServiceTable(distances_, step, {&near.sites[done], count}, blocks_[b].clients, table);
      visit(b, {&near.positions[done], count}, table.data());
    }
  }
}

void ClientIndex::ScanWithin(int chunk, std::span<const int> sites, Sight sight,
                             ScanScratch& scratch, Visitor visit) const {
  const Chunk& run = chunks_[chunk];
  const double slack = distances_.traits().triangle_slack;
  std::vector<double> reaches(run.end - run.begin, -1);
  const auto reach = [&](int block, std::span<const double> /*distances*/) {
    if (block >= 0) return reaches[block - run.begin];
    double widest = -1;
    for (int b = run.begin; b < run.end; ++b) {
      const LanesOf<double> lengths = sight(b);
      double& own = reaches[b - run.begin];
      for (int lane = 0; lane < kLanes; ++lane) {
        if (lengths[lane] < 0) continue;
        own = std::max(own, lengths[lane] + blocks_[b].offsets[lane] + slack);
      }
      if (own >= 0) widest = std::max(widest, own + blocks_[b].to_chunk + slack);
    }
    return widest;
  };
  Scan(chunk, sites, reach, scratch, visit);
}

void ClientIndex::ScanNearest(int chunk, std::span<const int> sites, ScanScratch& scratch,
                              Visitor visit) const {
  const Chunk& run = chunks_[chunk];
  const double slack = distances_.traits().triangle_slack;
  const auto spread = [&](int b) { return std::ranges::max(blocks_[b].offsets.at) + slack; };
  const auto reach = [&](int block, std::span<const double> distances) {
    double radius = block >= 0 ? spread(block) : 0;
    for (int b = run.begin; b < run.end && block < 0; ++b) {
      radius = std::max(radius, spread(b) + blocks_[b].to_chunk + slack);
    }
    return SecondSmallest(distances) + 2 * radius;
  };
  Scan(chunk, sites, reach, scratch, visit);
}

}  // namespace relocus::k_median
