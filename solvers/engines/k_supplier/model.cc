#include "solvers/engines/k_supplier/model.h"

#include <algorithm>
#include <map>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "solvers/model/problem.h"

namespace relocus::k_supplier {
namespace {

constexpr int64_t kMostMoves = 64'000'000;

Fleet FleetFor(const Problem& problem) {
  if (const LowerBounded* const bounded = LowerBoundedOf(problem)) return {bounded->k};
  if (const auto* const load = std::get_if<MinLoad>(&problem)) return {load->k};
  return FleetOf(problem).value();
}

void ExcuseThoseWithoutDemand(const Step& step, Layer& layer) {
  std::vector<double> distances(layer.places.size());
  for (size_t j = 0; j < step.clients.size(); ++j) {
    const int place = layer.places.place_of(j);
    if (step.demand(j) > 0) distances[place] = layer.base.distances[place];
  }
  layer.base.distances = std::move(distances);
}

std::shared_ptr<const Moves> ListMoves(const Distances& distances, Points from, Points to,
                                       const Fleet& fleet, int64_t& room, Stop& stop) {
  auto moves = std::make_shared<Moves>();
  if (distances.traits().connected && fleet.Allows(distances.traits().longest)) return moves;
  moves->from.resize(from.size());
  moves->into.resize(to.size());
  std::vector<double> row(to.size());
  for (int a = 0; a < from.size(); ++a) {
    stop.Check();
    distances.Table(from.subspan(a, 1), to, row.data());
    std::vector<int>& list = moves->from[a];
    for (int b = 0; b < to.size(); ++b) {
      if (!fleet.Allows(row[b])) continue;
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

// Clears the marks that have no marked neighbour among the `others`.
void KeepJoined(bool free, const std::vector<std::vector<int>>& neighbours, std::span<char> marks,
                std::span<const char> others) {
  const bool any = std::ranges::any_of(others, std::identity());
  for (size_t i = 0; i < marks.size(); ++i) {
    if (free ? !any : std::ranges::none_of(neighbours[i], [&](int other) { return others[other]; }))
      marks[i] = 0;
  }
}

std::span<char> Own(const Layer& layer, std::span<char> marks) {
  return marks.subspan(layer.first, layer.end - layer.first);
}

std::span<char> Before(const Layer& layer, std::span<char> marks) {
  return marks.subspan(layer.first_before, layer.end_before - layer.first_before);
}

// Returns the first step with some on duty that no marked path reaches, or kNone. With `newcomers`,
// paths also begin where some come on duty.
int SpreadForward(const std::vector<Layer>& layers, bool newcomers, std::span<char> marks) {
  for (int t = 0; t < layers.size(); ++t) {
    const Layer& layer = layers[t];
    if (layer.linked() && !(newcomers && layer.comes_on()))
      KeepJoined(layer.moves->free, layer.moves->into, Own(layer, marks), Before(layer, marks));
    if (layer.count > 0 && std::ranges::none_of(Own(layer, marks), std::identity())) return t;
  }
  return kNone;
}

// Returns the last step that no marked path leads into, though one must, or kNone.
int SpreadBackward(const std::vector<Layer>& layers, std::span<char> marks) {
  for (int t = layers.size() - 1; t >= 0; --t) {
    const Layer& layer = layers[t];
    if (!layer.linked() || layer.goes_off() || layer.count_before == 0) continue;
    KeepJoined(layer.moves->free, layer.moves->from, Before(layer, marks), Own(layer, marks));
    if (std::ranges::none_of(Before(layer, marks), std::identity())) return t;
  }
  return kNone;
}

}  // namespace

Model::Model(const Instance& instance, const Distances& distances, Stop& stop)
    : instance_(instance), distances_(distances), fleet_(FleetFor(instance.problem)) {
  const Fleet& fleet = fleet_;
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
  const auto moves_between = [&](Points from, Points to) {
    auto& moves = known[{from.data(), to.data()}];
    if (!moves) moves = ListMoves(distances, from, to, fleet, room, stop);
    return moves;
  };
  Points before = start_points;
  layers_.reserve(instance.steps.size());
  for (int t = 0; t < instance.steps.size(); ++t) {
    stop.Check();
    const Points sites = instance.steps[t].sites();
    const int first = t == 0 ? before.size() : layers_.back().end;

    Layer& layer = layers_.emplace_back(
        Layer{Places(instance.steps[t], distances), MaxOutliers(instance.problem, t), first,
              first + static_cast<int>(sites.size()), first - static_cast<int>(before.size()),
              first, 0, 0, moves_between(before, sites)});
    layer.base = Nearest(layer.places.size());
    for (const Point point : fleet.existing_points) {
      stop.Check();
      layer.existing.push_back(std::ranges::find(sites, point) - sites.begin());
      layer.base.Add(layer.places, layer.existing.back(), layer.existing.back(), row);
    }
    if (SplitsDemand(instance.problem)) ExcuseThoseWithoutDemand(instance.steps[t], layer);
    place_count += layer.places.size();
    before = sites;
  }
  if (auto back = fleet.cyclic ? moves_between(before, instance.steps[0].sites()) : nullptr;
      back && !back->free) {
    cyclic_ = true;
    layers_[0].moves = std::move(back);
    layers_[0].first_before = layers_.back().first;
    layers_[0].end_before = layers_.back().end;
  }
  has_shifts_ = fleet.has_shifts();
  facilities_ = starts_.empty() && !rigid()
                    ? std::min<int64_t>({fleet.k, node_count(), std::max<int64_t>(place_count, 1)})
                    : fleet.k;
  for (int t = 0; t < step_count(); ++t) {
    layers_[t].count = has_shifts_ ? fleet.on_duty(t) : facilities_;
    layers_[t].count_before = layers_[t].count;
    if (has_shifts_ && layers_[t].linked())
      layers_[t].count_before = this->before(t) == kNone ? fleet.k : fleet.on_duty(this->before(t));
  }
  FindReachable(stop);
}

void Model::FindReachable(Stop& stop) {
  reachable_.assign(node_count(), 1);
  for (const Layer& layer : layers_) {
    if (layer.count == 0) std::ranges::fill(Own(layer, reachable_), 0);
  }
  // Each lap of a cycle may find more nodes that no path passes.
  for (std::vector<char> earlier; earlier != reachable_;) {
    stop.Check();
    earlier = reachable_;
    int t = SpreadForward(layers_, /*newcomers=*/true, reachable_);
    if (t == kNone) t = SpreadBackward(layers_, reachable_);
    if (t == kNone) continue;
    dead_end_ = DeadEnd(t, starts_.empty() || rigid() ? kNone : 0);
    return;
  }
  const auto stuck = std::ranges::find_if(starts_, [&](int start) { return !reachable(start); });
  if (stuck != starts_.end()) dead_end_ = DeadEnd(kNone, stuck - starts_.begin());
}

// With a facility, it finds the step itself.
Violation Model::DeadEnd(int t, int facility) const {
  if (facility != kNone) {
    std::vector<char> marks(node_count(), 1);
    for (int start = 0; start < start_count(); ++start)
      marks[start] = start == starts_[facility] ? 1 : 0;
    t = SpreadForward(layers_, /*newcomers=*/false, marks);
  }
  const Fleet& fleet = fleet_;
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

int Model::FirstReachable(int t, std::span<const int> sites) const {
  const int first = layers_[t].first;
  const auto found = std::ranges::find_if(sites, [&](int site) { return reachable(first + site); });
  return found != sites.end() ? first + *found : SamePoint(t, point(t, first));
}

int Model::Next(int t, int node) const {
  const Layer& layer = layers_[t];
  if (!layer.moves->free) return FirstReachable(t, layer.moves->from[node - layer.first_before]);
  if (t == 0)
    return SamePoint(
        0, node == kNone
               ? point(0, layer.first)
               : fleet_.initial_points[std::ranges::find(starts_, node) - starts_.begin()]);
  const int same = node - layer.first_before + layer.first;
  return same < layer.end && reachable(same) && point(t, same) == point(t - 1, node)
             ? same
             : SamePoint(t, point(t - 1, node));
}

int Model::Previous(int t, int node) const {
  const Layer& layer = layers_[t + 1];
  if (!layer.moves->free) return FirstReachable(t, layer.moves->into[node - layer.first]);
  const int same = node - layer.first + layer.first_before;
  return same < layer.first && reachable(same) && point(t, same) == point(t + 1, node)
             ? same
             : SamePoint(t, point(t + 1, node));
}

}  // namespace relocus::k_supplier
