#include "solvers/engines/lb_sum_of_radii/relaxation.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "solvers/math/safe_sum.h"

namespace relocus::lb_sum_of_radii {
namespace {

// In the program's units. To break a row by a whole client or ball costs more than any plan.
constexpr double kCutoffCost = 100;
constexpr double kPenalty = 2000;
constexpr double kTolerance = 1e-6;
constexpr int kColumnsPerRound = 12;
constexpr int kMostIdle = 6;
// Up to this many groups are handed on as they are.
constexpr int kFewGroups = 60;
// Pricing has settled when it can close no more than this part of the gap.
constexpr double kCloseGap = 0.1;
constexpr double kSiteBranchingWeight = 0.1;

}  // namespace

Relaxation::Relaxation(const Balls& balls, const LowerBounded& problem, const Node& node,
                       double cutoff, Stop& stop)
    : balls_(balls),
      problem_(problem),
      cutoff_(cutoff),
      unit_(cutoff / kCutoffCost),
      stop_(stop),
      lp_(stop),
      count_row_(lp_.AddRow(-kInfinity, std::min<int64_t>(problem.k, balls.site_count()), {})),
      outlier_row_(AddSoftRow(lp_, kPenalty, -kInfinity, problem.max_outliers, {})),
      minimum_rows_(balls, kPenalty, minimums::MinimumRows::Unit::kClient),
      group_of_(node.start->group_of),
      bound_(node.bound) {
  for (int site = 0; site < balls.site_count(); ++site) {
    double limit = cutoff;
    for (const Restriction& restriction : node.restrictions) {
      if (restriction.Forbids() && restriction.Concerns(site))
        limit = std::min(limit, restriction.radius);
    }
    largest_.push_back(balls.Below(site, limit));
  }
  for (const Restriction& restriction : node.restrictions) {
    if (restriction.Forbids()) continue;
    const double count = restriction.count;
    restrictions_.emplace_back(restriction, restriction.at_least
                                                ? AddSoftRow(lp_, kPenalty, count, kInfinity, {})
                                                : AddSoftRow(lp_, kPenalty, -kInfinity, count, {}));
  }
  std::ranges::stable_sort(restrictions_, {}, [](const auto& entry) { return entry.first.radius; });
  groups_.resize(std::ranges::max(group_of_) + 1);
  for (int place = 0; place < group_of_.size(); ++place)
    groups_[group_of_[place]].clients += balls.places().weight(place);
  std::vector<int> all(groups_.size());
  std::iota(all.begin(), all.end(), 0);
  AddGroupRows(all);
  for (const auto& shortage : node.start->shortages) minimum_rows_.Add(shortage, columns_, lp_);
  for (const Ball& ball : node.start->columns) {
    const Ball kept = {ball.site, std::min(ball.size, largest_[ball.site].size)};
    if (balls.Allowed(kept)) AddColumn(kept);
  }
}

// By group: the part of its clients that the ball holds.
const std::vector<double>& Relaxation::Parts(const Ball& ball) {
  stop_.Check();
  parts_.assign(groups_.size(), 0);
  for (const int place : balls_.members(ball))
    parts_[group_of_[place]] += balls_.places().weight(place);
  for (size_t g = 0; g < groups_.size(); ++g) parts_[g] /= groups_[g].clients;
  work_ += 3 * ball.size + 10 * groups_.size();
  return parts_;
}

void Relaxation::AddGroupRows(const std::vector<int>& groups) {
  std::vector<Simplex::Entries> rows(groups.size());
  for (const Column& column : columns_) {
    const std::vector<double>& parts = Parts(column.ball);
    for (size_t i = 0; i < groups.size(); ++i) {
      if (parts[groups[i]] > 0) rows[i].emplace_back(column.index, parts[groups[i]]);
    }
  }
  for (size_t i = 0; i < groups.size(); ++i) {
    Group& group = groups_[groups[i]];
    if (group.row >= 0) lp_.SetRowBounds(group.row, -kInfinity, kInfinity);
    group.outliers = lp_.AddColumn(0, 0, kInfinity, {{outlier_row_, group.clients}});
    rows[i].emplace_back(group.outliers, 1);
    group.row = lp_.AddRow(1, kInfinity, rows[i]);
  }
}

bool Relaxation::AddColumn(const Ball& ball) {
  if (std::ranges::find(columns_, ball, &Column::ball) != columns_.end()) return false;
  Simplex::Entries entries = {{count_row_, 1}};
  const double radius = balls_.radius(ball);
  for (const auto& [restriction, row] : restrictions_) {
    if (restriction.Concerns(ball.site) && radius >= restriction.radius)
      entries.emplace_back(row, 1);
  }
  minimum_rows_.AppendEntries(ball, entries);
  const std::vector<double>& parts = Parts(ball);
  for (size_t g = 0; g < groups_.size(); ++g) {
    if (parts[g] > 0) entries.emplace_back(groups_[g].row, parts[g]);
  }
  columns_.push_back(
      {{ball, lp_.AddColumn(radius / cutoff_ * kCutoffCost, 0, kInfinity, entries)}});
  return true;
}

// Returns the least that the balls of a plan collect together.
double Relaxation::ReadMultipliers(Duals dual, Multipliers& multipliers) const {
  std::vector<std::pair<double, int64_t>> by_group;
  by_group.reserve(groups_.size());
  for (const Group& group : groups_)
    by_group.emplace_back(ClientMultiplier(group, dual), group.clients);
  for (int place = 0; place < group_of_.size(); ++place)
    multipliers.places.push_back(by_group[group_of_[place]].first * balls_.places().weight(place));
  std::ranges::sort(by_group, std::greater<>());
  double collected = 0;
  int64_t outliers = problem_.max_outliers;
  for (const auto& [multiplier, clients] : by_group) {
    collected += multiplier * std::max<int64_t>(clients - outliers, 0);
    outliers = std::max<int64_t>(outliers - clients, 0);
  }
  for (const auto& [restriction, row] : restrictions_) {
    const double multiplier = dual(row) * unit_;
    if (restriction.at_least ? multiplier <= 0 : multiplier >= 0) continue;
    multipliers.restrictions.emplace_back(restriction, multiplier);
    collected += multiplier * restriction.count;
  }
  for (const auto& [shortage, unit, row, needs] : minimum_rows_.rows()) {
    if (dual(row) >= 0) continue;
    multipliers.shortages.emplace_back(shortage.get(), -dual(row) * unit_);
    collected -= multipliers.shortages.back().second * shortage->clients;
  }
  return collected;
}

std::vector<Ball> Relaxation::PriceBalls(Duals dual) {
  Multipliers multipliers;
  double bound = ReadMultipliers(dual, multipliers);
  double volume = std::accumulate(multipliers.places.begin(), multipliers.places.end(), cutoff_);
  for (const auto& [restriction, multiplier] : multipliers.restrictions)
    volume += std::abs(multiplier);
  for (const auto& [shortage, multiplier] : multipliers.shortages)
    volume += multiplier * shortage->clients;
  std::vector<std::pair<double, Ball>> cheapest;
  for (const Ball& largest : largest_) {
    if (largest.site % 64 == 0) stop_.Check();
    if (const auto found = CheapestBall(balls_, multipliers, largest); found.first < 0)
      cheapest.push_back(found);
    work_ += 2 * largest.size + 50;
  }
  std::ranges::stable_sort(cheapest, {}, [](const auto& entry) { return entry.first; });
  const size_t open = std::min<size_t>(problem_.k, cheapest.size());
  for (size_t i = 0; i < open; ++i) bound += cheapest[i].first;
  // Each ball of a plan has a reduced cost that is a sum over the places and rows.
  const double terms = group_of_.size() + lp_.row_count() + open;
  const double most_balls =
      std::min<int64_t>({problem_.k, balls_.site_count(), balls_.places().client_count()});
  bound_ = std::max(bound_, SafeSum(bound, terms, (most_balls + 1) * volume).Lower());
  std::vector<Ball> improving;
  for (const auto& [reduced_cost, ball] : cheapest) {
    if (reduced_cost / unit_ < dual(count_row_) - kTolerance) improving.push_back(ball);
  }
  return improving;
}

bool Relaxation::SplitGroups() {
  const Places& places = balls_.places();
  std::vector<double> lack(places.size(), 1);
  for (const Ball& ball : solution_) {
    for (const int place : balls_.members(ball)) lack[place] -= ball.share;
  }
  std::vector<double> lacking(groups_.size());
  for (int place = 0; place < places.size(); ++place) {
    if (lack[place] > kTolerance) lacking[group_of_[place]] += lack[place] * places.weight(place);
  }
  if (std::accumulate(lacking.begin(), lacking.end(), 0.0) <= problem_.max_outliers + 1e-4)
    return false;
  std::vector<int64_t> covered(groups_.size());
  for (int place = 0; place < places.size(); ++place) {
    if (lack[place] <= kTolerance) covered[group_of_[place]] += places.weight(place);
  }
  std::vector<int> changed;
  std::vector<int> twin(groups_.size(), -1);
  for (int g = 0; g < twin.size(); ++g) {
    const Group group = groups_[g];
    if (covered[g] == 0 || lacking[g] <= lp_.value(group.outliers) * group.clients + kTolerance)
      continue;
    twin[g] = groups_.size();
    groups_[g].clients = covered[g];
    groups_.push_back({group.clients - covered[g]});
    changed.insert(changed.end(), {g, twin[g]});
  }
  for (int place = 0; place < places.size(); ++place) {
    if (lack[place] > kTolerance && twin[group_of_[place]] >= 0)
      group_of_[place] = twin[group_of_[place]];
  }
  if (!changed.empty()) AddGroupRows(changed);
  return !changed.empty();
}

bool Relaxation::AddShortages() {
  const auto broken = minimum_rows_.Separate(solution_, 0);
  for (const auto& shortage : broken) minimum_rows_.Add(shortage, columns_, lp_);
  return !broken.empty();
}

bool Relaxation::Advance() {
  lp_.Solve();
  work_ += 100'000 + (20 + lp_.pivots()) * int64_t{lp_.row_count()} * lp_.column_count() / 2;
  solution_.clear();
  for (Column& column : columns_) {
    const double share = lp_.value(column.index);
    column.idle = share > kTolerance / 100 ? 0 : column.idle + 1;
    if (column.idle == 0) solution_.push_back({column.ball.site, column.ball.size, share});
  }
  const auto dual = [&](int row) { return lp_.dual(row); };
  client_multipliers_.clear();
  for (const int group : group_of_)
    client_multipliers_.push_back(ClientMultiplier(groups_[group], dual));
  const std::vector<Ball> improving = PriceBalls(dual);
  if (bound_ >= cutoff_) return false;
  const bool close = lp_.objective() * unit_ - bound_ < kCloseGap * (cutoff_ - bound_);
  const bool broken = SplitGroups() || (close && AddShortages());
  settled_ = close && !broken;
  int added = 0;
  for (const Ball& ball : improving) {
    if (AddColumn(ball) && ++added == kColumnsPerRound) break;
  }
  return broken || added > 0 || (!close && AddShortages());
}

std::shared_ptr<const WarmStart> Relaxation::Handover() const {
  auto start = std::make_shared<WarmStart>();
  for (const Column& column : columns_) {
    if (column.idle <= kMostIdle) start->columns.push_back(column.ball);
  }
  for (const auto& row : minimum_rows_.rows()) start->shortages.push_back(row.shortage);
  start->group_of = group_of_;
  if (groups_.size() <= kFewGroups) return start;
  // Groups with one multiplier can merge, and the multipliers still prove the same.
  std::map<float, int> by_multiplier;
  for (size_t place = 0; place < group_of_.size(); ++place) {
    start->group_of[place] =
        by_multiplier.emplace(client_multipliers_[place] / unit_, by_multiplier.size())
            .first->second;
  }
  return start;
}

std::optional<Restriction> ChooseBranching(const Balls& balls, std::vector<Ball> solution) {
  std::ranges::stable_sort(solution, std::greater<>(),
                           [&](const Ball& ball) { return balls.radius(ball); });
  std::optional<Restriction> branching;
  std::pair<double, double> best = {0, 0};
  const auto consider = [&](Restriction restriction, double weight) {
    double total = 0;
    double last = 0;
    const auto offer = [&](double next) {
      const double fraction = std::abs(total - std::round(total));
      const std::pair merit(weight * fraction * (last - std::max(next, 0.0)), fraction);
      if (next == last || fraction < 100 * kTolerance || merit <= best) return;
      best = merit;
      const double middle = (last + std::max(next, 0.0)) / 2;
      restriction.radius = middle > next ? middle : last;
      restriction.count = std::ceil(total);
      branching = restriction;
    };
    for (const Ball& ball : solution) {
      if (!restriction.Concerns(ball.site)) continue;
      offer(balls.radius(ball));
      total += ball.share;
      last = balls.radius(ball);
    }
    offer(-1);
  };
  consider({}, 1);
  // When one site is barred, its neighbour takes over at little cost.
  for (const Ball& ball : solution) consider({ball.site}, kSiteBranchingWeight);
  return branching;
}

}  // namespace relocus::lb_sum_of_radii
