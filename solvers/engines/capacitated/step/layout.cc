#include "solvers/engines/capacitated/step/layout.h"

#include <algorithm>
#include <numeric>

#include "absl/container/flat_hash_map.h"
#include "solvers/engines/capacitated/step/packing.h"

namespace relocus::capacitated {
namespace {

// With many facilities a round takes long, and neighbourhoods do better.
constexpr int kPackingRounds = 4;
constexpr int kFewFacilities = 64;
constexpr int kMostAlternations = 30;
// It ends once a pass gains less than this share of the gap.
constexpr double kLeastGain = 0.02;
// With so few sites, all count as nearby. Otherwise those of a facility's few nearest clients do.
constexpr int kFewSites = 64;
constexpr size_t kGuides = 3;

}  // namespace

void Layout::Settle(const StepModel& model) {
  cost = 0;
  std::vector<int> numbers(sites.size(), kNone);
  for (const Arc& piece : pieces) {
    cost += piece.part * piece.cost;
    if (piece.facility != kNone) numbers[piece.facility] = 0;
  }
  int kept = 0;
  for (size_t f = 0; f < sites.size(); ++f) {
    if (!model.count && numbers[f] == kNone && model.choices[sites[f]] == Choice::kFree) continue;
    cost += model.opening[sites[f]];
    sites[kept] = sites[f];
    prices[kept] = prices[f];
    numbers[f] = kept++;
  }
  sites.resize(kept);
  prices.resize(kept);
  for (Arc& piece : pieces)
    piece.facility = piece.facility == kNone ? kNone : numbers[piece.facility];
}

std::vector<double> Cluster::CostsAt(const StepModel& model, std::span<const int> sites) const {
  std::vector<double> costs(sites.size(), kInfinity);
  std::vector<double> row;
  for (size_t i = 0; i < sites.size(); ++i) {
    if (Breach(ForPlans(model.rooms[sites[i]]), load) > 0) continue;
    model.table->Between(sites.subspan(i, 1), clients, row);
    costs[i] = std::inner_product(row.begin(), row.end(), parts.begin(), 0.0);
  }
  return costs;
}

std::vector<Cluster> ClustersOf(const StepModel& model, const Layout& layout) {
  std::vector<Cluster> clusters(layout.sites.size());
  for (const auto& [client, facility, cost, part] : layout.pieces) {
    if (facility == kNone) continue;
    Cluster& cluster = clusters[facility];
    cluster.clients.push_back(client);
    cluster.parts.push_back(part);
    const double demand = model.table->demand(client);
    cluster.distances.push_back(demand > 0 ? cost / demand : kInfinity);
    cluster.load += part * model.sizes[client];
    cluster.cost += part * cost;
  }
  return clusters;
}

std::vector<int> NearbySites(const StepModel& model, const Cluster& cluster) {
  std::vector<int> sites;
  if (model.site_count() <= kFewSites) {
    sites.resize(model.site_count());
    std::iota(sites.begin(), sites.end(), 0);
  } else {
    std::vector<int> guides(cluster.clients.size());
    std::iota(guides.begin(), guides.end(), 0);
    const size_t count = std::min(kGuides, guides.size());
    std::ranges::partial_sort(guides, guides.begin() + count, {},
                              [&](int c) { return cluster.distances[c]; });
    for (const int guide : std::span(guides).first(count)) {
      const std::vector<int>& near = model.table->NearSites(cluster.clients[guide]);
      sites.insert(sites.end(), near.begin(), near.end());
    }
    sites = k_median::Distinct(std::move(sites));
  }
  std::erase_if(sites, [&](int site) { return model.choices[site] != Choice::kFree; });
  return sites;
}

void MoveFacilities(const StepModel& model, std::vector<int> sites, Layout& layout) {
  for (Arc& piece : layout.pieces) {
    if (piece.facility == kNone || sites[piece.facility] == layout.sites[piece.facility]) continue;
    piece.cost = model.table->At(sites[piece.facility], piece.client);
  }
  layout.sites = std::move(sites);
  layout.Settle(model);
}

Layout Planner::Assign(std::vector<int> sites, std::span<const double> prices, double cutoff) {
  Transport transport = SolveTransport(model_, sites, prices, stop_);
  Layout layout{std::move(sites), transport.prices};
  layout.prices.pop_back();
  double opening = 0;
  for (const int site : layout.sites) opening += model_.opening[site];
  layout.splits = transport.cost < kInfinity;
  if (transport.cost + opening < cutoff) {
    const auto partial = [](const Arc& arc) { return arc.part > 0 && arc.part != 1; };
    if (model_.split || std::ranges::none_of(transport.arcs, partial)) {
      for (const Arc& arc : transport.arcs) {
        if (arc.part > 0) layout.pieces.push_back(arc);
      }
    } else {
      layout.pieces = Pack(model_, layout.sites, transport, cutoff - opening,
                           layout.sites.size() <= kFewFacilities ? kPackingRounds : 1, persist_,
                           random_, stop_);
    }
    for (Arc& piece : layout.pieces) {
      if (piece.facility == layout.sites.size()) piece.facility = kNone;
    }
    if (layout.pieces.size() >= model_.client_count()) layout.Settle(model_);
  }
  work_ += transport.work;
  return layout;
}

bool Planner::Relocate(Layout& layout) {
  const std::vector<Cluster> clusters = ClustersOf(model_, layout);
  std::vector<int> sites = layout.sites;
  std::vector<bool> taken(model_.site_count());
  for (const int site : sites) taken[site] = true;
  for (size_t f = 0; f < sites.size(); ++f) {
    if (model_.choices[sites[f]] == Choice::kOpen) continue;
    stop_.Check();
    const std::vector<int> nearby = NearbySites(model_, clusters[f]);
    const std::vector<double> costs = clusters[f].CostsAt(model_, nearby);
    double least = clusters[f].cost * (1 - 1e-10) + model_.opening[sites[f]];
    taken[sites[f]] = false;
    for (size_t i = 0; i < costs.size(); ++i) {
      const int site = nearby[i];
      if (taken[site] || site == layout.sites[f] || !(costs[i] + model_.opening[site] < least))
        continue;
      least = costs[i] + model_.opening[site];
      sites[f] = site;
    }
    taken[sites[f]] = true;
    work_ += costs.size() * (20 + 2 * clusters[f].clients.size());
  }
  if (sites == layout.sites) return false;
  MoveFacilities(model_, std::move(sites), layout);
  return true;
}

void Planner::Alternate(Layout& layout, double bound) {
  for (int pass = 0; pass < kMostAlternations && layout.feasible(); ++pass) {
    const double before = layout.cost;
    if (!Relocate(layout)) return;
    Layout next = Assign(layout.sites, layout.prices, layout.cost);
    if (next.cost < layout.cost) layout = std::move(next);
    if (before - layout.cost < kLeastGain * (before - bound)) return;
  }
}

std::vector<double> GuessMultipliers(const StepModel& model, const Layout& layout) {
  std::vector<double> multipliers(model.client_count());
  if (!layout.feasible()) return multipliers;
  // A facility collects about what it costs to open, or would cost to do without.
  const std::vector<Cluster> clusters = ClustersOf(model, layout);
  std::vector<double> shares(clusters.size());
  for (const Arc& piece : layout.pieces) {
    if (piece.facility != kNone) shares[piece.facility] += piece.part * model.shares[piece.client];
  }
  for (const auto& [client, f, cost, part] : layout.pieces) {
    multipliers[client] += part * cost * (f == kNone ? 1 : 0.6);
    if (f == kNone) continue;
    const double dues = std::max(model.opening[layout.sites[f]], 0.0) +
                        (model.count ? 0.9 : 0.4) * clusters[f].cost;
    multipliers[client] += part * dues * model.shares[client] / shares[f];
  }
  for (int j = 0; j < model.client_count(); ++j)
    multipliers[j] = std::min(multipliers[j], model.unserved[j]);
  return multipliers;
}

void WriteAssignment(const StepModel& model, const Step& step, const Layout& layout,
                     StepSolution& solution) {
  absl::flat_hash_map<int, uint32_t> facility_at;
  for (uint32_t f = 0; f < solution.facilities.size(); ++f) {
    if (solution.works(f)) facility_at[solution.facilities[f]] = f;
  }
  std::vector<uint32_t> numbers;
  numbers.reserve(layout.sites.size());
  for (const int site : layout.sites) numbers.push_back(facility_at.at(site));
  if (!model.split) solution.assignment.assign(step.clients.size(), kOutlier);
  for (const auto& [client, facility, cost, part] : layout.pieces) {
    if (facility == kNone) continue;
    const uint32_t position = model.table->position(client);
    if (model.split) {
      solution.shares.push_back({position, numbers[facility], part * step.demand(position)});
    } else {
      solution.assignment[position] = numbers[facility];
    }
  }
  std::ranges::sort(solution.shares, {},
                    [](const Share& share) { return std::pair(share.client, share.facility); });
}

Layout ReadLayout(const StepModel& model, const Step& step, const StepSolution& solution) {
  Layout layout;
  std::vector<int> numbers;
  for (uint32_t f = 0; f < solution.facilities.size(); ++f) {
    numbers.push_back(layout.sites.size());
    if (solution.works(f)) layout.sites.push_back(solution.facilities[f]);
  }
  layout.prices.resize(layout.sites.size());
  std::vector<std::vector<std::pair<int, double>>> parts(step.clients.size());
  for (const auto [client, facility, demand] : solution.shares) {
    if (demand > 0) parts[client].emplace_back(numbers[facility], demand / step.demand(client));
  }
  for (size_t j = 0; j < solution.assignment.size(); ++j) {
    if (solution.assignment[j] != kOutlier)
      parts[j].emplace_back(numbers[solution.assignment[j]], 1);
  }
  for (int j = 0; j < model.client_count(); ++j) {
    const auto& own = parts[model.table->position(j)];
    double served = 0;
    for (const auto& [facility, part] : own) served += part;
    const bool short_of = model.unserved[j] < kInfinity && served < 1;
    for (const auto& [facility, part] : own) {
      layout.pieces.push_back({j, facility, model.table->At(layout.sites[facility], j),
                               short_of ? part : part / served});
    }
    if (short_of) layout.pieces.push_back({j, kNone, model.unserved[j], 1 - served});
  }
  layout.Settle(model);
  return layout;
}

}  // namespace relocus::capacitated
