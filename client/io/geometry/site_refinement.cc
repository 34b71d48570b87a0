#include "client/io/geometry/site_refinement.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/time/clock.h"
#include "client/io/geometry/posts.h"
#include "client/io/geometry/reach_counts.h"
#include "client/io/geometry/site_choice.h"
#include "proto/solution_codec.h"
#include "solvers/model/problem.h"

namespace relocus::io {
namespace {

constexpr int kMostAreas = 2000;
constexpr size_t kAreasAround = 7;
constexpr size_t kSample = 32;
constexpr size_t kNarrowing = 4;
constexpr int kMostPasses = 6;
constexpr double kLeastGain = 0.0005;

// The positions in `points` of the `count` nearest to `from`, the nearest first.
std::vector<int> Closest(const Distances& distances, Point from, const std::vector<Point>& points,
                         size_t count) {
  std::vector<double> row(points.size());
  distances.Table({&from, 1}, points, row.data());
  std::vector<int> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  count = std::min(count, order.size());
  std::ranges::partial_sort(order, order.begin() + count, {},
                            [&](int i) { return std::pair(row[i], i); });
  order.resize(count);
  return order;
}

std::vector<Point> NearestOf(const Distances& distances, Point from,
                             const std::vector<Point>& points, size_t count) {
  std::vector<Point> nearest;
  for (const int i : Closest(distances, from, points, count)) nearest.push_back(points[i]);
  return nearest;
}

}  // namespace

int64_t ClientCount(const v1::Instance& instance) {
  int64_t count = 0;
  for (const v1::Step& step : instance.steps()) count += step.clients_size();
  return count;
}

std::vector<uint32_t> ClientPoints(const v1::Instance& instance) {
  std::vector<bool> seen;
  for (const v1::Step& step : instance.steps()) {
    for (const uint32_t point : step.clients()) {
      if (point >= seen.size()) seen.resize(point + 1);
      seen[point] = true;
    }
  }
  std::vector<uint32_t> points;
  for (uint32_t point = 0; point < seen.size(); ++point) {
    if (seen[point]) points.push_back(point);
  }
  return points;
}

std::vector<uint32_t> PickPoints(const v1::Instance& instance, int count) {
  const std::vector<uint32_t> points = ClientPoints(instance);
  if (points.empty()) return {};
  std::vector<double> by_point(points.back() + 1);
  for (const v1::Step& step : instance.steps()) {
    for (int j = 0; j < step.clients_size(); ++j)
      by_point[step.clients(j)] += step.demands().empty() ? 1 : step.demands(j);
  }
  const Surface surface = Surface::Of(instance.space());
  std::vector<Position> positions;
  std::vector<double> demands;
  for (const uint32_t point : points) {
    positions.push_back(surface.PositionOf(instance.space(), point));
    demands.push_back(by_point[point]);
  }
  std::vector<uint32_t> picked;
  for (const int i : ChooseSites(surface, positions, demands, count)) picked.push_back(points[i]);
  return picked;
}

std::vector<int> NearestCentres(const Ruler& ruler, const std::vector<uint32_t>& points,
                                const std::vector<uint32_t>& centres) {
  // A slice stays in the cache.
  constexpr size_t kSlice = 2048;
  std::vector<int> labels;
  std::vector<double> row;
  for (size_t done = 0; done < points.size(); done += kSlice) {
    const Points slice = Points(points).subspan(done, std::min(kSlice, points.size() - done));
    Nearest nearest(slice.size());
    row.resize(slice.size());
    for (int c = 0; c < centres.size(); ++c) {
      ruler.distances().Table({&centres[c], 1}, slice, row.data());
      nearest.Add(row, c);
    }
    labels.insert(labels.end(), nearest.labels.begin(), nearest.labels.end());
  }
  return labels;
}

// Improves one plan, whose facilities it keeps as points.
class SiteRefiner::Descent {
 public:
  Descent(const SiteRefiner& refiner, const v1::Solution& plan, bool by_radius)
      : refiner_(refiner),
        instance_(refiner.ruler_.plain()),
        distances_(refiner.ruler_.distances()),
        fleet_(relocus::FleetOf(instance_.problem)),
        by_radius_(by_radius),
        plan_(wire::DecodeSolution(plan)) {
    for (StepSolution& step : plan_.steps) {
      for (uint32_t& site : step.facilities) site = refiner.instance_.steps(0).sites(site);
    }
    FindStays();
    if (!refiner.instance_.has_dynamic_coverage()) return;
    reach_.emplace(instance_, distances_);
    for (int t = 0; t < plan_.steps.size(); ++t) {
      for (int f = 0; f < plan_.steps[t].facilities.size(); ++f) {
        if (plan_.steps[t].works(f)) reach_->Place(t, plan_.steps[t].facilities[f]);
      }
    }
  }

