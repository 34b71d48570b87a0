// Finds better candidate sites among the positions of the clients, where distances follow a graph.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "client/io/geometry/ruler.h"
#include "relocus/v1/solution.pb.h"
#include "solvers/space/contraction.h"

namespace relocus::io {

class SiteScreen {
 public:
  // For a valid instance on a graph, whose steps all have the sites of the first. It must outlive
  // this, and may gain sites.
  explicit SiteScreen(const v1::Instance& instance);

  // About `count` points of clients. Around each site of the plan it samples that `share` of a
  // facility's positions which is nearest, and takes those that would serve the site's clients
  // best.
  std::vector<uint32_t> Around(const v1::Solution& plan, double share, int count) const;

 private:
  // What a plan has at one point, over all steps.
  struct Post {
    Point point = 0;
    std::vector<int> steps;
    std::vector<Point> clients;
    std::vector<double> demands;
  };

  std::vector<Post> PostsIn(const v1::Solution& plan) const;
  // Adds the missed clients that a post nearby could reach. `row` is by position.
  void AddMissed(const v1::Solution& plan, const std::vector<double>& row, Post& post) const;
  // The `count` that are best for its clients, the best first.
  std::vector<Point> Best(const Post& post, const std::vector<Point>& sample, size_t count) const;

  const v1::Instance& instance_;
  const Ruler ruler_;
  const bool backward_;  // Whether service runs towards the site.
  const std::optional<double> radius_;
  const std::vector<Point> positions_;
  Contraction contraction_;
};

}  // namespace relocus::io
