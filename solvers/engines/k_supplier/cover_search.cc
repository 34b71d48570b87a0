#include "solvers/engines/k_supplier/cover_search.h"

#include <algorithm>

#include "solvers/base/uniform.h"
#include "solvers/engines/shared/hall_condition.h"

namespace relocus::k_supplier {
namespace {

constexpr int64_t kUnit = 16;  // A client's first price.
constexpr int kMostCandidates = 256;
// A bold limit is given up after this many moves, and so many more per vehicle and step.
constexpr int kLeastPatience = 200;
constexpr int kPatience = 20;
// In first prices.
constexpr double kHeat = 2.0;
// For so many moves a node that was left stays empty.
constexpr int kBarredMoves = 2;
// The chance that a detour takes in twice the steps.
constexpr double kLongerDetour = 0.4;
constexpr int kNearbyDraws = 12;
constexpr int kIdleDraws = 8;
constexpr int kRaisesPerMove = 4;
// In first prices, where there are outliers.
constexpr int kMostPrice = 8;
constexpr double kWear = 0.1;
constexpr double kFeeDecayChance = 0.02;

}  // namespace

CoverSearch::CoverSearch(const Model& model, Plan start, uint64_t seed, Stop& stop)
    : model_(model),
      stop_(stop),
      random_(seed),
      hard_(model, stop),
      coverage_(model, hard_, std::move(start)),
      rerouter_(model, hard_, coverage_),
      auditor_(model, stop),
      barred_(model.node_count()),
      moved_at_(model.step_count(), std::vector<int64_t>(model.vehicles(), -100)),
      fees_(model.node_count()),
      refunds_(model.vehicles()) {}

void CoverSearch::Aim(double low, double high) {
  limit_ = high == kInfinity ? high : high - boldness_ * (high - low);
  hard_.SetLimit(*limit_, high);
  coverage_.Reset(kUnit);
  give_up_at_ = boldness_ > 0
                    ? moves_ + kLeastPatience + kPatience * model_.vehicles() * model_.step_count()
                    : INT64_MAX;
}

std::optional<Found> CoverSearch::Run(double low, double high, int64_t work) {
  std::optional<Found> found;
  if (!limit_ || *limit_ > high || *limit_ <= low) Aim(low, high);
  for (const int64_t end = Work() + work; Work() < end && low < high;) {
    if (++moves_ % 16 == 0) stop_.Check();
    work_ += 150;
    if (moves_ > give_up_at_) {
      boldness_ = boldness_ > 0.02 ? boldness_ / 2 : 0;
      Aim(low, high);
    }
    if (const int t = ShortStep(); t != kNone) {
      const Row& row = hard_.rows()[AnyOf(coverage_.missed(t), random_)];
      if (!row.nodes.empty()) Loose(t) ? Swap(row) : Reroute(row);
      Reprice(t);
    } else if (MeetsMinimums() && CoversAll()) {
      found = {coverage_.plan(), auditor_.Radius(coverage_.plan(), *limit_)};
      Aim(low, high = found->radius);
    }
  }
  return found;
}

int CoverSearch::ShortStep() {
  int chosen = kNone;
  for (int t = 0, count = 0; t < model_.step_count(); ++t) {
    if (coverage_.excess(t) > 0 && random_() % ++count == 0) chosen = t;
  }
  work_ += 2 * model_.step_count();
  return chosen;
}

bool CoverSearch::Loose(int t) const {
  return model_.layer(t).moves->free &&
         (t + 1 == model_.step_count() || model_.layer(t + 1).moves->free);
}

// Where nobody may be missed, every move is made. Otherwise the row may be a true outlier.
bool CoverSearch::Accepts(int t, int64_t profit) {
  return profit >= 0 || model_.layer(t).outliers == 0 ||
         -profit < kHeat * kUnit * Exponential(1, random_);
}

void CoverSearch::Move(int t, int vehicle, int node) {
  const int left = coverage_.plan()[t][vehicle];
  if (left == node) return;
  if (left != kNone) barred_[left] = moves_ + kBarredMoves + random_() % 2;
  moved_at_[t][vehicle] = moves_;
  coverage_.Move(t, vehicle, node);
}

void CoverSearch::Swap(const Row& row) {
  const int t = row.step;
  const std::vector<int>& at = coverage_.plan()[t];
  const auto loss = [&](int f) {
    return coverage_.loss(t, f) - (at[f] == kNone ? 0 : fees_[at[f]]);
  };
  const auto may_move = [&](int f) {
    return moved_at_[t][f] + 1 < moves_ || at[f] == kNone || at.size() < 3;
  };
  int idlest = kNone;
  for (int f = 0; f < at.size(); ++f) {
    if (may_move(f) && (idlest == kNone || std::pair(loss(f), moved_at_[t][f]) <
                                               std::pair(loss(idlest), moved_at_[t][idlest])))
      idlest = f;
  }
  work_ += 3 * at.size();
  std::tuple<int64_t, int64_t, int, int> best = {INT64_MIN, 0, kNone, kNone};
  const auto consider = [&](int node, int f) {
    const int64_t profit = coverage_.gain(node) - fees_[node] - loss(f) + refunds_[f];
    // Of equals, the node that has been empty longest.
    if (may_move(f)) best = std::max(best, {profit, -barred_[node] - moved_at_[t][f], node, f});
  };
  const size_t stride = 1 + row.nodes.size() / kMostCandidates;
  thread_local std::vector<int> owners;
  for (size_t i = random_() % stride; i < row.nodes.size(); i += stride) {
    const int node = row.nodes[i];
    if (barred_[node] > moves_) continue;
    owners.clear();
    for (const int other : coverage_.rows_at(node)) {
      const Coverage::State& state = coverage_.state(other);
      if (state.count != 1) continue;
      if (refunds_[state.owners] == 0) owners.push_back(state.owners);
      refunds_[state.owners] += state.price;
    }
    work_ += 3 * coverage_.rows_at(node).size() + 30;
    if (idlest != kNone) consider(node, idlest);
    for (const int f : owners) {
      consider(node, f);
      refunds_[f] = 0;
    }
  }
  const auto [profit, age, node, vehicle] = best;
  if (node != kNone && Accepts(t, profit)) Move(t, vehicle, node);
}

void CoverSearch::Reroute(const Row& row) {
  const int t = row.step;
  int reach = 1;
  while (reach < model_.step_count() && Uniform(random_) < kLongerDetour) reach = 2 * reach + 1;
  detour_.profit = INT64_MIN;
  detour_.vehicle = kNone;
  thread_local std::vector<int> tried;
  tried.clear();
  const auto attempt = [&](int f) {
    if (std::ranges::count(tried, f) > 0 ||
        (moved_at_[t][f] + 1 >= moves_ && model_.vehicles() > 2))
      return;
    tried.push_back(f);
    rerouter_.Try(f, row, reach, random_(), barred_, moves_, detour_);
  };
  // Those that serve places nearby, and one from anywhere that has little to lose.
  for (int draw = 0; draw < kNearbyDraws; ++draw) {
    const Coverage::State& state =
        coverage_.state(AnyOf(coverage_.rows_at(AnyOf(row.nodes, random_)), random_));
    if (state.count == 1) attempt(state.owners);
  }
  if (detour_.vehicle == kNone || 2 * reach >= model_.step_count()) {
    std::pair<int64_t, int> idlest = {INT64_MAX, kNone};
    for (int draw = 0; draw < kIdleDraws; ++draw) {
      const int f = random_() % model_.vehicles();
      int64_t loss = 0;
      for (int s = std::max(t - reach, 0); s <= t + reach && s < model_.step_count(); ++s)
        loss += coverage_.loss(s, f);
      idlest = std::min(idlest, {loss, f});
    }
    attempt(idlest.second);
  }
  work_ += 400;
  if (detour_.vehicle == kNone || !Accepts(t, detour_.profit)) return;
  for (int i = 0; i < detour_.nodes.size(); ++i)
    Move(detour_.first_step + i, detour_.vehicle, detour_.nodes[i]);
}

void CoverSearch::Reprice(int t) {
  if (coverage_.excess(t) <= 0) return;
  const std::vector<int>& missed = coverage_.missed(t);
  if (model_.layer(t).outliers == 0) {
    for (int draw = 0; draw < std::min<int>(missed.size(), kRaisesPerMove); ++draw)
      coverage_.Raise(AnyOf(missed, random_), kUnit);
    return;
  }
  // Prices have a cap, and wear off, since the count of the missed is what matters in the end.
  const int raised = AnyOf(missed, random_);
  const int64_t first_price = kUnit * hard_.rows()[raised].weight;
  if (coverage_.state(raised).price < kMostPrice * first_price)
    coverage_.Raise(raised, first_price);
  for (int draw = 0; draw < 2; ++draw) {
    const int row = random_() % hard_.rows().size();
    const int64_t spare = coverage_.state(row).price - kUnit * hard_.rows()[row].weight;
    if (spare > 0) coverage_.Raise(row, -1 - spare * kWear);
  }
}

bool CoverSearch::MeetsMinimums() {
  const minimums::Balls* const balls = model_.balls();
  if (balls == nullptr) return true;
  const std::vector<int>& at = coverage_.plan()[0];
  const std::vector<minimums::Ball> open = BallsBelow(model_, at, *limit_);
  const auto shortages = FindShortages(balls->places(), ClaimsOf(*balls, open));
  work_ += 20 * balls->places().size() + 2000;
  for (const minimums::Shortage& shortage : shortages) {
    std::pair<int64_t, int> idlest = {INT64_MAX, kNone};
    for (const int claim : shortage.claims) {
      const int f = std::ranges::find(at, open[claim].site) - at.begin();
      fees_[at[f]] += kUnit;
      idlest = std::min(idlest, {coverage_.loss(0, f) - fees_[at[f]], f});
    }
    Move(0, idlest.second, kNone);
  }
  if (!shortages.empty() && Uniform(random_) < kFeeDecayChance) {
    for (int64_t& fee : fees_) fee -= (fee + 3) / 4;
  }
  return shortages.empty();
}

bool CoverSearch::CoversAll() {
  int added = 0;
  std::vector<double> lack;
  for (int t = 0; t < model_.step_count(); ++t) {
    const Layer& layer = model_.layer(t);
    const Nearest& nearest = auditor_.Look(t, coverage_.plan()[t]);
    int64_t missed = 0;
    lack.resize(layer.places.size());
    for (int place = 0; place < lack.size(); ++place) {
      lack[place] = nearest.distances[place] >= *limit_ ? 1 : 0;
      missed += lack[place] * layer.places.weight(place);
    }
    work_ += 2 * lack.size();
    if (missed > layer.outliers) added += hard_.AddWorst(t, lack, nearest);
  }
  if (added > 0) coverage_.AddRows(kUnit);
  return added == 0;
}

}  // namespace relocus::k_supplier
