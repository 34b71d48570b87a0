#include "solvers/engines/k_supplier/relaxation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/engines/k_supplier/subproblem.h"
#include "solvers/math/safe_sum.h"

namespace relocus::k_supplier {
namespace {

using minimums::MinimumRows;

// Per facility. No solution within the fleet breaks a row by more than one over this.
constexpr double kPenalty = 2000;
constexpr int kMostStaleRows = 60;
// With more moves than this the program ignores their limit, and proves less.
constexpr int64_t kMostArcs = 10'000'000;
constexpr int kLeastSamples = 1000;
// The iterations of a round grow by a quarter of the first round's.
constexpr int kFirstIterations = 100;
constexpr int kMostIterations = 1000;
// For rows that an unfinished solution breaks.
constexpr double kLooseTolerance = 0.05;
constexpr int kMostRounds = 60;
constexpr int kMostNodeRounds = 10;
constexpr int kRoundsPerLook = 4;
// A program that is solved to this share, and has refuted nothing, is left to branching.
constexpr double kCloseEnough = 0.002;

int64_t ArcCount(const Model& model) {
  int64_t count = 0;
  for (int t = 0; t < model.step_count(); ++t) {
    for (const std::vector<int>& list : model.layer(t).moves->from) count += list.size();
  }
  return count;
}

}  // namespace

Relaxation::Relaxation(const Model& model, bool exact, Stop& stop)
    : model_(model), exact_(exact), stop_(stop), cover_(model, stop) {}

void Relaxation::Reset(double limit, double horizon, int facilities) {
  cover_.SetLimit(limit, horizon);
  facilities_ = facilities;
  levels_.clear();
  trail_.clear();
  closed_.assign(model_.node_count(), 0);
  Build(/*warm=*/multiplier_sum_ < 1000.0 * facilities);
}

void Relaxation::Build(bool warm) {
  const std::unique_ptr<LinearProgram> earlier =
      std::exchange(program_, std::make_unique<LinearProgram>(exact_, stop_));
  program_rows_.clear();
  AddFlow();
  if (model_.balls() != nullptr)
    minimum_rows_.emplace(*model_.balls(), penalty(), MinimumRows::Unit::kWholeSet);
  for (const Cut& cut : cuts_) {
    AddCoverRows(cut.rows_before);
    AddCut(cut);
  }
  AddCoverRows(cover_.rows().size());
  if (earlier && warm) {
    const auto [rows, columns] =
        lasting_.value_or(std::pair(earlier->row_count(), earlier->column_count()));
    program_->Resume(*earlier, rows, columns);
  }
  lasting_.reset();
  for (Level& level : levels_) {
    level.before.reset();
    AddRestriction(level);
  }
  for (int node = model_.start_count(); node < model_.node_count(); ++node)
    SetClosed(node, closed_[node] != 0);
  stale_rows_ = rounds_ = 0;
  work_ += 200 * (program_->row_count() + program_->column_count());
}

std::pair<int, double> Relaxation::Entry(int node, double sign) const {
  return node < model_.start_count() ? std::pair(fleet_column_, sign * at_start_[node])
                                     : std::pair(columns_[node], sign);
}

// Under shifts each step has its share of the fleet, and otherwise as many as the step before.
void Relaxation::AddCount(int t) {
  const Layer& layer = model_.layer(t);
  LinearProgram::Entries balance;
  for (int node = layer.first; node < layer.end; ++node) {
    if (model_.reachable(node)) balance.push_back(Entry(node, 1));
  }
  if (model_.has_shifts()) {
    if (layer.count == 0) return;
    balance.emplace_back(fleet_column_, -1.0 * layer.count / facilities_);
    count_rows_[t] = program_->AddRow(0, 0, balance);
    return;
  }
  for (int node = layer.first_before; node < layer.first && t > 0; ++node) {
    if (model_.reachable(node)) balance.push_back(Entry(node, -1));
  }
  if (t == 0) balance.emplace_back(fleet_column_, -1);
  program_->AddRow(0, 0, balance);
}

void Relaxation::AddMoves(int t) {
  const Layer& layer = model_.layer(t);
  const auto add_rows = [&](int first, int end, bool fewer_may_move) {
    std::vector<int> rows(end - first, kNone);
    for (int node = first; node < end; ++node) {
      if (model_.reachable(node))
        rows[node - first] =
            program_->AddRow(fewer_may_move ? -kInfinity : 0, 0, {Entry(node, -1)});
    }
    return rows;
  };
  const std::vector<int> out = add_rows(layer.first_before, layer.end_before, layer.goes_off());
  const std::vector<int> in = add_rows(layer.first, layer.end, layer.comes_on());
  for (int from = 0; from < out.size(); ++from) {
    for (const int site : layer.moves->from[from]) {
      if (out[from] != kNone && in[site] != kNone)
        program_->AddColumn(0, 0, kInfinity, {{out[from], 1}, {in[site], 1}});
    }
  }
  if (t == 0 && model_.cyclic()) return_rows_ = in;
}

void Relaxation::AddFlow() {
  const bool limited = ArcCount(model_) <= kMostArcs;
  columns_.assign(model_.node_count(), kNone);
  outlier_rows_.assign(model_.step_count(), kNone);
  count_rows_.assign(model_.has_shifts() ? model_.step_count() : 0, kNone);
  return_rows_.assign(model_.cyclic() ? model_.layer(0).end : 0, kNone);
  fleet_column_ = model_.start_count() > 0 || model_.has_shifts()
                      ? program_->AddColumn(1, 0, kInfinity, {})
                      : kNone;
  // Where facilities have starts, the same part of each takes part.
  at_start_.assign(model_.start_count(), 0);
  for (int f = 0; model_.start_count() > 0 && f < facilities_; ++f)
    at_start_[model_.start_of(f)] += 1.0 / facilities_;
  for (int t = 0; t < model_.step_count(); ++t) {
    stop_.Check();
    const Layer& layer = model_.layer(t);
    for (int node = layer.first; node < layer.end; ++node) {
      if (model_.reachable(node))
        columns_[node] = program_->AddColumn(t == 0 && fleet_column_ == kNone ? 1 : 0, 0, 0, {});
    }
    if (layer.outliers > 0)
      outlier_rows_[t] = AddSoftRow(*program_, penalty(), -kInfinity, layer.outliers, {});
    const bool moves = layer.first > 0 && limited && !layer.moves->free;
    if (moves) AddMoves(t);
    if (moves ? layer.count != layer.count_before : layer.first > 0 || model_.has_shifts())
      AddCount(t);
  }
  if (model_.cyclic() && limited) AddMoves(0);
}

Ties Relaxation::TiesOf(Duals dual) const {
  Ties ties;
  for (const int row : count_rows_) ties.counts.push_back(row == kNone ? 0 : dual(row));
  for (const int row : return_rows_) ties.returns.push_back(row == kNone ? 0 : -dual(row));
  return ties;
}

double Relaxation::penalty() const { return kPenalty * model_.facility_count(); }

void Relaxation::AddCoverRows(size_t end) {
  while (program_rows_.size() < end) {
    const Row& row = cover_.rows()[program_rows_.size()];
    LinearProgram::Entries entries;
    for (const int node : row.nodes) entries.emplace_back(columns_[node], 1);
    work_ += 60 * entries.size();
    const double low = row.needed ? 1 : 0;
    if (outlier_rows_[row.step] == kNone) {
      program_rows_.push_back(AddSoftRow(*program_, penalty(), low, kInfinity, std::move(entries)));
    } else {
      entries.emplace_back(
          program_->AddColumn(0, 0, kInfinity, {{outlier_rows_[row.step], row.clients}}), 1);
      program_rows_.push_back(program_->AddRow(low, kInfinity, entries));
    }
  }
}

void Relaxation::AddCut(const Cut& cut) {
  const minimums::Balls& balls = *model_.balls();
  std::vector<MinimumRows::Column> columns;
  for (int site = 0; site < balls.site_count(); ++site) {
    if (cover_.usable(site)) columns.push_back({balls.Below(site, cover_.limit()), columns_[site]});
  }
  minimum_rows_->Add(cut.shortage, columns, *program_);
  work_ += 300 * balls.site_count();
}

void Relaxation::AddRestriction(Level& level) {
  const auto& [nodes, count, at_least] = level.restriction;
  if (!at_least && count == 0) return;
  if (!lasting_) lasting_ = {program_->row_count(), program_->column_count()};
  LinearProgram::Entries entries;
  for (const int node : nodes) entries.emplace_back(columns_[node], 1);
  level.row = AddSoftRow(*program_, penalty(), at_least ? count : -kInfinity,
                         at_least ? kInfinity : count, std::move(entries));
}

void Relaxation::SetClosed(int node, bool closed) {
  if (closed && closed_[node] == 0) trail_.push_back(node);
  closed_[node] = closed ? 1 : 0;
  if (columns_[node] == kNone) return;
  program_->SetColumnBounds(columns_[node], 0,
                            closed || !cover_.usable(node) ? 0
                            : model_.balls() != nullptr    ? 1
                                                           : kInfinity);
}

void Relaxation::Push(Restriction restriction) {
  Level& level = levels_.emplace_back(Level{std::move(restriction), kNone, trail_.size()});
  if (!program_->pivoting()) level.before = program_->Save();
  AddRestriction(level);
  if (level.row == kNone) {
    for (const int node : level.restriction.nodes) SetClosed(node, true);
  }
  rounds_ = 0;
}

void Relaxation::Pop() {
  const Level& level = levels_.back();
  for (; trail_.size() > level.closed; trail_.pop_back()) SetClosed(trail_.back(), false);
  if (level.before) program_->Restore(*level.before);
  if (level.row != kNone) {
    program_->SetRowBounds(level.row, -kInfinity, kInfinity);
    ++stale_rows_;
  }
  levels_.pop_back();
  rounds_ = 0;
}

bool Relaxation::Refutes(Duals dual) {
  std::vector<double> profits(model_.node_count());
  double required = 0;
  multiplier_sum_ = 0;
  std::vector<std::vector<std::pair<double, int>>> rates(model_.step_count());
  for (int r = 0; r < program_rows_.size(); ++r) {
    const Row& row = cover_.rows()[r];
    const double multiplier = std::max(dual(program_rows_[r]), 0.0);
    if (multiplier == 0 || !row.needed) continue;
    for (const int node : row.nodes) profits[node] += multiplier;
    required += multiplier;
    multiplier_sum_ += multiplier;
    rates[row.step].emplace_back(multiplier / row.clients, row.clients);
    work_ += row.nodes.size();
  }
  for (int t = 0; t < model_.step_count(); ++t) {
    int64_t outliers = model_.layer(t).outliers;
    if (outliers > 0) std::ranges::sort(rates[t], std::greater<>());
    for (size_t i = 0; i < rates[t].size() && outliers > 0; outliers -= rates[t][i++].second) {
      required -= rates[t][i].first * std::min<int64_t>(rates[t][i].second, outliers);
    }
  }
  for (size_t c = 0; c < cuts_.size(); ++c) {
    const MinimumRows::Row& cut = minimum_rows_->rows()[c];
    const double multiplier = std::min(dual(cut.index), 0.0);
    for (const auto& [node, need] : cut.needs) profits[node] += multiplier * need;
    required += multiplier;
    multiplier_sum_ -= multiplier;
  }
  for (const auto& [restriction, row, closed, before] : levels_) {
    if (row == kNone) continue;
    const double multiplier =
        restriction.at_least ? std::max(dual(row), 0.0) : std::min(dual(row), 0.0);
    for (const int node : restriction.nodes) profits[node] += multiplier;
    required += multiplier * restriction.count;
    multiplier_sum_ += std::abs(multiplier);
  }
  for (int node = 0; node < model_.node_count(); ++node) {
    if (closed_[node] != 0 || !cover_.usable(node)) profits[node] = -kInfinity;
  }
  const Subproblem subproblem =
      SolveSubproblem(model_, facilities_, std::move(profits), TiesOf(dual));
  work_ += 30 * model_.node_count();
  proven_ = subproblem.total > 0 ? facilities_ * required / subproblem.total : 0;
  // A profit is a sum over rows, and a path over steps. No facility collects more than all
  // multipliers, and no restriction asks for more than all facilities.
  const double terms =
      program_rows_.size() + cuts_.size() + levels_.size() + 4.0 * model_.step_count() + 2;
  const double surplus = SafeSum(subproblem.total - required, 2 * terms + facilities_,
                                 (facilities_ + 1.0) * (multiplier_sum_ + subproblem.tie_size))
                             .Upper();
  const size_t closed = trail_.size();
  for (int node = model_.start_count(); node < model_.node_count() && !exact_ && surplus >= 0;
       ++node) {
    if (closed_[node] == 0 && subproblem.reduced_costs[node] > surplus) SetClosed(node, true);
  }
  if (cover_.limit() == kInfinity && (surplus < 0 || trail_.size() > closed)) {
    witnesses_.resize(program_rows_.size());
    for (int r = 0; r < program_rows_.size(); ++r)
      witnesses_[r] = witnesses_[r] || (dual(program_rows_[r]) > 0 && cover_.rows()[r].needed);
  }
  return surplus < 0;
}

bool Relaxation::AddMissedRows(double tolerance) {
  int added = 0;
  std::vector<double> row;
  for (int t = 0; t < model_.step_count(); ++t) {
    const Layer& layer = model_.layer(t);
    std::vector<double> lack(layer.places.size(), 1);
    Nearest nearest(layer.places.size());
    // An approximate solution is spread thin, and is sampled unless a site has few places.
    const double grain = solved_ || layer.places.pairs() != nullptr
                             ? 1e-9
                             : std::min(1.0 * facilities_ / kLeastSamples, 0.02);
    double pending = 0;
    for (int node = layer.first; node < layer.end; ++node) {
      if ((pending += value(node)) < grain || value(node) <= 0) continue;
      stop_.Check();
      const int site = node - layer.first;
      const double limit = cover_.limit();
      const double open = std::exchange(pending, 0);
      work_ += 100 + 4 * layer.places.ForEachPlace(site, row, [&](int place, double distance) {
        nearest.Add(place, distance, site);
        lack[place] -= distance < limit ? open : 0;
      });
    }
    double missed = 0;
    for (int place = 0; place < lack.size(); ++place) {
      if (lack[place] <= tolerance || !cover_.needed(t, place)) lack[place] = 0;
      missed += lack[place] * layer.places.weight(place);
    }
    if (missed > layer.outliers * (solved_ ? 1 : 0.9) + tolerance)
      added += cover_.AddWorst(t, lack, nearest);
  }
  AddCoverRows(cover_.rows().size());
  return added > 0;
}

bool Relaxation::AddShortages(double tolerance) {
  const minimums::Balls* const balls = model_.balls();
  if (balls == nullptr) return false;
  std::vector<minimums::Ball> open;
  for (int site = 0; site < balls->site_count(); ++site) {
    if (value(site) <= tolerance) continue;
    open.push_back(balls->Below(site, cover_.limit()));
    open.back().share = value(site);
    work_ += 500 * open.back().size;
  }
  const size_t before = cuts_.size();
  // An approximate solution is not worth a cut that it barely breaks.
  for (auto& shortage : minimum_rows_->Separate(open, solved_ ? 0 : tolerance))
    AddCut(cuts_.emplace_back(Cut{std::move(shortage), program_rows_.size()}));
  return cuts_.size() > before;
}

Relaxation::Verdict Relaxation::Advance() {
  if (stale_rows_ > kMostStaleRows) Build(/*warm=*/true);
  solved_ =
      program_->Improve(std::min<int>(kFirstIterations * (1 + rounds_ * 0.25), kMostIterations));
  work_ += program_->work();
  ++rounds_;
  if (Refutes([&](int row) { return program_->dual(row); })) return Verdict::kRefuted;
  if (program_->pivoting() && !solved_) return Verdict::kBusy;
  double value = model_.has_shifts() ? program_->value(fleet_column_) : 0;
  for (int node = model_.layer(0).first; node < model_.layer(0).end && !model_.has_shifts(); ++node)
    value += this->value(node);
  const double margin = std::max(0.3 * (facilities_ - value), kCloseEnough * facilities_);
  const bool open = solved_ || (rounds_ > 2 && std::abs(value - proven_) < margin) ||
                    rounds_ > (depth() > 0 ? kMostNodeRounds : kMostRounds);
  // A look at all places takes longer than a round, and is of no use while the rows may suffice.
  if (!open && rounds_ % kRoundsPerLook != 0 && (depth() > 0 || value > facilities_))
    return Verdict::kBusy;
  const double tolerance = solved_ ? 1e-6 : kLooseTolerance;
  if (AddMissedRows(tolerance) || AddShortages(tolerance / 10)) {
    solved_ = false;
    return Verdict::kBusy;
  }
  return open ? Verdict::kOpen : Verdict::kBusy;
}

}  // namespace relocus::k_supplier
