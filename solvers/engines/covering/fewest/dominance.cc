#include "solvers/engines/covering/fewest/dominance.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/engines/covering/incidence.h"

namespace relocus::covering::fewest {
namespace {

constexpr int kMostPasses = 10;

std::vector<int> NotDropped(const std::vector<bool>& dropped) {
  std::vector<int> kept = Numbers(dropped.size());
  std::erase_if(kept, [&](int index) { return dropped[index]; });
  return kept;
}

// Where no run ends, a group has all the sites of the one before it. Where none begins, that one
// has all of its.
std::vector<int> NotAboveNeighbours(const Reach& reach) {
  std::vector<bool> begins(reach.group_count() + 1);
  std::vector<bool> ends(begins.size());
  for (int site = 0; site < reach.site_count(); ++site) {
    for (const auto [begin, end] : reach.RunsOf(site)) begins[begin] = ends[end] = true;
  }
  std::vector<bool> dropped(reach.group_count());
  for (int g = 1; g < dropped.size(); ++g) {
    if (!ends[g] || !begins[g]) dropped[ends[g] ? g - 1 : g] = true;
  }
  return NotDropped(dropped);
}

// A site that reaches all of another's groups is among those of its rarest.
std::vector<int> NeededSites(const Cover& cover, const Rows& rows, Stop& stop) {
  std::vector<bool> dropped(cover.costs.size());
  for (int site = 0; site < dropped.size(); ++site) {
    if (site % 16 == 15) stop.Check();
    std::span<const int> rarest;
    cover.reach.ForEachGroup(site, [&](int g) {
      if (rarest.empty() || rows[g].size() < rarest.size()) rarest = rows[g];
    });
    dropped[site] = std::ranges::any_of(rarest, [&](int other) {
      return other != site && !dropped[other] && cover.costs[other] <= cover.costs[site] &&
             cover.reach.Covers(other, cover.reach.RunsOf(site));
    });
  }
  return NotDropped(dropped);
}

// Likewise, a group that has all of another's sites is among those of its smallest.
std::vector<int> NeededGroups(const Reach& reach, const Rows& rows, Stop& stop) {
  std::vector<int> sizes(reach.site_count());
  for (int site = 0; site < sizes.size(); ++site) sizes[site] = reach.SizeOf(site);
  std::vector<int> order = Numbers(reach.group_count());
  std::ranges::stable_sort(order, {}, [&](int g) { return rows[g].size(); });
  std::vector<bool> dropped(order.size());
  int64_t tests = 0;
  for (const int g : order) {
    if (dropped[g]) continue;
    stop.Check();
    const int smallest = std::ranges::min(rows[g], {}, [&](int site) { return sizes[site]; });
    if ((tests += sizes[smallest]) > kMostEntries) break;
    reach.ForEachGroup(smallest, [&](int other) {
      if (other != g && !dropped[other] && rows[other].back() >= rows[g].back() &&
          std::ranges::includes(rows[other], rows[g]))
        dropped[other] = true;
    });
  }
  return NotDropped(dropped);
}

}  // namespace

Cover DropDominated(Cover cover, Stop& stop) {
  for (int pass = 0; pass < kMostPasses && !cover.done(); ++pass) {
    stop.Check();
    const size_t before = cover.costs.size() + cover.demands.size();
    if (!cover.partial)
      cover = Keep(cover, Numbers(cover.costs.size()), NotAboveNeighbours(cover.reach)).cover;
    const std::vector<int> counts = cover.reach.CountAll();
    if (std::accumulate(counts.begin(), counts.end(), int64_t{0}) <= kMostEntries) {
      const Rows rows(cover.reach, stop);
      cover = Keep(cover, NeededSites(cover, rows, stop),
                   cover.partial ? Numbers(counts.size()) : NeededGroups(cover.reach, rows, stop))
                  .cover;
    }
    // Keeping fewer sites never leaves a group without one.
    cover = Narrow(cover, std::vector(cover.costs.size(), Choice::kFree)).value().cover;
    if (cover.costs.size() + cover.demands.size() > before - before / 100 - 1) break;
  }
  return cover;
}

}  // namespace relocus::covering::fewest
