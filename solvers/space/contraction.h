// Removes points from a graph, and adds shortcuts so that the distances among the rest stay the
// same. That makes a contraction hierarchy, with a core that is not contracted.
#pragma once

#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "solvers/base/stop.h"
#include "solvers/space/lengths.h"

namespace relocus {

class Contraction {
 public:
  // From a point to a neighbour, with which it has an edge in either direction.
  struct Link {
    Point other = 0;
    uint32_t way = 0;  // In `lengths_`. The way back is its twin, way ^ 1.
  };
  using Links = absl::InlinedVector<Link, 4>;

  // The graph is valid. `stop` must outlive this, and makes long calls throw Interrupted.
  Contraction(const Graph& graph, Stop& stop);

  // Removes dead ends and chains, but no `pinned` point. Whatever hangs together among the removed
  // points then borders on at most two of the rest.
  void RemoveChains(const std::vector<bool>& pinned);
  // Also removes junctions, those with few neighbours first, if that adds at most `growth` more
  // links than it takes away.
  void RemoveJunctions(const std::vector<bool>& pinned, int growth);
  // Removes all that pays for many searches.
  void RemoveMost();

  uint32_t size() const { return links_.size(); }
  const LengthUnit& unit() const { return unit_; }
  const std::vector<Point>& order() const { return order_; }  // Of the removed points.
  bool removed(Point point) const { return removed_[point]; }
  // Those of a removed point are the ones that it had then.
  const Links& links(Point point) const { return links_[point]; }
  // To the neighbour, or `backward` from it. kNoWay if there is no such edge.
  Length length(Link link, bool backward) const { return lengths_[link.way ^ (backward ? 1 : 0)]; }

 private:
  // Between two neighbours of the point that is to go.
  struct Shortcut {
    Point one = 0;
    Point other = 0;
    Length there = kNoWay;
    Length back = kNoWay;
  };

  // Drops the links to removed points, which may linger until then.
  Links& Tidied(Point point);
  void TidyAll();
  // Whether linking its neighbours would take a search through a long list.
  bool BetweenHubs(Point point);
  const Link* Find(Point one, Point other);
  void Add(const Shortcut& shortcut);
  void Remove(Point point);
  // Witness search: leaves in `seen_` the lengths of some paths from `source` that avoid `point`.
  void LookAround(Point source, Point point, Length farthest);
  std::vector<Shortcut> ShortcutsFor(Point point);

  Stop& stop_;
  const LengthUnit unit_;
  std::vector<Links> links_;
  std::vector<Length> lengths_;
  std::vector<uint32_t> degrees_;
  std::vector<bool> removed_;
  std::vector<Point> order_;
  // These are LookAround's.
  std::vector<Length> seen_;
  std::vector<Point> touched_;
  std::vector<std::pair<Length, Point>> heap_;
};

// A smaller directed graph with the same distances among the first `kept` points of a valid one,
// which keep their numbers.
Graph Reduced(const Graph& graph, uint32_t kept, Stop& stop);

}  // namespace relocus
