#include "client/io/roads/edges_in.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "client/io/roads/edge_costs.h"
#include "client/io/roads/edge_ends.h"
#include "client/io/roads/lengths.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using Line = absl::Span<const Spot>;

// Beyond these kilometres, two positions of one name are no matter of rounding.
constexpr double kSamePlace = 0.05;

double LengthOf(Line line) {
  double length = 0;
  for (size_t i = 1; i < line.size(); ++i) length += Kilometres(line[i - 1], line[i]);
  return length;
}

// A street between two junctions, with all the rows that list it in either direction.
struct Edge {
  std::array<int, 2> ends{};
  std::vector<Spot> bends;
  std::array<double, 2> costs{};
  std::array<bool, 2> listed{};  // Whether some row runs along it, and some row against it.
  bool joinable = true;
  Prominence prominence = Prominence::kLocal;

  // The same for both directions.
  void Orient() {
    const auto before = [](Spot a, Spot b) {
      return std::tie(a.north, a.east) < std::tie(b.north, b.east);
    };
    if (ends[0] != ends[1] ? ends[0] < ends[1] : !before(bends.back(), bends.front())) return;
    std::swap(ends[0], ends[1]);
    std::swap(costs[0], costs[1]);
    std::swap(listed[0], listed[1]);
    std::ranges::reverse(bends);
  }
};

class EdgeList {
 public:
  EdgeList(const Table& table, const EdgeEnds& ends, bool exact_names)
      : table_(table), ends_(ends), tunnels_(table.First({"tunnel"})), names_(exact_names) {}

  std::vector<Edge>& edges() { return edges_; }

  // `length` is that of all the row's lines, which share its costs.
  void AddRow(int row, std::array<double, 2> costs, double length, Prominence prominence) {
    const std::vector<Line> lines = ends_.lines.Of(row, ends_.names.has_value());
    if (lines.empty()) Add(row, {}, costs, prominence);
    for (const Line line : lines) {
      const double share =
          lines.size() > 1 && length > 0 ? LengthOf(line) / length : 1.0 / lines.size();
      Add(row, line, {Share(costs[0], share), Share(costs[1], share)}, prominence);
    }
  }

  void AddTo(Streets& streets) const {
    std::vector<int> numbers(std::max<size_t>(names_.size(), spots_.size()), -1);
    const auto add_spot = [&](Spot spot) -> int {
      streets.spots.push_back(spot);
      return streets.spots.size() - 1;
    };
    const auto number = [&](int end) {
      if (numbers[end] < 0)
        numbers[end] = spots_.empty() ? streets.names.Add(names_[end]) : add_spot(spots_[end]);
      return numbers[end];
    };
    std::vector<uint32_t> nodes;
    std::vector<double> lengths;
    for (const Edge& edge : edges_) {
      nodes.assign(1, number(edge.ends[0]));
      for (const Spot bend : edge.bends) nodes.push_back(add_spot(bend));
      nodes.push_back(number(edge.ends[1]));
      // No piece is empty, unless it is the only one.
      lengths.assign(nodes.size() - 1, 1);
      double total = 0;
      for (size_t i = 0; i < lengths.size(); ++i) {
        if (lengths.size() > 1)
          lengths[i] = 1e-12 + Kilometres(streets.spots[nodes[i]], streets.spots[nodes[i + 1]]);
        total += lengths[i];
      }
      for (size_t i = 0; i < lengths.size(); ++i)
        streets.segments.push_back(
            {nodes[i], nodes[i + 1], Share(edge.costs[0], lengths[i] / total),
             Share(edge.costs[1], lengths[i] / total), edge.joinable, edge.prominence});
    }
  }

  void Note(Notes& notes) const {
    names_.NoteMerged(table_.file_name(), notes);
    if (moved_.empty()) return;
    notes.warnings.push_back(absl::StrCat(
        table_.file_name(), ": a node lies elsewhere than in its first row, which counts: ",
        table_.row_names().List(moved_)));
  }

 private:
  static double Share(double cost, double share) { return std::isinf(cost) ? cost : cost * share; }

  int Junction(int row, int end, Line line) {
    const Spot spot = line.empty() ? Spot() : end == 0 ? line.front() : line.back();
    int number = 0;
    if (ends_.names) {
      const int column = (*ends_.names)[end];
      if (table_.cell(row, column).empty()) table_.Refuse(row, column, "is not the name of a node");
      number = names_.Add(table_.cell(row, column));
    } else {
      number = by_spot_.emplace(std::pair(spot.north, spot.east), by_spot_.size()).first->second;
    }
    if (line.empty()) return number;
    if (number == spots_.size()) spots_.push_back(spot);
    if (spots_[number] != spot && Kilometres(spots_[number], spot) > kSamePlace &&
        (moved_.empty() || moved_.back() != table_.line(row)))
      moved_.push_back(table_.line(row));
    return number;
  }