  double Run(absl::Time deadline) {
    double gain = 0;
    for (int pass = 0; pass < kMostPasses; ++pass) {
      if (!reach_) GatherClients();
      double cost = 0;
      double saved = 0;
      for (Stay& stay : stays_) {
        if (absl::Now() > deadline) break;
        std::vector<Point> pool = refiner_.Around(stay.point);
        if (reach_) Lift(stay, pool);
        const double before = Costs(stay, {stay.point})[0];
        cost += before;
        saved += before - Relocate(stay, std::move(pool), before);
        if (reach_) Place(stay);
      }
      // In coverage the clients of the stays overlap, and gaps are shares of all demand.
      if (reach_) cost = std::max(DemandOf(refiner_.instance_), saved);
      if (!(saved > 0)) break;
      gain += saved / cost;
      // Elsewhere the nearest facility may break a limit, or raise a load.
      if (!fleet_ || limited_) break;
      Reassign();
      if (saved < kLeastGain * cost) break;
    }
    return gain;
  }

  v1::Solution Finish(SiteList& sites) && {
    for (StepSolution& step : plan_.steps) {
      for (uint32_t& point : step.facilities) point = sites.Find(point);
    }
    v1::Solution plan;
    wire::EncodeSolution(plan_, plan);
    return plan;
  }

 private:
  struct Post {
    int step = 0;
    int facility = 0;
  };

  // A move at either end of a stay: from a point, or to or from another post.
  struct Tie {
    Post post;  // Its step is kNone for the facility's initial point.
    double weight = 0;
  };

  struct Stay {
    Point point = 0;
    std::vector<Post> posts;
    std::vector<Tie> ties;
    std::vector<Point> clients;
    std::vector<double> demands;
  };

  Point PointOf(Post post) const {
    return post.step == kNone ? fleet_->initial_points[post.facility]
                              : plan_.steps[post.step].facilities[post.facility];
  }

  // The same facility's post in the next step, or one whose facility is kNone.
  Post After(Post post) const {
    const bool last = post.step + 1 == plan_.steps.size();
    if (!fleet_ || (last && !fleet_->cyclic)) return {kNone, kNone};
    const Post next = last ? Post{0, static_cast<int>(plan_.successors[post.facility])}
                           : Post{post.step + 1, post.facility};
    return plan_.steps[next.step].works(next.facility) ? next : Post{kNone, kNone};
  }

