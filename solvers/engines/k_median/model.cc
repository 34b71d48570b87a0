#include "solvers/engines/k_median/model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/model/blame.h"
#include "solvers/model/problem.h"

namespace relocus::k_median {
namespace {

constexpr int64_t kTileBytes = int64_t{1} << 30;

}  // namespace

Model::Model(const ClientIndex& index, Costing costing, Team& team)
    : FleetProgram(index.instance(), index.distances(), costing.free_moves, team.stop()),
      index_(index),
      costing_(std::move(costing)),

      unserved_cost_(UnservedCost(instance_.problem)),
      weightings_(index.blocks().size()),
      ceilings_(index.blocks().size()),
      nearest_sites_(index.blocks().size()) {
  costing_.shapes.resize(instance_.steps.size());
  end_costs_ = costing_.end_costs;
  for (Layer& layer : layers_) {
    if (layer.step < 0) continue;
    layer.blocks = index_.BlocksOf(layer.step);
    layer.chunks = index_.ChunksOf(layer.step);
    layer.sparse = instance_.steps[layer.step].pairs != nullptr;
  }
  unavoidable_ = costing_.constant;
  roundings_ += 1.0 * kLanes * block_count() + (has_site_costs() ? 2.0 * k() : 0);
  for (const std::vector<double>& weights : RankWeightsOf(instance_.problem))
    roundings_ += weights.size();
  MeasureCosts();
  const std::vector<int> site_at = SitesByPoint();
  std::vector<int> numbers;  // From 0 on, for the sites of any layer.
  for (const Layer& layer : layers_) {
    while (numbers.size() < layer.sites.size()) numbers.push_back(numbers.size());
  }
  std::vector<ScanScratch> scratch(team.size());
  team.ForEach(index_.chunks().size(), [&](int chunk, int member) {
    SetWeightings(chunk, site_at, numbers, scratch[member]);
  });
  FindUnreachable();
}

void Model::MeasureCosts() {
  double dearest = 0;
  for (const std::vector<double>* costs : {&end_costs_.first, &end_costs_.last})
    dearest += costs->empty() ? 0 : k() * std::ranges::max(*costs);
  bool integral = !has_site_costs() && costing_.factors.empty() && costing_.constant == 0;
  const double unserved = unserved_cost_ < kInfinity ? unserved_cost_ : 0;
  integral = integral && Whole({&unserved, 1});
  for (int t = 0; t < instance_.steps.size(); ++t) {
    stop().Check();
    const Step& step = instance_.steps[t];
    const SpaceTraits traits = TraitsOf(distances(), step);
    const double longest = std::max(shape(t).steepest() * traits.longest, unserved);
    for (int j = 0; j < step.clients.size(); ++j) dearest += Demand(t, j) * longest;
    integral = integral && shape(t).plain() && traits.integral && Whole(step.demands);
    connected_ = connected_ && traits.connected && fleet_.on_duty(t) > 0;
  }
  SetScale(dearest, integral);
}

double Model::Demand(int step, int client) const {
  if (shape(step).free()) return 0;
  return instance_.steps[step].demand(client) *
         (costing_.factors.empty() ? 1 : costing_.factors[step][client]);
}

const double* Model::Shaped(int chunk, const double* table, size_t sites,
                            ScanScratch& scratch) const {
  const Shape& own = shape(index_.chunks()[chunk].step);
  if (own.plain()) return table;
  std::vector<double>& costs = scratch.costs;
  if (costs.size() < sites * kLanes) costs.resize(sites * kLanes);
  own.Costs(table, sites * kLanes, costs.data());
  return costs.data();
}

// The sites are the nearest by distance, and the values are their costs per unit of demand.
std::vector<TwoNearest> Model::Nearest(int chunk, std::span<const int> sites,
                                       ScanScratch& scratch) const {
  const Chunk& run = index_.chunks()[chunk];
  TwoNearest none{};
  std::ranges::fill(none.first.at, kInfinity);
  none.second = none.first;
  std::vector<TwoNearest> nearest(run.end - run.begin, none);
  index_.ScanNearest(chunk, sites, scratch,
                     [&](int block, std::span<const int> near, const double* table) {
                       UpdateNearest(table, near, nearest[block - run.begin]);
                     });
  for (TwoNearest& block : nearest) {
    if (shape(run.step).plain()) break;
    for (LanesOf<double>* lengths : {&block.first, &block.second})
      std::copy_n(Shaped(chunk, lengths->at, 1, scratch), kLanes, lengths->at);
  }
  return nearest;
}

// Of the last layer. Empty unless every point is known to be at no distance from itself.
std::vector<int> Model::SitesByPoint() const {
  const Points sites = layers_.back().sites;
  if (distances().traits().triangle_slack == kInfinity || distances().traits().stored) return {};
  std::vector<int> site_at(std::ranges::max(sites) + 1, -1);
  for (int i = 0; i < sites.size(); ++i) site_at[sites[i]] = i;
  return site_at;
}

// Sets only the first site. Clients that all stand on sites need no scan.
std::vector<TwoNearest> Model::NearestOfAll(int chunk, std::span<const int> site_at,
                                            std::span<const int> numbers,
                                            ScanScratch& scratch) const {
  const Chunk& run = index_.chunks()[chunk];
  const Step& step = instance_.steps[run.step];
  const Points all = layers_[LayerOf(run)].sites;
  std::vector<TwoNearest> nearest(run.end - run.begin);
  bool on_sites =
      !step.has_table() && all.data() == layers_.back().sites.data() && shape(run.step).plain();
  for (int b = run.begin; b < run.end && on_sites; ++b) {
    for (int lane = 0; lane < kLanes && on_sites; ++lane) {
      const Point point = step.clients[index_.blocks()[b].clients[lane]];
      on_sites =
          point < site_at.size() && (nearest[b - run.begin].site[lane] = site_at[point]) >= 0;
    }
  }
  return on_sites ? nearest : Nearest(chunk, numbers.first(all.size()), scratch);
}

void Model::SetWeightings(int chunk, std::span<const int> site_at, std::span<const int> numbers,
                          ScanScratch& scratch) {
  const Chunk& run = index_.chunks()[chunk];
  const Layer& layer = layers_[LayerOf(run)];
  const std::vector<TwoNearest> nearest = NearestOfAll(chunk, site_at, numbers, scratch);
  const std::vector<TwoNearest> existing = Nearest(chunk, layer.sorted_existing, scratch);
  for (int b = run.begin; b < run.end; ++b) {
    const Block& block = index_.blocks()[b];
    for (int lane = 0; lane < kLanes; ++lane) {
      weightings_[b].nearest[lane] = std::min(nearest[b - run.begin].first[lane], unserved_cost_);
      const double weight = lane < block.size ? Demand(run.step, block.clients[lane]) * scale() : 0;
      const double fallback = std::min(existing[b - run.begin].first[lane], unserved_cost_);
      weightings_[b].weight[lane] = weight;
      nearest_sites_[b][lane] = nearest[b - run.begin].site[lane];
      if (lane >= block.size || (weight == 0 && connected_)) {
        ceilings_[b][lane] = 0;
      } else if (fallback == kInfinity) {
        ceilings_[b][lane] = forbidden();
      } else {
        ceilings_[b][lane] = (fallback - weightings_[b].nearest[lane]) * weight * kRoundDown;
      }
    }
  }
}

void Model::FindUnreachable() {
  Blame stranded(instance_);
  Blame unattended(instance_);
  for (const Chunk& chunk : index_.chunks()) {
    double sum = 0;
    for (int b = chunk.begin; b < chunk.end; ++b) {
      const Block& block = index_.blocks()[b];
      for (int lane = 0; lane < block.size; ++lane) {
        const int client = block.clients[lane];
        if (weightings_[b].nearest[lane] == kInfinity) {
          stranded.Add(chunk.step, client);
          continue;
        }
        if (fleet_.on_duty(chunk.step) == 0 && !Feasible(ceilings_[b][lane]))
          unattended.Add(chunk.step, client);
        sum += Demand(chunk.step, client) * weightings_[b].nearest[lane];
      }
    }
    unavoidable_ += sum;
  }
  if (unattended.count() > 0) unreachable_ = unattended.Say("nobody is on duty to serve ");
  if (stranded.count() > 0) unreachable_ = stranded.Have(NoWay(instance_, "any site"));
}

void Model::Serve(int chunk, std::span<const int> sites, std::span<Served> served,
                  ScanScratch& scratch) const {
  const Chunk& run = index_.chunks()[chunk];
  const std::vector<TwoNearest> nearest = Nearest(chunk, sites, scratch);
  for (int b = run.begin; b < run.end; ++b) {
    const TwoNearest& found = nearest[b - run.begin];
    for (int lane = 0; lane < kLanes; ++lane) {
      const auto cost = [&](double distance) -> float {
        if (distance >= unserved_cost_) return ceilings_[b][lane];
        return (distance - weightings_[b].nearest[lane]) * weightings_[b].weight[lane] * kRoundDown;
      };
      served[b].site[lane] = sites.empty() || found.first[lane] > unserved_cost_
                                 ? kNone
                                 : sites[static_cast<int>(found.site[lane])];
      served[b].first[lane] = cost(found.first[lane]);
      served[b].second[lane] = cost(found.second[lane]);
    }
  }
}

LanesOf<double> Model::Sight(int chunk, int block, const Lanes& radius) const {
  const Shape& own = shape(index_.chunks()[chunk].step);
  const auto& [weight, nearest] = weightings_[block];
  LanesOf<double> sight;
  for (int lane = 0; lane < kLanes; ++lane) {
    const double beyond = weight[lane] > 0 ? radius[lane] / weight[lane] * (1 + 1e-6) : kInfinity;
    sight[lane] = radius[lane] > 0 ? own.Reach(nearest[lane] + beyond) : -1;
  }
  return sight;
}

Tile Model::BuildTile(int chunk, std::span<const int> sites, std::span<const Lanes> radii,
                      std::atomic<int64_t>& room, ScanScratch& scratch) const {
  const Chunk& run = index_.chunks()[chunk];
  std::vector<Lanes>& rows = scratch.rows;
  std::vector<int> kept;
  std::vector<int>& local = scratch.local;
  if (local.size() < sites.size()) local.resize(sites.size(), kNone);
  Tile tile{.starts = std::vector<int>(run.end - run.begin + 1)};
  index_.ScanWithin(
      chunk, sites, [&](int block) { return Sight(chunk, block, radii[block]); }, scratch,
      [&](int block, std::span<const int> near, const double* table) {
        const size_t size = tile.row_sites.size();
        if (size * sizeof(Lanes) > kTileBytes / 4) throw OutOfRoom();
        if (rows.size() < size + near.size()) rows.resize(2 * size + near.size());
        kept.resize(near.size());
        kept.resize(KeepCheapRows(Shaped(chunk, table, near.size(), scratch), near.size(),
                                  weightings_[block], radii[block], forbidden(), &rows[size],
                                  kept.data()));
        for (const int i : kept) {
          if (local[near[i]] < 0) {
            local[near[i]] = tile.sites.size();
            tile.sites.push_back(near[i]);
          }
          tile.row_sites.push_back(local[near[i]]);
        }
        tile.starts[block - run.begin + 1] += kept.size();
      });
  for (const int site : tile.sites) local[site] = kNone;
  std::partial_sum(tile.starts.begin(), tile.starts.end(), tile.starts.begin());
  if ((room -= tile.row_sites.size() * sizeof(Lanes)) < 0) throw OutOfRoom();
  tile.rows.assign(rows.begin(), rows.begin() + tile.row_sites.size());
  return tile;
}

std::vector<Tile> Model::BuildTiles(const SiteLists& sites, std::span<const Lanes> radii,
                                    Team& team) const {
  std::atomic<int64_t> room = kTileBytes;
  std::vector<Tile> tiles(index_.chunks().size());
  std::vector<ScanScratch> scratch(team.size());
  team.ForEach(tiles.size(), [&](int chunk, int member) {
    tiles[chunk] =
        BuildTile(chunk, sites[LayerOf(index_.chunks()[chunk])], radii, room, scratch[member]);
  });
  return tiles;
}

}  // namespace relocus::k_median
