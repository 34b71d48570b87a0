#include "solvers/engines/covering/fewest/cover.h"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <utility>

#include "solvers/base/select.h"
#include "solvers/engines/covering/greedy.h"
#include "solvers/model/instance.h"

namespace relocus::covering::fewest {
namespace {

double Reached(const Cover& cover, const std::vector<int>& counts) {
  double reached = 0;
  for (size_t g = 0; g < counts.size(); ++g) reached += counts[g] > 0 ? cover.demands[g] : 0;
  return reached;
}

std::vector<int> Having(const std::vector<Choice>& choices, Choice choice) {
  std::vector<int> sites;
  for (int site = 0; site < choices.size(); ++site) {
    if (choices[site] == choice) sites.push_back(site);
  }
  return sites;
}

}  // namespace

Narrowed Keep(const Cover& cover, std::vector<int> sites, std::vector<int> groups) {
  Cover kept{cover.reach.Keep(sites, groups),
             Select(cover.costs, sites),
             Select(cover.sites, sites),
             Select(cover.demands, groups),
             cover.partial,
             cover.needed,
             cover.opened,
             cover.paid};
  return {std::move(kept), std::move(sites), std::move(groups)};
}

std::optional<Narrowed> Narrow(const Cover& cover, const std::vector<Choice>& choices) {
  std::vector<int> open = Having(choices, Choice::kOpen);
  std::vector<int> free = Having(choices, Choice::kFree);
  std::vector<int> counts = cover.reach.Count(open);
  const std::vector<int> options = cover.reach.Count(free);
  const int size = counts.size();
  // A sum of 0 and 1 over each site's groups tells whether it has any of the kind.
  std::vector<double> marks(size);
  if (!cover.partial) {
    for (int g = 0; g < size; ++g) {
      if (counts[g] > 0) continue;
      if (options[g] == 0) return std::nullopt;
      marks[g] = options[g] == 1 ? 1 : 0;
    }
    if (std::ranges::count(marks, 1) > 0) {
      const std::vector<double> alone = cover.reach.SumAbove(marks);
      std::ranges::copy_if(free, std::back_inserter(open),
                           [&](int site) { return alone[site] > 0; });
      counts = cover.reach.Count(open);
    }
  }
  std::vector<int> groups;
  const double reached = Reached(cover, counts);
  double reachable = 0;
  for (int g = 0; g < size; ++g) {
    marks[g] = counts[g] == 0 && options[g] > 0 && cover.demands[g] > 0 ? 1 : 0;
    if (marks[g] > 0) groups.push_back(g);
    reachable += marks[g] * cover.demands[g];
  }
  if (cover.partial && reached + reachable < cover.needed) return std::nullopt;
  const std::vector<double> useful = cover.reach.SumAbove(marks);
  std::erase_if(free, [&](int site) { return useful[site] == 0; });
  Narrowed left = Keep(cover, std::move(free), std::move(groups));
  left.cover.needed -= reached;
  for (const int site : open) {
    left.cover.opened.push_back(cover.sites[site]);
    left.cover.paid += cover.costs[site];
  }
  return left;
}

std::vector<int> Complete(const Cover& cover, std::vector<int> plan, std::span<const uint32_t> kept,
                          Stop& stop) {
  std::ranges::sort(plan);
  plan.erase(std::unique(plan.begin(), plan.end()), plan.end());
  const double needed = cover.partial ? cover.needed : cover.demands.size();
  std::vector<int> counts = cover.reach.Count(plan);
  double reached = Reached(cover, counts);
  if (reached < needed) {
    std::vector<double> missed = cover.demands;
    for (size_t g = 0; g < counts.size(); ++g) missed[g] *= counts[g] == 0 ? 1 : 0;
    Greedy greedy(cover.reach, std::move(missed), /*left=*/0, cover.costs);
    for (int site = 0; reached + greedy.saved() < needed && (site = greedy.Next(stop)) != kNone;)
      plan.push_back(site);
    reached += greedy.saved();
    counts = cover.reach.Count(plan);
  }
  std::ranges::stable_sort(plan, {}, [&](int site) { return -cover.costs[site]; });
  std::erase_if(plan, [&](int site) {
    stop.Check();
    double loss = 0;
    cover.reach.ForEachGroup(site, [&](int g) { loss += counts[g] == 1 ? cover.demands[g] : 0; });
    if ((loss > 0 && reached - loss < needed) ||
        std::ranges::binary_search(kept, site, std::less<>()))
      return false;
    cover.reach.ForEachGroup(site, [&](int g) { --counts[g]; });
    // To subtract would lose a small rest beside a huge loss.
    const double left = loss > 0 ? Reached(cover, counts) : reached;
    if (loss > 0 && left < needed) {
      cover.reach.ForEachGroup(site, [&](int g) { ++counts[g]; });
      return false;
    }
    reached = left;
    return true;
  });
  std::ranges::sort(plan);
  return plan;
}

}  // namespace relocus::covering::fewest
