#pragma once

#include <cstdint>
#include <vector>

#include "solvers/engines/k_supplier/cover_state.h"
#include "solvers/engines/k_supplier/links.h"

namespace relocus::k_supplier {

// A facility in a step, as a position in the plan's list, and a node for it.
struct Post {
  int step = 0;
  int facility = 0;
  int node = kNone;
};

// A new stretch of one facility's path.
struct Detour {
  int64_t profit = INT64_MIN;  // The weight of the rows that it gains, less those that it loses.
  std::vector<Post> posts;
};

// Finds best legal paths by dynamic programming, from both ends of a stretch inwards.
class Rerouter {
 public:
  Rerouter(const Model& model, const CoverRows& cover, const CoverState& state, const Links& links);

  // Replaces `best` if the facility has a better detour that covers the row and changes only steps
  // within `reach` of it. `salt` breaks ties. It does not use nodes that are `tabu` beyond `now`
  // for the row.
  void Try(int facility, const Row& row, int reach, uint64_t salt, std::span<const int64_t> tabu,
           int64_t now, Detour& best);

  // What a facility of step t would lose by leaving all steps within `reach`.
  int64_t Loss(int t, int facility, int reach);

  int64_t work() const { return work_; }

 private:
  struct Label {
    int64_t value = 0;
    int64_t stamp = 0;
    int via = kNone;
  };

  // The same facility in the next step or the one before. Its `facility` is kNone if it has no move
  // there, or if that move is free and not `across_free`.
  Post Beside(const Post& post, int direction, bool across_free) const;
  // Sets `stretch_` to the posts within `reach`, and returns the position of the given one.
  int Follow(const Post& post, int reach, bool across_free);
  // Makes `stretch_` the whole loop of a facility that is its own successor, if it is.
  bool FollowLoop(const Post& post);
  int64_t Refund();
  int64_t Profit(const Post& post, int node) const;
  // Labels the nodes of the posts from `from` up to but not including `to`, for paths from the node
  // `anchor`, or from anywhere if that is kNone. Returns the best label next to each of `targets`,
  // which are in step `step`.
  void Sweep(int from, int to, int direction, int anchor, int step, std::span<const int> targets,
             std::vector<Label>& ends);
  // Both set the nodes of `stretch_`, and return their profit, or less than any if they find none.
  int64_t ThroughRow(int middle, const Row& row, std::span<const int64_t> tabu, int64_t now);
  int64_t RoundLoop(const Row& row, std::span<const int64_t> tabu, int64_t now);

  const Model& model_;
  const CoverRows& cover_;
  const CoverState& state_;
  const Links& links_;
  std::vector<Post> stretch_;
  uint64_t salt_ = 0;
  int64_t stamp_ = 0;
  std::vector<int64_t> refunds_;  // By node: the weight of the rows it would keep for the facility.
  std::vector<int> refunded_;
  std::vector<Label> labels_;
  std::vector<int> front_;
  std::vector<int> next_;
  std::vector<Label> before_;
  std::vector<Label> after_;
  int64_t work_ = 0;
};

}  // namespace relocus::k_supplier
