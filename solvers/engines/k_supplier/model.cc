#include "solvers/engines/k_supplier/model.h"

#include <algorithm>
#include <map>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "solvers/check/evaluate.h"
#include "solvers/model/problem.h"

namespace relocus::k_supplier {
namespace {

constexpr int64_t kMostMoves = 64'000'000;

std::shared_ptr<const Moves> ListMoves(const Distances& distances, Points from, Points to,
                                       double max_move, int64_t& room, Stop& stop) {
  auto moves = std::make_shared<Moves>();
  if (distances.traits().connected && max_move >= distances.traits().longest) return moves;
  moves->from.resize(from.size());
  moves->into.resize(to.size());
  std::vector<double> row(to.size());
  for (int a = 0; a < from.size(); ++a) {
    stop.Check();
    distances.Table(from.subspan(a, 1), to, row.data());
    std::vector<int>& list = moves->from[a];
    for (int b = 0; b < to.size(); ++b) {
      if (row[b] == kInfinity || row[b] > max_move * (1 + kMoveTolerance)) continue;
      list.push_back(b);
      moves->into[b].push_back(a);
      if (row[b] < row[list[0]]) std::swap(list[0], list.back());
      if (from[a] == to[b]) std::swap(moves->into[b][0], moves->into[b].back());
    }
    moves->free = moves->free && list.size() == to.size();
    if ((room -= list.size()) < 0) throw OutOfRoom();
  }
  return moves->free ? std::make_shared<Moves>() : moves;
}

// Clears the marks of the nodes from `first` on that have no marked neighbour among the `others`.
void KeepJoined(bool free, const std::vector<std::vector<int>>& neighbours, std::span<char> marks,
                std::span<const char> others) {
  const bool any = std::ranges::any_of(others, std::identity());
  for (size_t i = 0; i < marks.size(); ++i) {
    if (free ? !any : std::ranges::none_of(neighbours[i], [&](int other) { return others[other]; }))
      marks[i] = 0;
  }
}

// Returns the first step that no marked path reaches, or kNone.
int SpreadForward(const std::vector<Layer>& layers, std::span<char> marks) {
  for (int t = 0; t < layers.size(); ++t) {
    const Layer& layer = layers[t];
    const std::span<char> own = marks.subspan(layer.first, layer.end - layer.first);
    if (layer.first > 0)
      KeepJoined(layer.moves->free, layer.moves->into, own,
                 marks.subspan(layer.first_before, layer.first - layer.first_before));
    if (std::ranges::none_of(own, std::identity())) return t;
  }
  return kNone;
}

}  // namespace

Model::Model(const Instance& instance, const Distances& distances, Stop& stop)
    : instance_(instance), distances_(distances) {
  const LowerBounded* const bounded = LowerBoundedOf(instance.problem);
  const Fleet fleet = bounded != nullptr ? Fleet{bounded->k} : *FleetOf(instance.problem);
  std::vector<Point> start_points;
  absl::flat_hash_map<Point, int> start_at;
  for (const Point point : fleet.initial_points) {
    starts_.push_back(start_at.try_emplace(point, start_points.size()).first->second);
    if (starts_.back() == start_points.size()) start_points.push_back(point);
  }
  std::map<std::pair<const Point*, const Point*>, std::shared_ptr<const Moves>> known;
  int64_t room = kMostMoves;
  int64_t place_count = 0;
  std::vector<double> row;
  Points before = start_points;
  layers_.reserve(instance.steps.size());
  for (int t = 0; t < instance.steps.size(); ++t) {
    stop.Check();
    const Points sites = instance.steps[t].sites();
    const int first = t == 0 ? before.size() : layers_.back().end;
    auto& moves = known[{before.data(), sites.data()}];
    if (!moves) moves = ListMoves(distances, before, sites, fleet.max_move, room, stop);
    Layer& layer = layers_.emplace_back(Layer{
        Places(instance.steps[t], distances), MaxOutliers(instance.problem, t), first,
        first + static_cast<int>(sites.size()), first - static_cast<int>(before.size()), moves});
    layer.base = Nearest(layer.places.size());
    for (const Point point : fleet.existing_points) {
      stop.Check();
      layer.existing.push_back(std::ranges::find(sites, point) - sites.begin());
      layer.places.ToSite(layer.existing.back(), row);
      layer.base.Add(row, layer.existing.back());
    }
    place_count += layer.places.size();
    before = sites;
  }
  facilities_ = starts_.empty()
                    ? std::min<int64_t>({fleet.k, node_count(), std::max<int64_t>(place_count, 1)})
                    : fleet.k;
  FindReachable();
}

void Model::FindReachable() {
  reachable_.assign(node_count(), 1);
  const std::span<char> marks = reachable_;
  if (SpreadForward(layers_, marks) != kNone) {
    dead_end_ = DeadEnd(starts_.empty() ? kNone : 0);
    return;
  }
  for (int t = step_count() - 1; t >= 0; --t) {
    const Layer& layer = layers_[t];
    KeepJoined(layer.moves->free, layer.moves->from,
               marks.subspan(layer.first_before, layer.first - layer.first_before),
               marks.subspan(layer.first, layer.end - layer.first));
  }
  const auto stuck = std::ranges::find_if(starts_, [&](int start) { return !reachable(start); });
  if (stuck != starts_.end()) dead_end_ = DeadEnd(stuck - starts_.begin());
}

Violation Model::DeadEnd(int facility) const {
  std::vector<char> marks(node_count(), 1);
  for (int start = 0; start < start_count(); ++start)
    marks[start] = start == starts_[facility] ? 1 : 0;
  const int t = SpreadForward(layers_, marks);
  const Fleet fleet = *FleetOf(instance_.problem);
  Violation why{absl::StrCat("no legal move reaches a site of ", DescribeStep(instance_, t)), t};
  if (facility != kNone) {
    why.facility = facility;
    absl::StrAppend(&why.message, " for facility ", facility, ", which starts at ",
                    DescribePoint(instance_, fleet.initial_points[facility]));
  }
  if (fleet.max_move < kInfinity)
    absl::StrAppend(&why.message, "; a move may be at most ", fleet.max_move);
  return why;
}

int Model::SamePoint(int t, Point point) const {
  const Layer& layer = layers_[t];
  int found = kNone;
  for (int node = layer.first; node < layer.end; ++node) {
    if (reachable(node) && this->point(t, node) == point) return node;
    if (reachable(node) && found == kNone) found = node;
  }
  return found;
}

int Model::Next(int t, int node) const {
  const Layer& layer = layers_[t];
  if (!layer.moves->free) {
    return layer.first +
           *std::ranges::find_if(layer.moves->from[node - layer.first_before],
                                 [&](int site) { return reachable(layer.first + site); });
  }
  if (t == 0)
    return SamePoint(
        0, node == kNone
               ? point(0, layer.first)
               : FleetOf(instance_.problem)
                     ->initial_points[std::ranges::find(starts_, node) - starts_.begin()]);
  const int same = node - layer.first_before + layer.first;
  return same < layer.end && reachable(same) && point(t, same) == point(t - 1, node)
             ? same
             : SamePoint(t, point(t - 1, node));
}

int Model::Previous(int t, int node) const {
  const Layer& layer = layers_[t + 1];
  if (!layer.moves->free) {
    return layer.first_before +
           *std::ranges::find_if(layer.moves->into[node - layer.first],
                                 [&](int site) { return reachable(layer.first_before + site); });
  }
  const int same = node - layer.first + layer.first_before;
  return same < layer.first && reachable(same) && point(t, same) == point(t + 1, node)
             ? same
             : SamePoint(t, point(t + 1, node));
}

}  // namespace relocus::k_supplier
