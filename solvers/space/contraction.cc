#include "solvers/space/contraction.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace relocus {
namespace {

constexpr size_t kPerCheck = 1 << 13;
constexpr size_t kJunctionsPerCheck = 64;
// No point is removed with more neighbours than the first, and no search leads through one with
// more than the second.
constexpr uint32_t kMostDegree = 16;
constexpr uint32_t kHubDegree = 64;
constexpr int kMostGrowth = 6;
constexpr int kMostSettled = 12;

}  // namespace

Contraction::Contraction(const Graph& graph, Stop& stop)
    : stop_(stop),
      unit_(graph.lengths),
      links_(graph.size),
      degrees_(graph.size),
      removed_(graph.size) {
  // Each edge waits at its lower end, where those with the same ends then meet.
  std::vector<uint32_t> starts(graph.size + 2);
  const auto lower = [&](size_t e) { return std::min(graph.tails[e], graph.heads[e]); };
  for (size_t e = 0; e < graph.tails.size(); ++e) ++starts[lower(e) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<uint32_t> edges(graph.tails.size());
  for (size_t e = 0; e < edges.size(); ++e) edges[starts[lower(e) + 1]++] = e;
  lengths_.reserve((graph.directed ? 1 : 2) * edges.size());
  for (size_t at = 0; at < edges.size(); ++at) {
    if (at % kPerCheck == 0) stop_.Check();
    const uint32_t e = edges[at];
    const Point one = lower(e);
    const Point other = std::max(graph.tails[e], graph.heads[e]);
    if (one == other) continue;
    if (links_[other].empty() || links_[other].back().other != one) {
      const uint32_t way = lengths_.size();
      links_[one].push_back({other, way});
      links_[other].push_back({one, way + 1});
      lengths_.resize(way + 2, kNoWay);
    }
    const Length length = unit_.Of(graph.lengths[e]);
    const uint32_t way = links_[other].back().way ^ (graph.tails[e] == one ? 1 : 0);
    lengths_[way] = std::min(lengths_[way], length);
    if (!graph.directed) lengths_[way ^ 1] = lengths_[way];
  }
  for (Point point = 0; point < size(); ++point) degrees_[point] = links_[point].size();
}

Contraction::Links& Contraction::Tidied(Point point) {
  Links& links = links_[point];
  if (links.size() == degrees_[point]) return links;
  size_t kept = 0;
  for (const Link link : links) {
    if (!removed_[link.other]) links[kept++] = link;
  }
  links.resize(kept);
  return links;
}

void Contraction::TidyAll() {
  for (Point point = 0; point < size(); ++point) {
    if (!removed_[point]) Tidied(point);
  }
}

bool Contraction::BetweenHubs(Point point) {
  return std::ranges::count_if(Tidied(point),
                               [&](Link link) { return degrees_[link.other] > kHubDegree; }) > 1;
}

const Contraction::Link* Contraction::Find(Point one, Point other) {
  const Links& links = Tidied(one);
  const auto* const found = std::ranges::find(links, other, &Link::other);
  return found == links.end() ? nullptr : found;
}

void Contraction::Add(const Shortcut& shortcut) {
  const auto [one, other, there, back] = shortcut;
  if (degrees_[one] > degrees_[other]) return Add({other, one, back, there});
  if (const Link* const link = Find(one, other)) {
    lengths_[link->way] = std::min(lengths_[link->way], there);
    lengths_[link->way ^ 1] = std::min(lengths_[link->way ^ 1], back);
    return;
  }
  const uint32_t way = lengths_.size();
  lengths_.insert(lengths_.end(), {std::min(there, kNoWay), std::min(back, kNoWay)});
  links_[one].push_back({other, way});
  if (degrees_[other] <= kHubDegree) Tidied(other);
  links_[other].push_back({one, way + 1});
  ++degrees_[one];
  ++degrees_[other];
}

void Contraction::Remove(Point point) {
  for (const Link link : Tidied(point)) --degrees_[link.other];
  removed_[point] = true;
  order_.push_back(point);
}

void Contraction::RemoveChains(const std::vector<bool>& pinned) {
  std::vector<Point> waiting;
  size_t tried = 0;
  for (Point first = 0; first < size(); ++first) {
    for (waiting.push_back(first); !waiting.empty();) {
      if (++tried % kPerCheck == 0) stop_.Check();
      const Point point = waiting.back();
      waiting.pop_back();
      if (pinned[point] || removed_[point] || degrees_[point] > 2 || BetweenHubs(point)) continue;
      Remove(point);
      const Links& links = links_[point];
      // Even a link with no way is made, since it keeps count of what the chain borders on.
      if (links.size() == 2)
        Add({links[0].other, links[1].other, length(links[0], true) + length(links[1], false),
             length(links[1], true) + length(links[0], false)});
      for (const Link link : links) {
        if (link.other < first) waiting.push_back(link.other);
      }
    }
  }
  TidyAll();
}

void Contraction::LookAround(Point source, Point point, Length farthest) {
  for (const Point touched : touched_) seen_[touched] = kNoWay;
  touched_ = {source};
  seen_[source] = 0;
  heap_ = {{0, source}};
  for (int settled = 0; settled < kMostSettled && !heap_.empty();) {
    std::ranges::pop_heap(heap_, std::greater<>());
    const auto [distance, at] = heap_.back();
    heap_.pop_back();
    if (distance > seen_[at] || degrees_[at] > kHubDegree) continue;
    ++settled;
    for (const Link link : Tidied(at)) {
      const Length next = distance + lengths_[link.way];
      if (next > farthest || next >= seen_[link.other] || link.other == point) continue;
      seen_[link.other] = next;
      touched_.push_back(link.other);
      heap_.emplace_back(next, link.other);
      std::ranges::push_heap(heap_, std::greater<>());
    }
  }
}

std::vector<Contraction::Shortcut> Contraction::ShortcutsFor(Point point) {
  const Links& links = Tidied(point);
  const size_t degree = links.size();
  Length longest = 0;
  for (const Link link : links) {
    if (length(link, false) < kNoWay) longest = std::max(longest, length(link, false));
  }
  Length needed[kMostDegree][kMostDegree];
  for (size_t a = 0; a < degree; ++a) {
    const Length in = length(links[a], true);
    std::fill_n(needed[a], degree, kNoWay);
    if (in == kNoWay) continue;
    LookAround(links[a].other, point, in + longest);
    for (size_t b = 0; b < degree; ++b) {
      const Length through = in + length(links[b], false);
      const Point target = links[b].other;
      const auto leads_there = [&](Link link) {
        return seen_[link.other] + length(link, true) <= through;
      };
      if (through < seen_[target] &&
          (degrees_[target] > kHubDegree || std::ranges::none_of(Tidied(target), leads_there)))
        needed[a][b] = through;
    }
  }
  std::vector<Shortcut> shortcuts;
  for (size_t a = 0; a < degree; ++a) {
    for (size_t b = 0; b < a; ++b) {
      if (std::min(needed[a][b], needed[b][a]) < kNoWay)
        shortcuts.push_back({links[a].other, links[b].other, needed[a][b], needed[b][a]});
    }
  }
  return shortcuts;
}

void Contraction::RemoveJunctions(const std::vector<bool>& pinned, int growth) {
  seen_.assign(size(), kNoWay);
  // A point is tried again only when its neighbours have changed. Each round removes points that
  // are not neighbours, which keeps the hierarchy shallow.
  std::vector<bool> changed(size(), true);
  std::vector<Point> left;
  for (Point point = 0; point < size(); ++point) {
    if (!pinned[point] && !removed_[point]) left.push_back(point);
  }
  size_t tried = 0;
  for (uint32_t most = 3; most <= kMostDegree;) {
    const size_t before = left.size();
    std::vector<bool> resting(size());
    for (const Point point : left) {
      if (degrees_[point] > most || resting[point] || !changed[point]) continue;
      if (++tried % kJunctionsPerCheck == 0) stop_.Check();
      changed[point] = false;
      if (BetweenHubs(point)) continue;
      const std::vector<Shortcut> shortcuts = ShortcutsFor(point);
      const int added = std::ranges::count_if(shortcuts, [&](const Shortcut& shortcut) {
        return degrees_[shortcut.one] < degrees_[shortcut.other]
                   ? Find(shortcut.one, shortcut.other) == nullptr
                   : Find(shortcut.other, shortcut.one) == nullptr;
      });
      if (added > static_cast<int>(degrees_[point]) + growth) continue;
      Remove(point);
      for (const Shortcut& shortcut : shortcuts) Add(shortcut);
      for (const Link link : links_[point]) resting[link.other] = changed[link.other] = true;
    }
    std::erase_if(left, [&](Point point) { return removed_[point]; });
    if (50 * (before - left.size()) <= before) ++most;
  }
  seen_ = std::vector<Length>();
  touched_.clear();
  TidyAll();
}

void Contraction::RemoveMost() {
  const std::vector<bool> none(size());
  RemoveChains(none);
  RemoveJunctions(none, kMostGrowth);
}

Graph Reduced(const Graph& graph, uint32_t kept, Stop& stop) {
  std::vector<bool> pinned(graph.size);
  std::fill_n(pinned.begin(), kept, true);
  Contraction contraction(graph, stop);
  contraction.RemoveChains(pinned);
  // Without its junction, a kept point is on no chain, and SiteRows needs a column for it.
  for (Point point = kept; point < graph.size; ++point) {
    pinned[point] = !contraction.removed(point) &&
                    std::ranges::count_if(contraction.links(point), [&](Contraction::Link link) {
                      return link.other < kept;
                    }) > 1;
  }
  contraction.RemoveJunctions(pinned, /*growth=*/0);
  Graph reduced{.directed = true};
  std::vector<Point> numbers(graph.size);
  for (Point point = 0; point < graph.size; ++point) {
    if (!contraction.removed(point)) numbers[point] = reduced.size++;
  }
  for (Point point = 0; point < graph.size; ++point) {
    if (contraction.removed(point)) continue;
    for (const Contraction::Link link : contraction.links(point)) {
      if (const Length length = contraction.length(link, false); length < kNoWay)
        reduced.AddEdge(numbers[point], numbers[link.other], contraction.unit().ToDouble(length));
    }
  }
  return reduced;
}

}  // namespace relocus