  bool InTunnel(int row) const {
    return tunnels_ && !table_.Missing(row, *tunnels_) &&
           !Heading(table_.cell(row, *tunnels_)).Matches("no|n|false|f|0|00|buildingpassage");
  }

  void Add(int row, Line line, std::array<double, 2> costs, Prominence prominence) {
    Edge edge = {{Junction(row, 0, line), Junction(row, 1, line)},
                 {},
                 costs,
                 {true, false},
                 !InTunnel(row),
                 prominence};
    for (size_t i = 1; i + 1 < line.size(); ++i) {
      if (line[i] != line[i - 1]) edge.bends.push_back(line[i]);
    }
    if (!edge.bends.empty() && edge.bends.back() == line.back()) edge.bends.pop_back();
    if (edge.ends[0] == edge.ends[1] && edge.bends.empty()) return;
    edge.Orient();
    size_t shape = 0;
    for (const Spot bend : edge.bends)
      shape = absl::Hash<std::tuple<size_t, double, double>>()({shape, bend.north, bend.east});
    const auto [twin, is_new] =
        by_course_.emplace(std::tuple(edge.ends[0], edge.ends[1], shape), edges_.size());
    if (is_new || edges_[twin->second].bends != edge.bends)
      return edges_.push_back(std::move(edge));
    Edge& kept = edges_[twin->second];
    for (const int d : {0, 1}) {
      kept.costs[d] = std::min(kept.costs[d], edge.costs[d]);
      kept.listed[d] |= edge.listed[d];
    }
  }

  const Table& table_;
  const EdgeEnds& ends_;
  std::optional<int> tunnels_;
  NameIndex names_;
  std::vector<Spot> spots_;  // By junction, unless the table has no positions.
  absl::flat_hash_map<std::pair<double, double>, int> by_spot_;
  absl::flat_hash_map<std::tuple<int, int, size_t>, int> by_course_;
  std::vector<Edge> edges_;
  std::vector<int> moved_;  // Lines of the file.
};

// For a table that has no column of directions, and whose rows were added as one-way.
void SettleDirections(std::vector<Edge>& edges, const std::string& name, Notes& notes) {
  const size_t both = std::ranges::count_if(
      edges, [](const Edge& edge) { return edge.listed[0] && edge.listed[1]; });
  if (both == 0) {
    for (Edge& edge : edges) edge.costs.fill(std::ranges::min(edge.costs));
    return notes.facts.push_back(name + ": lists no edge both ways, so each holds both ways.");
  }
  const std::string said =
      absl::StrCat(name, ": lists ", Count(both, "edge"), " both ways, so each row is one-way");
  // So few may be slips in a list of two-way streets.
  if (10 * both < edges.size())
    return notes.warnings.push_back(said + "; a column oneway settles that");
  notes.facts.push_back(said + ".");
}

}  // namespace

Streets ReadEdges(const Table& table, const RoadOptions& roads, const FileOptions& files,
                  Speeds& speeds, Notes& notes) {
  const std::string& name = table.file_name();
  const EdgeEnds ends = ReadEdgeEnds(table, files, notes);
  std::vector<double> drawn(ends.lines.empty() ? 0 : table.row_count());
  for (int row = 0; row < drawn.size(); ++row) {
    for (const Line line : ends.lines.Of(row, ends.names.has_value())) drawn[row] += LengthOf(line);
  }
  const EdgeCosts costs = ReadEdgeCosts(table, drawn, roads, speeds, notes);
  const bool exact_names = files.exact_names || table.is_frame();
  EdgeList list(table, ends, exact_names);
  std::vector<int> closed;
  for (int row = 0; row < table.row_count(); ++row) {
    const auto [along, back] = costs.rows[row];
    if (std::isinf(along) && std::isinf(back)) {
      closed.push_back(table.line(row));
      continue;
    }
    list.AddRow(row, {along, costs.directed ? back : HUGE_VAL}, drawn.empty() ? 0 : drawn[row],
                costs.prominences[row]);
  }
  std::vector<Edge>& edges = list.edges();
  if (edges.empty())
    throw BadInput(name, ": has no streets for ", Travelling(roads.mode),
                   ", since every edge is closed or ends where it begins");
  Notes later;
  if (!costs.directed) SettleDirections(edges, name, later);
  const size_t one_way = std::ranges::count_if(
      edges, [](const Edge& edge) { return std::isinf(std::ranges::max(edge.costs)); });
  notes.facts.push_back(absl::StrCat(name, ": ", Count(edges.size(), "edge"), " for ",
                                     Travelling(roads.mode), ", ", Figure(one_way), " one-way; by ",
                                     costs.source, "."));
  notes.Add(later);
  if (!closed.empty())
    notes.facts.push_back(absl::StrCat(name, ": left out ", Count(closed.size(), "closed edge"),
                                       ": ", table.row_names().List(closed), "."));
  list.Note(notes);
  Streets streets;
  streets.file_name = name;
  streets.names = NameIndex(exact_names);
  list.AddTo(streets);
  return streets;
}

}  // namespace relocus::io