  void FindStays() {
    const int count = fleet_ ? fleet_->k : plan_.steps[0].facilities.size();
    std::vector<Post> posts;
    for (int t = 0; t < plan_.steps.size(); ++t) {
      stay_of_.emplace_back(plan_.steps[t].facilities.size(), kNone);
      for (int f = 0; f < count; ++f) {
        if (plan_.steps[t].works(f)) posts.push_back({t, f});
      }
    }
    const auto stay_of = [&](Post post) -> int& { return stay_of_[post.step][post.facility]; };
    const auto stays_on = [&](Post post) {
      return After(post).facility != kNone && PointOf(After(post)) == PointOf(post);
    };
    std::vector<std::vector<bool>> continued(plan_.steps.size(), std::vector<bool>(count));
    for (const Post post : posts) {
      if (stays_on(post)) continued[After(post).step][After(post).facility] = true;
    }
    // Stays with a beginning come first. The rest are whole loops.
    for (const bool loops : {false, true}) {
      for (Post post : posts) {
        if (stay_of(post) != kNone || (!loops && continued[post.step][post.facility])) continue;
        Stay& stay = stays_.emplace_back(Stay{PointOf(post)});
        for (bool more = true; more && stay_of(post) == kNone; post = After(post)) {
          stay_of(post) = stays_.size() - 1;
          stay.posts.push_back(post);
          more = stays_on(post);
        }
      }
    }
    for (const Post post : posts) {
      if (!fleet_) break;
      const double weight = fleet_->movement_weight(post.facility);
      if (post.step == 0 && !fleet_->initial_points.empty())
        stays_[stay_of(post)].ties.push_back({{kNone, post.facility}, weight});
      if (After(post).facility == kNone || stays_on(post)) continue;
      stays_[stay_of(post)].ties.push_back({After(post), weight});
      stays_[stay_of(After(post))].ties.push_back({post, weight});
    }
  }

  void GatherClients() {
    for (Stay& stay : stays_) {
      stay.clients.clear();
      stay.demands.clear();
    }
    for (int t = 0; t < plan_.steps.size(); ++t) {
      const Step& step = instance_.steps[t];
      const auto add = [&](int client, int facility, double demand) {
        if (facility == kOutlier || stay_of_[t][facility] == kNone) return;
        stays_[stay_of_[t][facility]].clients.push_back(step.clients[client]);
        stays_[stay_of_[t][facility]].demands.push_back(demand);
      };
      const std::vector<int32_t>& assignment = plan_.steps[t].assignment;
      for (int j = 0; j < assignment.size(); ++j) add(j, assignment[j], step.demand(j));
      for (const Share& share : plan_.steps[t].shares)
        add(share.client, share.facility, share.demand);
    }
  }

  // In coverage, the clients of a stay are all that it could gain. It roams no farther than the
  // radius.
  void Lift(Stay& stay, std::vector<Point>& pool) {
    std::vector<double> row(pool.size());
    if (!row.empty()) distances_.Table({&stay.point, 1}, pool, row.data());
    std::vector<Point> near;
    double roam = 0;
    for (size_t i = 0; i < pool.size(); ++i) {
      if (row[i] > reach_->radius()) continue;
      near.push_back(pool[i]);
      roam = std::max(roam, row[i]);
    }
    pool = std::move(near);
    for (const Post post : stay.posts)
      reach_->Lift(post.step, stay.point, roam, stay.clients, stay.demands);
  }

  void Place(Stay& stay) {
    for (const Post post : stay.posts) reach_->Place(post.step, stay.point);
    stay.clients = std::vector<Point>();
    stay.demands = std::vector<double>();
  }

  // Of the stay, if it were at each of the points.
  std::vector<double> Costs(const Stay& stay, const std::vector<Point>& points) const {
    std::vector<double> costs(points.size());
    std::vector<double> row(stay.clients.size());
    for (size_t i = 0; i < points.size() && !row.empty(); ++i) {
      distances_.Table({&points[i], 1}, stay.clients, row.data());
      if (reach_)
        std::ranges::transform(row, row.begin(), [radius = reach_->radius()](double distance) {
          return distance > radius ? 1.0 : 0.0;
        });
      costs[i] = by_radius_ ? std::ranges::max(row)
                            : std::inner_product(row.begin(), row.end(), stay.demands.begin(), 0.0);
    }
    row.resize(points.size());
    for (const Tie& tie : stay.ties) {
      const Point other = PointOf(tie.post);
      distances_.Table({&other, 1}, points, row.data());
      for (size_t i = 0; i < points.size(); ++i)
        costs[i] += !fleet_->Allows(row[i]) ? kInfinity : by_radius_ ? 0 : tie.weight * row[i];
    }
    return costs;
  }

