#include "solvers/engines/capacitated/step/rounding.h"

#include <algorithm>
#include <queue>

#include "solvers/base/uniform.h"
#include "solvers/engines/capacitated/step/near_clients.h"

namespace relocus::capacitated {
namespace {

constexpr double kMostNoise = 0.4;
// The weight of how far a site is wanted, against how much it still saves, is this plus up to 1.
constexpr double kLeastTrust = 0.35;
// A site that is open by one part in this many gets full credit for its savings.
constexpr double kClearlyOpen = 6;

struct Claim {
  int client = 0;
  double part = 0;
  double worth = 0;
};

// Swaps the chosen sites that give least by `worth` for spare ones that give more, up to `target`.
template <typename Worth>
void SwapUpTo(double target, const Worth& worth, std::span<int> chosen, std::span<int> spare) {
  std::priority_queue<std::pair<double, int*>> least;
  for (int& site : chosen) {
    target -= worth(site);
    least.emplace(-worth(site), &site);
  }
  for (size_t s = 0; s < spare.size() && target > 0 && !least.empty(); ++s) {
    int* const place = least.top().second;
    if (worth(spare[s]) <= worth(*place)) continue;
    target -= worth(spare[s]) - worth(*place);
    std::swap(*place, spare[s]);
    least.pop();
    least.emplace(-worth(*place), place);
  }
}

}  // namespace

std::vector<int> RankOpenings(const StepModel& model, std::span<const double> multipliers,
                              std::span<const Opening> openings, std::mt19937_64& random,
                              Stop& stop) {
  const double noise = kMostNoise * Uniform(random);
  const double trust = kLeastTrust + Uniform(random);
  const NearClients near_clients(model, multipliers, multipliers);
  ColumnScratch scratch;
  Knapsack knapsack;
  std::vector<NearClient> near;
  std::vector<std::vector<Claim>> claims(openings.size());
  std::vector<double> wishes;
  for (size_t o = 0; o < openings.size(); ++o) {
    const auto [site, open, wish] = openings[o];
    wishes.push_back(wish + noise * Uniform(random) * std::min(4 * open, 1.0));
    if (open <= 0) continue;
    stop.Check();
    const Room room = ForProofs(model.rooms[site]);
    const Knapsack::Unlisted unlisted = near_clients.List(site, room, scratch, near);
    RelaxSite(model, near, unlisted, room, multipliers, knapsack);
    for (const Knapsack::Item& item : knapsack.items()) {
      const double worth = item.profit - std::min(knapsack.price(), 0.0) * item.load;
      if (item.part > 0 && worth > 0) claims[o].push_back({near[item.id].client, item.part, worth});
    }
  }
  std::vector<double> left(model.client_count(), 1);
  const auto score = [&](int o) {
    double all = 0;
    double untaken = 0;
    for (const auto [client, part, worth] : claims[o]) {
      all += part * worth;
      untaken += std::min(part, left[client]) * worth;
    }
    return trust * wishes[o] +
           (all > 0 ? untaken / all : 1) * std::min(kClearlyOpen * openings[o].open, 1.0);
  };
  // Scores only fall, so a stale one is an upper bound.
  std::priority_queue<std::pair<double, int>> queue;
  for (int o = 0; o < openings.size(); ++o) queue.emplace(score(o), o);
  std::vector<int> ranked;
  while (!queue.empty()) {
    const auto [stale, o] = queue.top();
    queue.pop();
    if (const double fresh = score(o); fresh < stale) {
      queue.emplace(fresh, o);
      continue;
    }
    ranked.push_back(openings[o].site);
    for (const Claim& claim : claims[o])
      left[claim.client] = std::max(left[claim.client] - claim.part, 0.0);
  }
  return ranked;
}

std::vector<int> TakeSites(const StepModel& model, std::span<const int> ranked, size_t count) {
  std::vector<int> sites;
  Room lacking{-model.total_size, model.need};
  for (int i = 0; i < model.site_count(); ++i) {
    if (model.choices[i] != Choice::kOpen) continue;
    sites.push_back(i);
    lacking = {lacking.least + model.rooms[i].least, lacking.most - model.rooms[i].most};
  }
  const size_t fixed = sites.size();
  std::vector<bool> listed(model.site_count());
  const auto list = [&](int site) {
    if (model.choices[site] == Choice::kFree && !listed[site]) sites.push_back(site);
    listed[site] = true;
  };
  for (const int site : ranked) list(site);
  for (int i = 0; i < model.site_count(); ++i) list(i);
  count = std::clamp(count, fixed, sites.size());
  if (!model.count) {
    double room = 0;
    size_t enough = fixed;
    while (enough < sites.size() && ForPlans({0, room}).most < lacking.most)
      room += model.rooms[sites[enough++]].most;
    double floors = lacking.least;
    size_t most = fixed;
    while (most < count && (floors += model.rooms[sites[most]].least) <= 0) ++most;
    count = std::max(enough, most);
  }
  const std::span<int> chosen = std::span(sites).subspan(fixed, count - fixed);
  const std::span<int> spare = std::span(sites).subspan(count);
  SwapUpTo(
      lacking.least, [&](int site) { return -ForPlans(model.rooms[site]).least; }, chosen, spare);
  SwapUpTo(
      lacking.most, [&](int site) { return ForPlans(model.rooms[site]).most; }, chosen, spare);
  sites.resize(count);
  return sites;
}

}  // namespace relocus::capacitated
