#include "client/io/gis/polylines.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"

namespace relocus::io {
namespace {

// Douglas and Peucker take quadratic time at worst, so a long line is taken in parts.
constexpr size_t kLongestPart = 2048;
constexpr int kChords = 9;

Vertex Along(Vertex a, Vertex b, double share) {
  return {std::lerp(a[0], b[0], share), std::lerp(a[1], b[1], share)};
}

double SquaredDistance(Vertex at, Vertex a, Vertex b) {
  const double dx = b[0] - a[0];
  const double dy = b[1] - a[1];
  const double x = at[0] - a[0];
  const double y = at[1] - a[1];
  const double square = dx * dx + dy * dy;
  const double share = square > 0 ? std::clamp((x * dx + y * dy) / square, 0.0, 1.0) : 0;
  return (x - share * dx) * (x - share * dx) + (y - share * dy) * (y - share * dy);
}

}  // namespace

Rectangle Rectangle::Around(const Polyline& line) {
  Rectangle box;
  for (const Vertex& at : line) {
    for (const int a : {0, 1}) {
      box.low[a] = std::min(box.low[a], at[a]);
      box.high[a] = std::max(box.high[a], at[a]);
    }
  }
  return box;
}

std::vector<Polyline> Merged(const std::vector<Polyline>& lines) {
  absl::flat_hash_map<Vertex, absl::InlinedVector<uint32_t, 4>> ending;
  for (uint32_t i = 0; i < lines.size(); ++i) {
    if (lines[i].size() < 2 || IsRing(lines[i])) continue;
    ending[lines[i].front()].push_back(i);
    ending[lines[i].back()].push_back(i);
  }
  std::vector<bool> used(lines.size());
  const auto extend = [&](Polyline& line) {
    while (!IsRing(line)) {
      auto& others = ending[line.back()];
      while (!others.empty() && used[others.back()]) others.pop_back();
      if (others.empty()) return;
      used[others.back()] = true;
      const Polyline& next = lines[others.back()];
      next.front() == line.back() ? line.insert(line.end(), next.begin() + 1, next.end())
                                  : line.insert(line.end(), next.rbegin() + 1, next.rend());
    }
  };
  std::vector<Polyline> merged;
  for (size_t i = 0; i < lines.size(); ++i) {
    if (used[i] || lines[i].size() < 2) continue;
    used[i] = true;
    Polyline& line = merged.emplace_back(lines[i]);
    for (int end = 0; end < 2; ++end) {
      extend(line);
      std::reverse(line.begin(), line.end());
    }
  }
  return merged;
}

Polyline Simplified(const Polyline& line, double tolerance) {
  if (line.size() < 3) return line;
  Polyline kept = {line[0]};
  // The vertices that stay and are yet to be reached, the nearest last.
  std::vector<size_t> ahead;
  for (size_t from = 0; from + 1 < line.size();) {
    if (ahead.empty()) ahead.push_back(std::min(from + kLongestPart, line.size() - 1));
    const size_t to = ahead.back();
    double most = tolerance * tolerance;
    size_t farthest = to;
    for (size_t i = from + 1; i < to; ++i) {
      if (const double square = SquaredDistance(line[i], line[from], line[to]); square > most) {
        most = square;
        farthest = i;
      }
    }
    if (farthest != to) {
      ahead.push_back(farthest);
      continue;
    }
    kept.push_back(line[from = to]);
    ahead.pop_back();
  }
  return kept;
}

std::vector<Polyline> ClippedLine(const Polyline& line, const Rectangle& box) {
  std::vector<Polyline> parts;
  for (size_t i = 1; i < line.size(); ++i) {
    const Vertex from = line[i - 1];
    const Vertex to = line[i];
    double enter = 0;
    double leave = 1;
    for (const int a : {0, 1}) {
      const double step = to[a] - from[a];
      if (step == 0) {
        if (from[a] < box.low[a] || from[a] > box.high[a]) leave = 0;
        continue;
      }
      enter = std::max(enter, ((step > 0 ? box.low : box.high)[a] - from[a]) / step);
      leave = std::min(leave, ((step > 0 ? box.high : box.low)[a] - from[a]) / step);
    }
    if (!(enter < leave)) continue;
    if (const Vertex start = Along(from, to, enter); parts.empty() || parts.back().back() != start)
      parts.push_back({start});
    parts.back().push_back(Along(from, to, leave));
  }
  // A ring that begins within is not cut there.
  if (parts.size() > 1 && IsRing(line) && parts.back().back() == parts[0][0]) {
    parts[0].insert(parts[0].begin(), parts.back().begin(), parts.back().end() - 1);
    parts.pop_back();
  }
  return parts;
}

Polyline ClippedRing(Polyline ring, const Rectangle& box) {
  for (int side = 0; side < 4; ++side) {
    const int a = side % 2;
    const double edge = (side < 2 ? box.low : box.high)[a];
    const auto within = [&](Vertex at) { return side < 2 ? at[a] >= edge : at[a] <= edge; };
    Polyline kept;
    for (size_t i = 1; i < ring.size(); ++i) {
      const Vertex from = ring[i - 1];
      const Vertex to = ring[i];
      if (within(from) != within(to))
        kept.emplace_back(Along(from, to, (edge - from[a]) / (to[a] - from[a])))[a] = edge;
      if (within(to)) kept.push_back(to);
    }
    if (kept.size() < 3) return {};
    kept.push_back(kept[0]);
    ring = std::move(kept);
  }
  return ring;
}

std::vector<double> Crossings(const std::vector<Polyline>& rings, double y) {
  std::vector<double> xs;
  for (const Polyline& ring : rings) {
    for (size_t i = 0; i < ring.size(); ++i) {
      const Vertex from = ring[i == 0 ? ring.size() - 1 : i - 1];
      if ((from[1] > y) != (ring[i][1] > y))
        xs.push_back(Along(from, ring[i], (y - from[1]) / (ring[i][1] - from[1]))[0]);
    }
  }
  std::ranges::sort(xs);
  return xs;
}

std::optional<std::array<Vertex, 2>> InnerChord(const std::vector<Polyline>& rings) {
  Polyline all;
  for (const Polyline& ring : rings) all.insert(all.end(), ring.begin(), ring.end());
  const Rectangle box = Rectangle::Around(all);
  std::optional<std::array<Vertex, 2>> best;
  double most = 0;
  for (int chord = 0; chord < kChords; ++chord) {
    const double share = (chord + 0.5) / kChords;
    const double y = std::lerp(box.low[1], box.high[1], share);
    const std::vector<double> xs = Crossings(rings, y);
    for (size_t i = 1; i < xs.size(); i += 2) {
      if (const double merit = (xs[i] - xs[i - 1]) * share * (1 - share); merit > most) {
        most = merit;
        best = {{{xs[i - 1], y}, {xs[i], y}}};
      }
    }
  }
  return best;
}

}  // namespace relocus::io
