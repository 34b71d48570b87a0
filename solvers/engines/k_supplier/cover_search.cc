#include "solvers/engines/k_supplier/cover_search.h"

#include <algorithm>

#include "solvers/base/uniform.h"
#include "solvers/engines/shared/hall_condition.h"

namespace relocus::k_supplier {
namespace {

constexpr int64_t kUnit = 16;  // A client's first weight.
constexpr int kMostCandidates = 256;
// A bold limit is given up after this many moves, and so many more per facility and step.
constexpr int kLeastPatience = 200;
constexpr int kPatience = 20;
// In first weights.
constexpr double kHeat = 2.0;
// For so many moves a node that was left stays empty.
constexpr int kTabuTenure = 2;
// The chance that a detour takes in twice the steps.
constexpr double kLongerDetour = 0.4;
constexpr int kNearbyDraws = 12;
constexpr int kIdleDraws = 8;
constexpr int kRaisesPerMove = 4;
// In first weights, where there are outliers.
constexpr int kMostWeight = 8;
constexpr double kWear = 0.1;
constexpr double kPenaltyDecayChance = 0.02;

}  // namespace

CoverSearch::CoverSearch(const Model& model, Plan start, Links links, uint64_t seed, Stop& stop)
    : model_(model),
      stop_(stop),
      random_(seed),
      cover_(model, stop),
      state_(model, cover_, std::move(start)),
      links_(std::move(links)),
      rerouter_(model, cover_, state_, links_),
      evaluator_(model, stop),
      tabu_(model.node_count()),
      moved_at_(model.step_count(), std::vector<int64_t>(model.facility_count(), -100)),
      penalties_(model.node_count()),
      refunds_(model.facility_count()) {}

void CoverSearch::Aim(double low, double high) {
  limit_ = high == kInfinity ? high : high - boldness_ * (high - low);
  cover_.SetLimit(*limit_, high);
  state_.Reset(kUnit);
  give_up_at_ = boldness_ > 0 ? moves_ + kLeastPatience +
                                    kPatience * model_.facility_count() * model_.step_count()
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
      const Row& row = cover_.rows()[AnyOf(state_.missed(t), random_)];
      if (!row.nodes.empty()) Loose(t) ? Swap(row) : Reroute(row);
      Reweigh(t);
    } else if (MeetsMinimums() && CoversAll()) {
      found = {state_.plan(), evaluator_.Radius(state_.plan(), *limit_)};
      Aim(low, high = found->radius);
    }
  }
  return found;
}

int CoverSearch::ShortStep() {
  int chosen = kNone;
  for (int t = 0, count = 0; t < model_.step_count(); ++t) {
    if (state_.excess(t) > 0 && random_() % ++count == 0) chosen = t;
  }
  work_ += 2 * model_.step_count();
  return chosen;
}

bool CoverSearch::Loose(int t) const {
  return model_.layer(t).moves->free &&
         (model_.after(t) == kNone || model_.layer(model_.after(t)).moves->free);
}

// Where nobody may be missed, every move is made. Otherwise the row may be a true outlier.
bool CoverSearch::Accepts(int t, int64_t profit) {
  return profit >= 0 || model_.layer(t).outliers == 0 ||
         -profit < kHeat * kUnit * Exponential(1, random_);
}

void CoverSearch::Move(int t, int facility, int node) {
  const int left = state_.plan()[t][facility];
  if (left == node) return;
  if (left != kNone) tabu_[left] = moves_ + kTabuTenure + random_() % 2;
  moved_at_[t][facility] = moves_;
  state_.Move(t, facility, node);
}

void CoverSearch::Swap(const Row& row) {
  const int t = row.step;
  const std::vector<int>& at = state_.plan()[t];
  const auto loss = [&](int f) {
    return state_.loss(t, f) - (at[f] == kNone ? 0 : penalties_[at[f]]);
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
    const int64_t profit = state_.gain(node) - penalties_[node] - loss(f) + refunds_[f];
    // Of equals, the node that has been empty longest.
    if (may_move(f)) best = std::max(best, {profit, -tabu_[node] - moved_at_[t][f], node, f});
  };
  const size_t stride = 1 + row.nodes.size() / kMostCandidates;

  for (size_t i = random_() % stride; i < row.nodes.size(); i += stride) {
    const int node = row.nodes[i];
    if (tabu_[node] > moves_) continue;
    owners_.clear();
    for (const int other : state_.rows_at(node)) {
      const CoverState::State& state = state_.state(other);
      if (state.count != 1) continue;
      if (refunds_[state.owners] == 0) owners_.push_back(state.owners);
      refunds_[state.owners] += state.weight;
    }
    work_ += 3 * state_.rows_at(node).size() + 30;
    if (idlest != kNone) consider(node, idlest);
    for (const int f : owners_) {
      consider(node, f);
      refunds_[f] = 0;
    }
  }
  const auto [profit, age, node, facility] = best;
  if (node != kNone && Accepts(t, profit)) Move(t, facility, node);
}

