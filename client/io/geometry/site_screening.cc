#include "client/io/geometry/site_screening.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <thread>
#include <utility>

#include "client/io/geometry/limits.h"
#include "client/io/geometry/site_refinement.h"
#include "solvers/base/team.h"
#include "solvers/space/hierarchy.h"

namespace relocus::io {
namespace {

constexpr size_t kSampledPerTaken = 20;
constexpr size_t kMostClients = 1000;  // Of one post. More are sampled.

// The points of the `count` least values, the least first.
std::vector<Point> Least(const std::vector<double>& values, const std::vector<Point>& points,
                         size_t count) {
  std::vector<std::pair<double, Point>> order(values.size());
  for (size_t i = 0; i < order.size(); ++i) order[i] = {values[i], points[i]};
  std::vector<Point> least(std::min(count, order.size()));
  std::ranges::partial_sort(order, order.begin() + least.size());
  for (size_t i = 0; i < least.size(); ++i) least[i] = order[i].second;
  return least;
}

template <typename Value>
std::vector<Value> Thinned(const std::vector<Value>& all, size_t most) {
  std::vector<Value> some(std::min(most, all.size()));
  for (size_t i = 0; i < some.size(); ++i) some[i] = all[i * all.size() / some.size()];
  return some;
}

}  // namespace

SiteScreen::SiteScreen(const v1::Instance& instance)
    : instance_(instance),
      ruler_(instance),
      backward_(!instance.space().facilities_travel()),
      radius_(RadiusOf(instance)),
      positions_(ClientPoints(instance)),
      contraction_(std::get<Graph>(ruler_.plain().space.kind), ruler_.never()) {
  contraction_.RemoveMost();
}

std::vector<SiteScreen::Post> SiteScreen::PostsIn(const v1::Solution& plan) const {
  std::map<Point, Post> posts;
  for (int t = 0; t < plan.steps_size(); ++t) {
    const v1::StepSolution& step = plan.steps(t);
    std::vector<Post*> own(step.facilities_size());
    for (int f = 0; f < own.size(); ++f) {
      if (!Works(step, f)) continue;
      const Point point = ruler_.sites(0)[step.facilities(f)];
      own[f] = &posts.try_emplace(point, Post{point}).first->second;
      own[f]->steps.push_back(t);
    }
    const auto add = [&](int facility, int client, double demand) {
      if (facility < 0) return;
      own[facility]->clients.push_back(instance_.steps(t).clients(client));
      own[facility]->demands.push_back(demand);
    };
    for (int j = 0; j < step.assignment_size(); ++j)
      add(step.assignment(j), j, DemandOf(instance_.steps(t), j));
    for (const v1::Share& share : step.shares())
      add(share.facility(), share.client(), share.demand());
  }
  std::vector<Post> list;
  list.reserve(posts.size());
  for (auto& [point, post] : posts) list.push_back(std::move(post));
  return list;
}

void SiteScreen::AddMissed(const v1::Solution& plan, const std::vector<double>& row,
                           Post& post) const {
  for (const int t : post.steps) {
    const v1::Step& step = instance_.steps(t);
    for (int j = 0; j < step.clients_size(); ++j) {
      if (plan.steps(t).assignment(j) >= 0) continue;
      const auto position = std::ranges::lower_bound(positions_, step.clients(j));
      if (row[position - positions_.begin()] > 2 * *radius_) continue;
      post.clients.push_back(step.clients(j));
      post.demands.push_back(DemandOf(step, j));
    }
  }
}

std::vector<Point> SiteScreen::Best(const Post& post, const std::vector<Point>& sample,
                                    size_t count) const {
  const bool by_radius = CountsRadii(instance_);
  const size_t most = by_radius ? post.clients.size() : kMostClients;
  const std::vector<double> demands = Thinned(post.demands, most);
  const Hierarchy hierarchy(contraction_, sample, Thinned(post.clients, most), backward_,
                            ruler_.never());
  std::vector<double> costs(sample.size());
  for (size_t i = 0; i < sample.size() && !demands.empty(); ++i) {
    std::vector<double> row = hierarchy.From(i);
    if (radius_)
      std::ranges::transform(row, row.begin(), [&](double way) { return way > *radius_ ? 1 : 0; });
    costs[i] = by_radius ? std::ranges::max(row)
                         : std::inner_product(row.begin(), row.end(), demands.begin(), 0.0);
  }
  return Least(costs, sample, count);
}

std::vector<uint32_t> SiteScreen::Around(const v1::Solution& plan, double share, int count) const {
  std::vector<Post> posts = PostsIn(plan);
  double all_steps = 0;
  std::vector<Point> points;
  points.reserve(posts.size());
  for (const Post& post : posts) {
    all_steps += post.steps.size();
    points.push_back(post.point);
  }
  const Hierarchy hierarchy(contraction_, points, positions_, backward_, ruler_.never());
  std::vector<std::vector<Point>> found(posts.size());
  Team team(std::thread::hardware_concurrency(), ruler_.never());
  team.ForEach(posts.size(), [&](int p, int /*member*/) {
    const size_t taken = std::ceil(count * posts[p].steps.size() / all_steps);
    const size_t pool = share * positions_.size() * plan.steps_size() / all_steps;
    const std::vector<double> row = hierarchy.From(p);
    if (radius_) AddMissed(plan, row, posts[p]);
    const std::vector<Point> near = Least(row, positions_, std::max(pool, 2 * taken));
    found[p] = Best(posts[p], Thinned(near, kSampledPerTaken * taken), taken);
  });
  points.clear();
  for (const std::vector<Point>& own : found) points.insert(points.end(), own.begin(), own.end());
  return points;
}

}  // namespace relocus::io
