#include "solvers/engines/min_load/branch_and_bound.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "solvers/engines/min_load/assignment.h"

namespace relocus::min_load {
namespace {

constexpr int kStepsPerVisit = 40;
// A node is visited again while a visit closes this part of its gap.
constexpr double kGoodProgress = 0.1;
constexpr double kGoodRootProgress = 0.005;
constexpr int64_t kFirstEffort = 16;
constexpr QueueRules kQueueRules = {.most_bytes = int64_t{1} << 30};
// The site whose share is nearest to this is branched on.
constexpr double kBranchingShare = 0.6;
constexpr double kLeastStepAfterBranching = 0.1;

// The sites of the node's plans, or nothing if there is still a choice. More never hurt.
std::optional<std::vector<int>> Decided(const Node& node, int k) {
  const bool full = std::ranges::count(node.choices, Choice::kOpen) == k;
  std::vector<int> sites;
  for (int site = 0; site < node.choices.size(); ++site) {
    if (node.choices[site] == Choice::kOpen || (node.choices[site] == Choice::kFree && !full))
      sites.push_back(site);
  }
  if (sites.size() > k) return std::nullopt;
  return sites;
}

}  // namespace

Tree::Tree(const Lots& lots, std::vector<double> multipliers, Stop& stop)
    : lots_(lots),
      stop_(stop),
      relaxation_(lots, stop),
      open_(kQueueRules),
      latest_(std::make_shared<DualState>(DualState{std::move(multipliers)})) {
  Push({0, std::vector<Choice>(lots.site_count()), latest_});
}

void Tree::Push(Node node) {
  const double bound = node.bound;
  open_.Push(bound, std::move(node), 16 * (lots_.size() + lots_.site_count()) + 300);
}

void Tree::Branch(Node node, double cutoff) {
  const double before = node.bound;
  relaxation_.Ascend(node, cutoff, kStepsPerVisit);
  if (node.bound >= cutoff) return;
  latest_ = node.duals;
  const bool gained =
      node.bound - before > (open_.empty() ? kGoodRootProgress : kGoodProgress) * (cutoff - before);
  if (!gained && !Decided(node, lots_.k())) {
    std::pair<double, int> best = {kInfinity, 0};
    for (int site = 0; site < lots_.site_count(); ++site) {
      if (node.choices[site] == Choice::kFree)
        best = std::min(best, {std::abs(latest_->shares[site] - kBranchingShare), site});
    }
    auto duals = std::make_shared<DualState>(*latest_);
    duals->step = std::max(duals->step, kLeastStepAfterBranching);
    node.duals = std::move(duals);
    node.choices[best.second] = Choice::kOpen;
    Push(node);
    node.choices[best.second] = Choice::kClosed;
  }
  Push(std::move(node));
}

Allotment Tree::Assign(Node node, const std::vector<int>& sites, double cutoff) {
  // The Lagrangian bound is far cheaper than the program, and mostly suffices.
  if (node.effort == 0) {
    for (const int site : sites) node.choices[site] = Choice::kOpen;
    std::ranges::replace(node.choices, Choice::kFree, Choice::kClosed);
    const double before = node.bound;
    relaxation_.Ascend(node, cutoff, kStepsPerVisit);
    if (node.bound - before <= kGoodProgress * (cutoff - before)) node.effort = kFirstEffort;
    if (node.bound < cutoff) Push(std::move(node));
    return {};
  }
  Assigned assigned = AssignExactly(lots_, sites, cutoff, node.effort, stop_);
  work_ += assigned.work;
  node.bound = std::max(node.bound, assigned.bound);
  if (assigned.plan.pieces.empty()) node.effort *= 3;
  if (node.bound < cutoff && assigned.finished) open_.Close(node.bound);
  if (node.bound < cutoff && !assigned.finished) Push(std::move(node));
  return std::move(assigned.plan);
}

Allotment Tree::Run(double cutoff, int64_t work) {
  open_.Prune(cutoff);
  for (const int64_t end = Work() + work; Work() < end && !open_.empty();) {
    Node node = open_.Pop().node;
    const int64_t before = Work();
    if (const auto sites = Decided(node, lots_.k())) {
      if (Allotment plan = Assign(std::move(node), *sites, cutoff); !plan.pieces.empty())
        return plan;
    } else {
      Branch(std::move(node), cutoff);
    }
    visit_work_ = Work() - before;
  }
  return {};
}

}  // namespace relocus::min_load
