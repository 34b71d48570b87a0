#include "solvers/engines/capacitated/step/branching.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "solvers/math/safe_sum.h"

namespace relocus::capacitated {
namespace {

// Assignments are branched on once no site is further than this from open or closed.
constexpr double kWholeEnough = 0.05;

// The mean of all sites counts as this much of a result, and no site is taken to gain less than
// this share of it.
constexpr double kPrior = 0.15;
constexpr double kLeastGain = 0.05;

// The largest client that has a choice, at its cheapest site.
std::optional<Branching> AnyAssignment(const StepModel& model, const Node& node,
                                       std::span<const int> sites) {
  absl::flat_hash_set<std::pair<int, int>> apart;
  std::vector<bool> placed(model.client_count());
  for (const auto [client, site, together] : node.decisions) {
    if (together) placed[client] = true;
    if (!together) apart.emplace(client, site);
  }
  std::optional<Branching> best;
  std::pair<double, double> best_key;
  ColumnScratch scratch;
  for (const int site : sites) {
    const Column column = model.table->Of(site, scratch);
    for (size_t c = 0; c < column.size(); ++c) {
      const int client = column.clients[c];
      const std::pair key(-model.sizes[client], column.costs[c]);
      if (placed[client] || key.second == kInfinity || (best && key >= best_key) ||
          apart.contains({client, site}))
        continue;
      best = {site, client};
      best_key = key;
    }
  }
  return best;
}

}  // namespace

void Pseudocosts::Learn(const Node& node, double best) {
  const auto [site, change, before] = node.origin;
  const double gain = std::min(node.bound, best) - before;
  if (site == kNone || std::abs(change) < 0.01 || !std::isfinite(gain)) return;
  for (auto* means : {&by_site_[site], &overall_}) {
    Mean& mean = (*means)[change > 0];
    mean.sum += std::max(gain, 0.0) / std::abs(change);
    ++mean.count;
  }
}

double Pseudocosts::Score(int site, double open) const {
  // Of whole values, an open site settles more than a closed one.
  double score = open * (1.001 - open);
  for (const int up : {0, 1}) {
    if (overall_[up].sum == 0) continue;
    // As a multiple of the mean, which stands in for a site's first result.
    const double mean = overall_[up].sum / overall_[up].count;
    const auto [sum, count] = by_site_[site][up];
    score *= (sum / mean + kPrior) / (count + kPrior) + kLeastGain;
  }
  return score;
}

std::optional<std::vector<int>> DecidedSites(const StepModel& model, const Node& node) {
  const int open = std::ranges::count(node.choices, Choice::kOpen);
  const int free = std::ranges::count(node.choices, Choice::kFree);
  const bool all = model.count && open + free <= *model.count;
  if (free > 0 && !all && !(model.count && open >= *model.count)) return std::nullopt;
  std::vector<int> sites;
  for (int i = 0; i < model.site_count(); ++i) {
    if (node.choices[i] == Choice::kOpen || (all && node.choices[i] == Choice::kFree))
      sites.push_back(i);
  }
  return sites;
}

std::optional<Branching> ChooseBranching(const StepModel& model, const Node& node,
                                         const Pseudocosts& pseudocosts,
                                         std::optional<Decision> doubt) {
  if (model.split || (doubt && node.choices[doubt->site] == Choice::kClosed)) doubt.reset();
  if (const auto sites = DecidedSites(model, node)) {
    if (doubt && std::ranges::binary_search(*sites, doubt->site))
      return Branching{doubt->site, doubt->client};
    return model.split ? std::nullopt : AnyAssignment(model, node, *sites);
  }
  int best = kNone;
  double best_score = -1;
  double furthest = 0;
  for (int i = 0; i < model.site_count(); ++i) {
    if (node.choices[i] != Choice::kFree) continue;
    const double open = std::min<double>(node.duals->openings[i], 1);
    const double score = pseudocosts.Score(i, open);
    furthest = std::max(furthest, std::min(open, 1 - open));
    if (score <= best_score) continue;
    best_score = score;
    best = i;
  }
  if (doubt && furthest < kWholeEnough && node.choices[doubt->site] == Choice::kOpen)
    return Branching{doubt->site, doubt->client};
  if (doubt && furthest < kWholeEnough) return Branching{doubt->site};
  return Branching{best};
}

Node Child(Node node, Branching branching, bool yes) {
  node.origin = {};
  if (branching.client == kNone)
    node.origin = {branching.site, (yes ? 1.0 : 0.0) - node.duals->openings[branching.site],
                   node.bound};
  if (branching.client != kNone) node.decisions.push_back({branching.client, branching.site, yes});
  if (yes || branching.client == kNone)
    node.choices[branching.site] = yes ? Choice::kOpen : Choice::kClosed;
  return node;
}

Node Child(Node node, Region region) {
  node.origin = {};
  if (region.sign > 0 || region.count > 0) {
    node.regions.push_back(std::move(region));
  } else {
    for (const int site : *region.sites) node.choices[site] = Choice::kClosed;
  }
  return node;
}

std::pair<Layout, double> DecidedPlan(const StepModel& model, const Node& node) {
  Layout layout{*DecidedSites(model, node)};
  layout.prices.resize(layout.sites.size());
  for (int j = 0; j < model.client_count(); ++j)
    layout.pieces.push_back({j, kNone, model.unserved[j], 1});
  std::vector<double> loads(layout.sites.size());
  for (const auto [client, site, together] : node.decisions) {
    if (!together) continue;
    const int facility = k_median::PositionOf(layout.sites, site);
    layout.pieces[client] = {client, facility, model.table->At(site, client), 1};
    loads[facility] += model.sizes[client];
  }
  bool kept = true;
  SafeSum bound;
  for (const Arc& piece : layout.pieces) bound += SafeSum(piece.cost, 0);
  for (size_t f = 0; f < loads.size(); ++f) {
    const Room room = model.rooms[layout.sites[f]];
    if (Breach(ForProofs(room), loads[f]) > 0) return {{}, kInfinity};
    kept = kept && Breach(ForPlans(room), loads[f]) == 0;
    bound += SafeSum(model.opening[layout.sites[f]], 0);
  }
  layout.Settle(model);
  return {kept ? std::move(layout) : Layout(),
          model.integral ? std::ceil(bound.Lower()) : bound.Lower()};
}

}  // namespace relocus::capacitated
