#include "solvers/engines/k_median/model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/math/safe_sum.h"
#include "solvers/model/blame.h"
#include "solvers/model/problem.h"
#include "solvers/space/pairing.h"

namespace relocus::k_median {
namespace {

// `forbidden` is 2^80 after scaling: sums of it still fit a float, and so do costs 1e60 times less.
constexpr int kForbiddenExponent = 80;
constexpr int64_t kTileBytes = int64_t{1} << 30;
// The roundings in one cost: of its demand, its hinges and its scale.
constexpr int kRoundingsPerCost = 64;
// More than floats that are too small for full precision can add up to.
constexpr double kUnderflow = 1e-30;

bool Whole(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) { return value == std::floor(value); });
}

}  // namespace

Model::Model(const ClientIndex& index, Costing costing, Team& team)
    : instance_(index.instance()),
      fleet_(FleetOf(instance_.problem).value()),
      index_(index),
      costing_(std::move(costing)),
      rules_{index.distances(), team.stop(), fleet_, std::ldexp(1.0, kForbiddenExponent)},
      unserved_cost_(UnservedCost(instance_.problem)),
      all_moves_legal_(distances().traits().connected &&
                       fleet_.Allows(distances().traits().longest)),
      weightings_(block_count()),
      ceilings_(block_count()),
      nearest_sites_(block_count()) {
  costing_.shapes.resize(instance_.steps.size());
  static constexpr double kFree = 0;
  if (costing_.free_moves) fleet_.movement_weights = {&kFree, 1};
  unavoidable_ = costing_.constant;
  roundings_ =
      kRoundingsPerCost + 1.0 * kLanes * block_count() + (k() + 1.0) * (instance_.steps.size() + 1);
  for (const std::vector<double>& weights : RankWeightsOf(instance_.problem))
    roundings_ += weights.size();
  // In a cycle of one step the facilities can stay, which only a table may charge for.
  const bool moves = instance_.steps.size() > 1 || !fleet_.initial_points.empty() ||
                     (fleet_.cyclic && distances().traits().triangle_slack == kInfinity);
  linked_ = moves && (std::ranges::max(fleet_.movement_weights) > 0 || !all_moves_legal_);
  AddLayers();
  SetScale();
  if (linked_) LinkLayers();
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

void Model::AddLayers() {
  if (linked_ && !fleet_.initial_points.empty())
    layers_.push_back({.sites = fleet_.initial_points, .count = k()});
  for (int t = 0; t < instance_.steps.size(); ++t) {
    stop().Check();
    Layer layer{
        t,  instance_.steps[t].sites(), fleet_.on_duty(t),  {},
        {}, index_.BlocksOf(t),         index_.ChunksOf(t), instance_.steps[t].pairs != nullptr};
    if (t > 0 && std::ranges::equal(layer.sites, layers_.back().sites)) {
      layer.sites = layers_.back().sites;
      layer.existing = layers_.back().existing;
    } else {
      layer.existing = FindSites(layer.sites, fleet_.existing_points);
    }
    layer.sorted_existing = layer.existing;
    std::ranges::sort(layer.sorted_existing);
    layers_.push_back(std::move(layer));
  }
}

void Model::SetScale() {
  const SpaceTraits& space = distances().traits();
  double dearest = 1e-200;  // No feasible plan costs more.
  if (linked_) {
    dearest += std::ranges::max(fleet_.movement_weights) * space.longest * k() * layer_count();
    integral_ = space.integral && Whole(fleet_.movement_weights);
  }
  if (has_site_costs()) dearest += k() * std::ranges::max(costing_.site_costs);
  integral_ = integral_ && !has_site_costs() && costing_.factors.empty() && costing_.constant == 0;
  const double unserved = unserved_cost_ < kInfinity ? unserved_cost_ : 0;
  integral_ = integral_ && Whole({&unserved, 1});
  for (int t = 0; t < instance_.steps.size(); ++t) {
    stop().Check();
    const Step& step = instance_.steps[t];
    const SpaceTraits traits = TraitsOf(distances(), step);
    const double longest = std::max(shape(t).steepest() * traits.longest, unserved);
    for (int j = 0; j < step.clients.size(); ++j) dearest += Demand(t, j) * longest;
    integral_ = integral_ && shape(t).plain() && traits.integral && Whole(step.demands);
    connected_ = connected_ && traits.connected && fleet_.on_duty(t) > 0;
  }
  scale_ = std::ldexp(1.0, kForbiddenExponent - 3 - std::ilogb(dearest));
}

void Model::LinkLayers() {
  std::vector<double> weights;
  for (const double weight : fleet_.movement_weights) weights.push_back(weight * scale_);
  const auto table = [&](Points rows, Points columns, MoveTable::Direction direction) {
    return std::make_shared<MoveTable>(rules_, std::vector(rows.begin(), rows.end()),
                                       std::vector(columns.begin(), columns.end()), weights,
                                       direction);
  };
  const auto same = [&](int t) { return layers_[t].sites.data() == layers_[next(t)].sites.data(); };
  for (int t = 0; t < link_count(); ++t) {
    stop().Check();
    Layer& layer = layers_[t];
    Layer& after = layers_[next(t)];
    if (t > 0 && same(t - 1) && same(t)) {
      layer.to_next = layers_[t - 1].to_next;
      after.to_previous = layer.to_previous;
      continue;
    }
    layer.to_next = table(layer.sites, after.sites, MoveTable::kForward);
    after.to_previous = same(t) && distances().traits().symmetric
                            ? layer.to_next
                            : table(after.sites, layer.sites, MoveTable::kBackward);
  }
}

std::unique_ptr<MoveTable> Model::MovesBetween(int t, std::span<const int> from,
                                               std::span<const int> to) const {
  std::vector<Point> rows;
  std::vector<Point> columns;
  std::vector<double> weights;
  for (const int site : from) {
    rows.push_back(layers_[t].sites[site]);
    if (weights.empty() || fleet_.movement_weights.size() > 1) {
      weights.push_back(fleet_.movement_weight(site) * scale_);
    }
  }
  for (const int site : to) columns.push_back(layers_[next(t)].sites[site]);
  return std::make_unique<MoveTable>(rules_, std::move(rows), std::move(columns),
                                     std::move(weights), MoveTable::kForward);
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
      const double weight = lane < block.size ? Demand(run.step, block.clients[lane]) * scale_ : 0;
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
  if (stranded.count() > 0) unreachable_ = stranded.Have("no way to any site");
}

double Model::ObjectiveBound(double bound) const {
  const double objective =
      SafeSum(std::max(bound - kUnderflow, 0.0) / scale_ + unavoidable_, roundings_).Lower();
  return integral_ ? std::ceil(objective) : objective;
}

double Model::BoundNeededFor(double objective) const {
  if (integral_) objective = std::ceil(objective) - 1 + 1e-6;
  return (SafeSum(objective, 2 * roundings_).Upper() - unavoidable_) * scale_ + 2 * kUnderflow;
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