  // Tries a sample of the positions in `pool`, and then of ever fewer around the best. Returns its
  // cost.
  double Relocate(Stay& stay, std::vector<Point> pool, double cost) {
    if (!fleet_ || limited_) {
      absl::flat_hash_set<Point> taken;
      for (const Post post : stay.posts)
        taken.insert(plan_.steps[post.step].facilities.begin(),
                     plan_.steps[post.step].facilities.end());
      std::erase_if(pool, [&](Point point) { return taken.contains(point); });
    }
    while (!pool.empty()) {
      const size_t stride = 1 + (pool.size() - 1) / kSample;
      std::vector<Point> sample;
      for (size_t i = 0; i < pool.size(); i += stride) sample.push_back(pool[i]);
      const std::vector<double> costs = Costs(stay, sample);
      if (const auto least = std::ranges::min_element(costs); *least < cost) {
        cost = *least;
        stay.point = sample[least - costs.begin()];
      }
      pool = NearestOf(distances_, stay.point, pool, stride == 1 ? 0 : pool.size() / kNarrowing);
    }
    for (const Post post : stay.posts)
      plan_.steps[post.step].facilities[post.facility] = stay.point;
    return cost;
  }

  void Reassign() {
    for (int t = 0; t < plan_.steps.size(); ++t) {
      StepSolution& step = plan_.steps[t];
      std::vector<int> working;
      std::vector<Point> points;
      for (int f = 0; f < step.facilities.size(); ++f) {
        if (!step.works(f)) continue;
        working.push_back(f);
        points.push_back(step.facilities[f]);
      }
      const std::vector<int> nearest =
          NearestCentres(refiner_.ruler_, instance_.steps[t].clients, points);
      for (size_t j = 0; j < nearest.size(); ++j) {
        const bool served = reach_ ? reach_->reached(t, j) : step.assignment[j] != kOutlier;
        step.assignment[j] = served ? working[nearest[j]] : kOutlier;
      }
    }
  }

  const SiteRefiner& refiner_;
  const Instance& instance_;
  const Distances& distances_;
  const std::optional<Fleet> fleet_;
  const bool limited_ = CapacitiesOf(instance_.problem) != nullptr;
  const bool by_radius_;
  Solution plan_;
  std::optional<ReachCounts> reach_;  // For coverage.
  std::vector<Stay> stays_;
  std::vector<std::vector<int>>
      stay_of_;  // By step and facility. kNone if it is off duty, or exists already.
};

SiteRefiner::SiteRefiner(v1::Instance& instance) : instance_(instance), ruler_(instance) {
  const PointNumbers& sites = ruler_.sites(0);
  for (int site = 0; site < sites.size(); site += 1 + sites.size() / kMostAreas)
    centres_.push_back(sites[site]);
  areas_.resize(centres_.size());
  const std::vector<Point> positions = ClientPoints(instance);
  const std::vector<int> nearest = NearestCentres(ruler_, positions, centres_);
  for (size_t i = 0; i < positions.size(); ++i) areas_[nearest[i]].push_back(positions[i]);
}

std::vector<uint32_t> SiteRefiner::Around(uint32_t point) const {
  std::vector<Point> positions;
  for (const int area : Closest(ruler_.distances(), point, centres_, kAreasAround))
    positions.insert(positions.end(), areas_[area].begin(), areas_[area].end());
  return positions;
}

double SiteRefiner::Recentre(v1::Solution& plan, absl::Time deadline) {
  SiteList sites(instance_);
  // Rank weights lie between the sum and the radius, so the sites of both may help, and neither
  // plan need be cheaper.
  const bool ranked = !RankWeightsOf(ruler_.plain().problem).empty();
  double gain = 0;
  for (const bool by_radius : {false, true}) {
    if (!ranked && by_radius != CountsRadii(instance_)) continue;
    Descent descent(*this, plan, by_radius);
    gain = std::max(gain, descent.Run(deadline));
    v1::Solution moved = std::move(descent).Finish(sites);
    if (!ranked) plan = std::move(moved);
  }
  return gain;
}

}  // namespace relocus::io
