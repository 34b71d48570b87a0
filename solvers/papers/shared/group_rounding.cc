#include "solvers/papers/shared/group_rounding.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "solvers/papers/shared/group_program.h"

namespace relocus::papers {
namespace {

constexpr int kMostRoundings = 64;

class Run {
 public:
  Run(const SolveContext& context, Rounder round)
      : context_(context),
        round_(round),
        team_(context.threads, context.stop),
        model_(context.instance, context.distances, team_) {}

  void Solve(double factor) {
    if (auto why = model_.FindStranded())
      return context_.incumbent.ProveInfeasible(*std::move(why));
    RunThen([&] { RoundSolution(factor); }, [&] { Finish(); });
  }

 private:
  void RoundSolution(double factor) {
    auto [x, solved] = SolveProgram(
        model_, context_.seed,
        [&](double bound) { context_.incumbent.OfferBound(bound * model_.unit()); },
        [&](Fractional draft) { RoundDraft(std::move(draft)); }, team_);
    solved_ = solved;
    const std::vector<Interval> intervals = Preprocess(model_, x);
    std::mt19937_64 random(context_.seed);
    for (int attempt = 0; attempt < kMostRoundings; ++attempt) {
      context_.incumbent.OfferPlan(
          model_.ToSolution(round_(model_, x, intervals, attempt, random)));
      if (solved_) spare_.reset();
      if (Proves(context_.incumbent, factor)) return;
    }
  }

  void RoundDraft(Fractional x) {
    const std::vector<Interval> intervals = Preprocess(model_, x);
    const std::vector<int> at = round_(model_, x, intervals, /*attempt=*/0, random_for_drafts_);
    if (const double cost = CostOf(model_, at); cost < spare_cost_) {
      spare_ = model_.ToSolution(at);
      spare_cost_ = cost;
    }
  }

  void Finish() {
    if (spare_) context_.incumbent.OfferPlan(*std::move(spare_));
    if (solved_ || !context_.incumbent.result().plan ||
        context_.stop.reason() == StopReason::kGapReached)
      return;
    WarnUnfinished(context_, absl::StrCat("solved its linear program to ", 100 * kProgramTolerance,
                                          "%, so it rounded the solutions that it had"));
  }

  const SolveContext& context_;
  const Rounder round_;
  Team team_;
  const GroupModel model_;
  std::mt19937_64 random_for_drafts_{context_.seed};
  bool solved_ = false;
  std::optional<Solution> spare_;
  double spare_cost_ = kInfinity;
};

}  // namespace

void SolveAndRound(const Factor& factor, std::string_view solver, const SolveContext& context,
                   Rounder round) {
  HoldTo(factor, solver, context,
         [&](const SolveContext& held) { Run(held, round).Solve(factor.value); });
}

}  // namespace relocus::papers
