#include "solvers/engines/lb_sum_of_radii/branch_and_price.h"

#include <algorithm>

#include "solvers/engines/lb_sum_of_radii/annealing.h"
#include "solvers/engines/lb_sum_of_radii/ascent.h"
#include "solvers/engines/lb_sum_of_radii/relaxation.h"
#include "solvers/math/node_queue.h"
#include "solvers/model/problem.h"

namespace relocus::lb_sum_of_radii {
namespace {

// The same for any number of threads, so that the answer is too.
constexpr int kNodesPerBatch = 7;
// A node that takes longer goes back into the queue, with a smaller program.
constexpr int kRoundsPerVisit = 40;
constexpr int64_t kLeastSearchWork = 200'000;
constexpr QueueRules kQueueRules = {.most_bytes = int64_t{1} << 30};
constexpr int kTreeWorkPerSearchWork = 3;
constexpr size_t kMostBallsBuilt = 2000;

struct Visit {
  std::vector<Node> children;
  std::vector<Ball> solution;
  double floor = kInfinity;  // The bound of a node that can be neither closed nor branched on.
  int64_t work = 0;
};

Visit Expand(const Balls& balls, const LowerBounded& problem, Node node, double cutoff,
             Stop& stop) {
  Relaxation relaxation(balls, problem, node, cutoff, stop);
  std::optional<Restriction> branching;
  bool more = true;
  for (int round = 1; more && !branching; ++round) {
    more = relaxation.Advance();
    // A visit that has gained nothing may not end, or the next could repeat it.
    const bool tired = round >= kRoundsPerVisit &&
                       (relaxation.bound() > node.bound || round >= 4 * kRoundsPerVisit);
    if (!more || relaxation.settled() || (tired && relaxation.bound() == node.bound))
      branching = ChooseBranching(balls, relaxation.solution());
    if (tired && relaxation.bound() > node.bound) break;
  }
  Visit visit = {.solution = relaxation.solution(), .work = relaxation.work()};
  node.bound = relaxation.bound();
  if (node.bound >= cutoff) return visit;
  node.start = relaxation.Handover();
  if (branching) {
    if (branching->site == kAnySite || branching->count == 1)
      visit.children.emplace_back(node).restrictions.push_back(*branching);
    node.restrictions.push_back(
        {branching->site, branching->radius, branching->count - 1, /*at_least=*/false});
  }
  if (branching || more) {
    visit.children.push_back(std::move(node));
  } else {
    visit.floor = node.bound;
  }
  return visit;
}

class Tree {
 public:
  Tree(const SolveContext& context, const Balls& balls)
      : context_(context),
        problem_(*LowerBoundedOf(context.instance.problem)),
        balls_(balls),
        annealing_(balls, problem_, context.seed, context.stop) {
    open_.Push(0, {.start = std::make_shared<WarmStart>(
                       WarmStart{.group_of = std::vector<int>(balls.places().size())})});
  }

  void Run(Team& team) {
    Incumbent& incumbent = context_.incumbent;
    if (balls_.places().pairs() != nullptr) Ascend(team);
    annealing_.Run(kLeastSearchWork);
    Offer();
    const int64_t node_bytes = sizeof(int) * balls_.places().size() + 2000;
    for (int64_t work = 0; !open_.empty();) {
      const double cutoff = Cutoff();
      std::vector<Node> batch;
      while (!open_.empty() && batch.size() < kNodesPerBatch) batch.push_back(open_.Pop().node);
      std::vector<Visit> visits(batch.size());
      team.ForEach(batch.size() + 1, [&](int task, int /*member*/) {
        if (task == 0)
          return annealing_.Run(std::max(work / kTreeWorkPerSearchWork, kLeastSearchWork));
        visits[task - 1] =
            Expand(balls_, problem_, std::move(batch[task - 1]), cutoff, context_.stop);
      });
      work = 0;
      for (Visit& visit : visits) {
        if (visit.floor < kInfinity) annealing_.TakeWhole(visit.solution);
        annealing_.Round(std::move(visit.solution));
        for (Node& child : visit.children) {
          const double bound = child.bound;
          open_.Push(bound, std::move(child), node_bytes);
        }
        open_.Close(visit.floor);
        work += visit.work;
      }
      Offer();
      open_.Prune(Cutoff());
      incumbent.OfferBound(std::min(open_.bound(), Cutoff()));
    }
  }

 private:
  double Cutoff() const { return context_.incumbent.Cutoff(); }

  std::vector<Ball> BallsOfIncumbent() const {
    const CheckedPlan& plan = *context_.incumbent.result().plan;
    std::vector<Ball> open;
    for (size_t f = 0; f < plan.solution.steps[0].facilities.size(); ++f) {
      const Ball ball = balls_.Within(plan.solution.steps[0].facilities[f],
                                      plan.evaluation.steps[0].facilities[f].radius);
      if (ball.size > 0) open.push_back(ball);
    }
    return open;
  }

  void Ascend(Team& team) {
    Ascent ascent(balls_, problem_, context_.stop);
    context_.incumbent.OfferBound(std::min(ascent.bound(), Cutoff()));
    // A cover that is built from none is better, but takes a pass over all places for each ball.
    std::vector<Ball> open = BallsOfIncumbent();
    if (open.size() <= kMostBallsBuilt) annealing_.Run(kLeastSearchWork);
    annealing_.Round(std::move(open));
    Offer();
    for (int64_t work = 0; !ascent.settled();) {
      const double cutoff = Cutoff();
      const int64_t search_work = std::max(work / kTreeWorkPerSearchWork, kLeastSearchWork);
      team.ForEach(2, [&](int lane, int /*member*/) {
        lane == 0 ? annealing_.Run(search_work) : void(work = ascent.Run(cutoff));
      });
      context_.incumbent.OfferBound(std::min(ascent.bound(), Cutoff()));
      Offer();
    }
  }

  void Offer() {
    const Cover& best = annealing_.best();
    if (best.cost < offered_) {
      offered_ = best.cost;
      if (auto step = Assign(balls_.places(), ClaimsOf(balls_, best.balls)))
        context_.incumbent.OfferPlan({{*std::move(step)}});
    }
    context_.stop.Check();
  }

  const SolveContext& context_;
  const LowerBounded& problem_;
  const Balls& balls_;
  Annealing annealing_;

  double offered_ = kInfinity;
  NodeQueue<Node> open_{kQueueRules};
};

}  // namespace

void BranchAndPrice(const SolveContext& context, const Balls& balls, Team& team) {
  Tree(context, balls).Run(team);
}

}  // namespace relocus::lb_sum_of_radii
