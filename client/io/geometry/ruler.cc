#include "client/io/geometry/ruler.h"

namespace relocus::io {
namespace {

constexpr size_t kMostKeptDistances = 50'000'000;

}  // namespace

Ruler::Ruler(const v1::Instance& instance)
    : instance_(instance), surface_(Surface::Of(instance.space())), straight_(surface_.placed()) {
  for (const v1::Step& step : instance.steps()) {
    sites_.push_back(step.sites().empty() && !sites_.empty() ? sites_.back() : &step.sites());
    straight_ = straight_ && step.distances().empty();
  }
  const v1::Graph& graph = instance.space().graph();
  edges_.resize(graph.size());
  for (int e = 0; e < graph.lengths_size(); ++e) {
    edges_[graph.tails(e)].emplace_back(graph.heads(e), graph.lengths(e));
    edges_[graph.heads(e)].emplace_back(graph.tails(e), graph.lengths(e));
  }
}

double Ruler::Distance(int step, int client, int site) const {
  const v1::Step& own = instance_.steps(step);
  if (!own.distances().empty()) return own.distances(client * sites(step).size() + site);
  const v1::Space& space = instance_.space();
  const int from = own.clients(client);
  const int to = sites(step)[site];
  if (space.has_matrix()) return space.matrix().distances(from * space.matrix().size() + to);
  if (!space.has_graph())
    return surface_.Distance(surface_.PositionOf(space, from), surface_.PositionOf(space, to));
  if (!paths_.contains(to)) {
    if (paths_.size() * edges_.size() > kMostKeptDistances) paths_.clear();
    ShortenPaths(edges_, to, paths_[to] = std::vector<double>(edges_.size(), HUGE_VAL));
  }
  return paths_[to][from];
}

}  // namespace relocus::io
