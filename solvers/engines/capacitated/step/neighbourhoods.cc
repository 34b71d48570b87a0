#include "solvers/engines/capacitated/step/neighbourhoods.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "solvers/base/uniform.h"
#include "solvers/engines/capacitated/step/near_clients.h"

namespace relocus::capacitated {
namespace {

constexpr int kLeastFacilities = 3;
constexpr size_t kMostClientsEach = 10'000;
constexpr int kPartsPerThread = 3;
constexpr size_t kSampledClients = 5;
// A part's sites: so many for each facility, and some more.
constexpr int kSitesPerFacility = 6;
constexpr size_t kKeptTrades = 8;  // Each way.
constexpr int kMoreSites = 20;
constexpr double kMostPairs = 1e6;
// The rounds and nodes that a part's tree gets at first.
constexpr double kAdvances = 25;
constexpr int64_t kPartBytes = 16 << 20;
constexpr double kPartGap = 1e-4;
constexpr double kDistanceNoise = 0.3;  // Varies the shape of the parts.
// After a sweep without a gain, this share of the parts tries another number of facilities.
constexpr double kTrading = 0.4;
// How much the parts grow in such a sweep, and their effort as a share of that.
constexpr double kGrowth = 0.1;
constexpr double kEffortGrowth = 0.1;

}  // namespace

bool Neighbourhoods::Suits(const Layout& layout) {
  return layout.feasible() && layout.sites.size() >= 2 * kLeastFacilities &&
         layout.pieces.size() <= kMostClientsEach * layout.sites.size();
}

std::vector<int> Neighbourhoods::Adjacent(const Layout& layout, int seed, size_t count) {
  std::vector<int> sample;
  while (sample.size() < kSampledClients && !clusters_[seed].clients.empty())
    sample.push_back(AnyOf(clusters_[seed].clients, random_));
  std::vector<double> costs;
  model_.table->Between(layout.sites, sample, costs);
  std::vector<std::pair<double, int>> ranked;
  for (int f = 0; f < layout.sites.size(); ++f) {
    double least = kInfinity;
    for (size_t c = 0; c < sample.size(); ++c) {
      const double demand = model_.table->demand(sample[c]);
      if (demand > 0) least = std::min(least, costs[f * sample.size() + c] / demand);
    }
    const double draw = Uniform(random_);
    ranked.emplace_back(f == seed           ? -1
                        : least < kInfinity ? least * (1 + kDistanceNoise * draw)
                                            : 1e100 * (1 + draw),
                        f);
  }
  std::ranges::partial_sort(ranked, ranked.begin() + count);
  std::vector<int> facilities;
  facilities.reserve(count);
  for (size_t f = 0; f < count; ++f) facilities.push_back(ranked[f].second);
  std::ranges::sort(facilities);
  return facilities;
}

// Those of its facilities, and then those that would save its clients most.
std::vector<int> Neighbourhoods::ChooseSites(const Layout& layout, const Node& root,
                                             Part& part) const {
  std::mt19937_64 random(part.seed);
  const size_t wanted = kSitesPerFacility * part.facilities.size() + kMoreSites;
  std::vector<int> near;
  for (int i = 0; i < model_.site_count(); ++i) {
    if (model_.site_count() <= 2 * wanted || root.duals->openings[i] > 0.01) near.push_back(i);
  }
  for (size_t c = 0; c < std::min(part.clients.size(), wanted); ++c) {
    const int client =
        part.clients.size() <= wanted ? part.clients[c] : AnyOf(part.clients, random);
    const std::vector<int>& sites = model_.table->NearSites(client);
    near.insert(near.end(), sites.begin(), sites.begin() + std::min<size_t>(sites.size(), 3));
  }
  for (const int f : part.facilities) {
    const std::vector<int> sites = NearbySites(model_, clusters_[f]);
    near.insert(near.end(), sites.begin(), sites.end());
  }
  near = k_median::Distinct(std::move(near));
  const std::vector<int> taken = k_median::Distinct(layout.sites);
  std::erase_if(near, [&](int site) {
    return root.choices[site] == Choice::kClosed || std::ranges::binary_search(taken, site);
  });
  std::vector<std::pair<double, int>> ranked;
  std::vector<double> costs;
  Knapsack knapsack;
  for (const int site : near) {
    stop_.Check();
    model_.table->Between({&site, 1}, part.clients, costs);
    knapsack.Clear();
    for (size_t c = 0; c < costs.size(); ++c) {
      const double profit = root.duals->multipliers[part.clients[c]] - costs[c];
      if (profit > 0)
        knapsack.Add(c, part.parts[c] * profit, part.parts[c] * model_.sizes[part.clients[c]]);
    }
    const double saving = knapsack.Relax(0, model_.rooms[site].most, {});
    if (saving > 0)
      ranked.emplace_back(model_.opening[site] - saving * (1 + 0.1 * Uniform(random)), site);
  }
  part.work += knapsack.work() + near.size() * (100 + 3 * part.clients.size());
  std::ranges::sort(ranked);
  ranked.resize(std::min(ranked.size(), wanted));
  std::vector<int> sites;
  sites.reserve(part.facilities.size() + ranked.size());
  for (const int f : part.facilities) sites.push_back(layout.sites[f]);
  for (const auto& [cost, site] : ranked) sites.push_back(site);
  return sites;
}

void Neighbourhoods::Solve(const Layout& layout, const Node& root, Part& part) const {
  std::vector<int> own_sites;
  own_sites.reserve(part.facilities.size());
  for (const int f : part.facilities) own_sites.push_back(layout.sites[f]);
  std::vector<double> costs;
  const auto inside = [&](const Arc& piece) {
    if (piece.facility != kNone) return part.Has(piece.facility);
    model_.table->Between(own_sites, {&piece.client, 1}, costs);
    return std::ranges::min(costs) < 1.5 * piece.cost;
  };
  Layout start;
  for (int p = 0; p < layout.pieces.size(); ++p) {
    const Arc& piece = layout.pieces[p];
    if (!inside(piece)) continue;
    part.pieces.push_back(p);
    if (part.clients.empty() || part.clients.back() != piece.client) {
      part.clients.push_back(piece.client);
      part.parts.push_back(0);
    }
    part.parts.back() += piece.part;
    const int f = piece.facility;
    start.pieces.push_back({static_cast<int>(part.clients.size()) - 1,
                            f == kNone ? kNone : k_median::PositionOf(part.facilities, f),
                            piece.cost, piece.part});
  }
  part.work += 10 * layout.pieces.size() + 2 * model_.site_count();
  if (part.clients.empty()) return;
  const std::vector<int> sites = ChooseSites(layout, root, part);
  StepModel model{std::make_shared<CostTable>(*model_.table, part.clients, part.parts, sites),
                  model_.split};
  if (model_.count) model.count = part.facilities.size() + part.change;
  model.integral = model_.integral;
  model.dearest = model_.dearest;
  std::vector<double> multipliers;
  for (size_t c = 0; c < part.clients.size(); ++c) {
    model.sizes.push_back(part.parts[c] * model_.sizes[part.clients[c]]);
    model.unserved.push_back(part.parts[c] * model_.unserved[part.clients[c]]);
    multipliers.push_back(part.parts[c] * root.duals->multipliers[part.clients[c]]);
  }
  for (const int site : sites) {
    model.rooms.push_back(model_.rooms[site]);
    model.opening.push_back(model_.opening[site]);
    model.choices.push_back(model_.choices[site]);
  }
  model.Derive();
  for (Arc& piece : start.pieces) {
    piece.cost *= part.parts[piece.client];
    piece.part /= part.parts[piece.client];
  }
  for (int f = 0; f < part.facilities.size(); ++f) start.sites.push_back(f);
  start.prices.resize(start.sites.size());
  start.Settle(model);

  const double noise = 1e-7 * std::abs(start.cost);
  Tree tree(model, std::move(multipliers), kPartBytes, part.seed, stop_);
  Team alone(1, stop_);
  if (part.change == 0) tree.Offer(start);
  for (int i = 0; i < effort_ * kAdvances && !tree.exhausted(); ++i)
    tree.Advance({.absolute = kPartGap * std::abs(start.cost)}, alone);
  part.work += tree.work() + 4 * model.table->pair_count();
  part.proven = tree.exhausted();
  part.gain = start.cost - noise - tree.best().cost;
  if (part.change == 0 && part.gain <= 0) return;
  part.layout = tree.best();
  for (int& site : part.layout.sites) site = sites[site];
  for (Arc& piece : part.layout.pieces) {
    piece.cost /= part.parts[piece.client];
    piece.part *= part.parts[piece.client];
    piece.client = part.clients[piece.client];
  }
}

std::optional<Layout> Neighbourhoods::Improve(const Layout& layout, const Node& root, Team& team) {
  if (std::exchange(cost_, layout.cost) != layout.cost) {
    clusters_ = ClustersOf(model_, layout);
    trades_.clear();
    in_vain_ = 0;
  }
  const int count = layout.sites.size();
  const double clients_each = 1.0 * model_.client_count() / count;
  const double largest = std::max<double>(
      kLeastFacilities,
      std::min(0.7 * count, std::sqrt(kMostPairs / kSitesPerFacility / clients_each)));
  size_ = std::clamp<double>(size_, kLeastFacilities, largest);
  std::vector<Part> parts(
      std::clamp<int>(count / size_ / 2, team.size(), kPartsPerThread * team.size()));
  std::vector<int> pending(count);
  for (Part& part : parts) {
    int seed = 0;
    double least = kInfinity;
    for (int f = 0; f < count; ++f) {
      const double key = visits_[layout.sites[f]] + 1000 * pending[f] + Uniform(random_);
      if (key < least) seed = f;
      least = std::min(least, key);
    }
    const double size = size_ * (0.7 + 0.6 * Uniform(random_));
    part.facilities = Adjacent(layout, seed, std::clamp<int>(size, 2, count));
    if (model_.count && in_vain_ > count && Uniform(random_) < kTrading)
      part.change = random_() % 2 == 0 ? 1 : -1;
    part.seed = random_();
    for (const int f : part.facilities) {
      ++visits_[layout.sites[f]];
      pending[f] = 1;
    }
  }
  team.ForEachLong(parts.size(), [&](int p, int /*member*/) { Solve(layout, root, parts[p]); });

  for (const Part& part : parts) {
    work_ += part.work;
    in_vain_ += part.facilities.size();
    if (part.change != 0) continue;
    for (const int site : part.layout.sites) visits_[site] = std::max(visits_[site] - 1, 0);
    if (part.layout.feasible()) continue;
    // Parts grow while they are solved in vain, and the effort grows in any case.
    const double rate = kGrowth * std::min(size_ / count, 0.2);
    size_ *= part.proven ? 1 + rate : 1 - rate;
    effort_ *= 1 + kEffortGrowth * rate;
  }
  std::erase_if(parts, [](const Part& part) { return !part.layout.feasible(); });
  std::vector<Part> gains;
  for (Part& part : parts) (part.change == 0 ? gains : trades_).push_back(std::move(part));
  if (gains.empty()) gains = FindTrade();
  if (gains.empty()) return std::nullopt;
  return Splice(layout, gains);
}

std::vector<Neighbourhoods::Part> Neighbourhoods::FindTrade() {
  std::ranges::stable_sort(trades_, std::greater<>(), &Part::gain);
  std::array<size_t, 2> kept{};
  std::erase_if(trades_, [&](const Part& part) { return ++kept[part.change > 0] > kKeptTrades; });
  const auto meet = [](std::vector<int> a, const std::vector<int>& b) {
    std::ranges::sort(a);
    return std::ranges::any_of(b, [&](int i) { return std::ranges::binary_search(a, i); });
  };
  for (const Part& taker : trades_) {
    for (const Part& giver : trades_) {
      if (taker.change > giver.change && taker.gain + giver.gain > 0 &&
          !meet(taker.facilities, giver.facilities) && !meet(taker.pieces, giver.pieces) &&
          !meet(taker.layout.sites, giver.layout.sites))
        return {taker, giver};
    }
  }
  return {};
}

// Parts may overlap, so each is taken only if no earlier one has its facilities, pieces or sites.
Layout Neighbourhoods::Splice(const Layout& layout, std::span<const Part> parts) const {
  Layout result;
  std::vector<bool> facility_gone(layout.sites.size());
  std::vector<bool> piece_gone(layout.pieces.size());
  std::vector<bool> opened(model_.site_count());
  const auto any = [](const std::vector<int>& list, const std::vector<bool>& marks) {
    return std::ranges::any_of(list, [&](int i) { return marks[i]; });
  };
  for (const Part& part : parts) {
    if (!part.layout.feasible() || any(part.facilities, facility_gone) ||
        any(part.pieces, piece_gone) || any(part.layout.sites, opened))
      continue;
    for (const int f : part.facilities) facility_gone[f] = true;
    for (const int p : part.pieces) piece_gone[p] = true;
    for (Arc piece : part.layout.pieces) {
      if (piece.facility != kNone) piece.facility += result.sites.size();
      result.pieces.push_back(piece);
    }
    for (size_t f = 0; f < part.layout.sites.size(); ++f) {
      opened[result.sites.emplace_back(part.layout.sites[f])] = true;
      result.prices.push_back(part.layout.prices[f]);
    }
  }
  std::vector<int> numbers;
  for (size_t f = 0; f < layout.sites.size(); ++f) {
    numbers.push_back(result.sites.size());
    if (facility_gone[f]) continue;
    result.sites.push_back(layout.sites[f]);
    result.prices.push_back(layout.prices[f]);
  }
  std::ranges::stable_sort(result.pieces, {}, &Arc::client);
  const size_t fresh = result.pieces.size();
  for (size_t p = 0; p < layout.pieces.size(); ++p) {
    if (piece_gone[p]) continue;
    Arc& piece = result.pieces.emplace_back(layout.pieces[p]);
    if (piece.facility != kNone) piece.facility = numbers[piece.facility];
  }
  std::ranges::inplace_merge(result.pieces, result.pieces.begin() + fresh, {}, &Arc::client);
  result.Settle(model_);
  return result;
}

}  // namespace relocus::capacitated