// Changes no step, but who goes off duty, and who takes over from whom.
void CoverSearch::Trade() {
  const int t = random_() % model_.step_count();
  const Layer& layer = model_.layer(t);
  if (layer.moves->free || layer.count_before == 0) return;
  const int one = random_() % layer.count_before;
  links_.TryTrade(state_.plan(), t, one, random_() % layer.count_before);
  work_ += 100;
}

void CoverSearch::Reroute(const Row& row) {
  if (model_.rigid()) Trade();
  const int t = row.step;
  const int count = model_.layer(t).count;
  int reach = 1;
  while (reach < model_.step_count() && Uniform(random_) < kLongerDetour) reach = 2 * reach + 1;
  detour_.profit = INT64_MIN;
  detour_.posts.clear();

  tried_.clear();
  const auto attempt = [&](int f) {
    if (std::ranges::count(tried_, f) > 0 || (moved_at_[t][f] + 1 >= moves_ && count > 2)) return;
    tried_.push_back(f);
    rerouter_.Try(f, row, reach, random_(), tabu_, moves_, detour_);
  };
  // Those that serve places nearby, and one from anywhere that has little to lose.
  for (int draw = 0; draw < kNearbyDraws; ++draw) {
    const CoverState::State& state =
        state_.state(AnyOf(state_.rows_at(AnyOf(row.nodes, random_)), random_));
    if (state.count == 1) attempt(state.owners);
  }
  if (detour_.posts.empty() || 2 * reach >= model_.step_count()) {
    std::pair<int64_t, int> idlest = {INT64_MAX, kNone};
    for (int draw = 0; draw < kIdleDraws; ++draw) {
      const int f = random_() % count;
      idlest = std::min(idlest, {rerouter_.Loss(t, f, reach), f});
    }
    attempt(idlest.second);
  }
  work_ += 400;
  if (detour_.posts.empty() || !Accepts(t, detour_.profit)) return;
  for (const Post& post : detour_.posts) Move(post.step, post.facility, post.node);
}

void CoverSearch::Reweigh(int t) {
  if (state_.excess(t) <= 0) return;
  const std::vector<int>& missed = state_.missed(t);
  if (model_.layer(t).outliers == 0) {
    for (int draw = 0; draw < std::min<int>(missed.size(), kRaisesPerMove); ++draw)
      state_.Raise(AnyOf(missed, random_), kUnit);
    return;
  }
  // Weights have a cap, and wear off, since the count of the missed is what matters in the end.
  const int raised = AnyOf(missed, random_);
  const int64_t first_weight = kUnit * cover_.rows()[raised].clients;
  if (state_.state(raised).weight < kMostWeight * first_weight) state_.Raise(raised, first_weight);
  for (int draw = 0; draw < 2; ++draw) {
    const int row = random_() % cover_.rows().size();
    const int64_t spare = state_.state(row).weight - kUnit * cover_.rows()[row].clients;
    if (spare > 0) state_.Raise(row, -1 - spare * kWear);
  }
}

bool CoverSearch::MeetsMinimums() {
  const minimums::Balls* const balls = model_.balls();
  if (balls == nullptr) return true;
  const std::vector<int>& at = state_.plan()[0];
  const std::vector<minimums::Ball> open = BallsBelow(model_, at, *limit_);
  const auto shortages = FindShortages(balls->places(), ClaimsOf(*balls, open));
  work_ += 20 * balls->places().size() + 2000;
  for (const minimums::Shortage& shortage : shortages) {
    std::pair<int64_t, int> idlest = {INT64_MAX, kNone};
    for (const int claim : shortage.claims) {
      const int f = std::ranges::find(at, open[claim].site) - at.begin();
      penalties_[at[f]] += kUnit;
      idlest = std::min(idlest, {state_.loss(0, f) - penalties_[at[f]], f});
    }
    Move(0, idlest.second, kNone);
  }
  if (!shortages.empty() && Uniform(random_) < kPenaltyDecayChance) {
    for (int64_t& penalty : penalties_) penalty -= (penalty + 3) / 4;
  }
  return shortages.empty();
}

bool CoverSearch::CoversAll() {
  int added = 0;
  std::vector<double> lack;
  for (int t = 0; t < model_.step_count(); ++t) {
    const Layer& layer = model_.layer(t);
    const Nearest& nearest = evaluator_.Look(t, state_.plan()[t]);
    int64_t missed = 0;
    lack.resize(layer.places.size());
    for (int place = 0; place < lack.size(); ++place) {
      lack[place] = nearest.distances[place] >= *limit_ ? 1 : 0;
      missed += lack[place] * layer.places.weight(place);
    }
    work_ += 2 * lack.size();
    if (missed > layer.outliers) added += cover_.AddWorst(t, lack, nearest);
  }
  if (added > 0) state_.AddRows(kUnit);
  return added == 0;
}

}  // namespace relocus::k_supplier
