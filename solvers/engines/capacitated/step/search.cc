#include "solvers/engines/capacitated/step/search.h"

#include <algorithm>

namespace relocus::capacitated {
namespace {

// With this many facilities, the neighbourhoods get as much work as the tree. With more, branching
// soon has little hope.
constexpr double kEvenFacilities = 25;
constexpr double kMostNeighbourhoodWork = 30;
// The next dive comes after this many times the work of the last.
constexpr int kDivePause = 20;

}  // namespace

StepSearch::StepSearch(StepModel model, std::vector<double> multipliers, int64_t most_bytes,
                       uint64_t seed, Stop& stop)
    : model_(std::move(model)),
      tree_(model_, std::move(multipliers), most_bytes, seed, stop),
      neighbourhoods_(model_, seed + 1, stop) {}

void StepSearch::Offer(Layout layout) {
  if (layout.feasible()) layout.Settle(model_);
  tree_.Offer(std::move(layout));
}

void StepSearch::Advance(TargetGap gap, Team& team) {
  if (tree_.at_root()) return tree_.Advance(gap, team);
  const int64_t before = work();
  if (before >= next_dive_) {
    tree_.Dive(team);
    next_dive_ = 2 * before + kDivePause * (work() - before);
  } else if (credit_ >= 0 && Neighbourhoods::Suits(tree_.best())) {
    if (auto better = neighbourhoods_.Improve(tree_.best(), tree_.root(), team))
      tree_.Offer(*std::move(better));
    credit_ -= work() - before + 1;
  } else {
    tree_.Advance(gap, team);
    const double size = tree_.best().sites.size() / kEvenFacilities;
    credit_ += (work() - before) * std::min(size * size, kMostNeighbourhoodWork);
  }
}

}  // namespace relocus::capacitated
