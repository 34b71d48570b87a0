#include "solvers/engines/facility_location/column_generation.h"

#include <algorithm>

namespace relocus::facility_location {
namespace {

constexpr int kShortRound = 20;
constexpr int kLongRound = 20'000;
// A round has at least enough iterations to take as long as its pricing, up to this many.
constexpr int64_t kMostForPricing = 200;

}  // namespace

double ColumnGeneration::Round(int iterations) {
  const Model& model = relaxation_.model;
  // While sites wait to enter the core, converging without them is of little use.
  if (!RefreshCore(pricing_ ? &*pricing_ : nullptr, random_, relaxation_, team_))
    iterations = kShortRound;
  const int64_t cells = relaxation_.cells.size();
  iterations = std::max<int>(iterations, std::min(2 * model.pair_count() / cells, kMostForPricing));
  RunPdhg(iterations, relaxation_, team_);
  pricing_ = PriceAll(relaxation_, team_);
  iterations_ += iterations;
  work_ += (model.radii() ? 3 : 1) * (cells * iterations + 2 * model.pair_count());
  return pricing_->bound;
}

double ColumnGeneration::Continue() {
  return Round(std::clamp<int64_t>(iterations_ / 5, kShortRound, kLongRound));
}

}  // namespace relocus::facility_location
