#include "solvers/engines/facility_location/model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/container/fixed_array.h"
#include "solvers/base/huge_pages.h"
#include "solvers/model/blame.h"
#include "solvers/model/problem.h"
#include "solvers/space/client_order.h"

namespace relocus::facility_location {
namespace {

constexpr int64_t kMostTabulated = (int64_t{512} << 20) / sizeof(Lanes);
constexpr int kBlocksPerTask = 64;
constexpr int kLeastStepsBetweenSeams = 8;
// Amounts lie between these powers of two, or are 0, which keeps floats from their extremes.
constexpr int kLargestExponent = 30;
constexpr double kSmallest = 0x1p-80;

}  // namespace

Model::Model(const Instance& instance, const Distances& distances, Team& team)
    : instance_(instance), distances_(distances) {
  const GroupRules rules = GroupRulesOf(instance.problem).value();
  radii_ = rules.radii;
  open_once_ = rules.open_once;
  ChooseUnit(rules.opening_costs, rules.switching_cost);
  AddBlocks(team);
  LinkVisits();
  AddSlots(rules.opening_costs);
  Tabulate(team);
}

void Model::ChooseUnit(const StepValues& opening_costs, double switching_cost) {
  double largest = switching_cost;
  for (const std::vector<double>& costs : opening_costs)
    largest = std::max(largest, std::ranges::max(costs));
  for (const Step& step : instance_.steps) {
    const SpaceTraits traits = TraitsOf(distances_, step);
    largest = std::max(
        largest, traits.longest * (step.demands.empty() ? 1 : std::ranges::max(step.demands)));
  }
  unit_ = std::ldexp(1, std::max(std::ilogb(std::max(largest, 1e-280)) - kLargestExponent, -1000));
  switching_ = Scaled(switching_cost);
}

float Model::Scaled(double amount) const {
  const double scaled = amount / unit_;
  if (scaled < kSmallest) return 0;
  const float rounded = scaled;
  return rounded > scaled ? rounded * (1 - 0x1p-24F) : rounded;
}

void Model::AddBlocks(Team& team) {
  const int count =
      client_count() > kLanes ? std::max(step_count() / kLeastStepsBetweenSeams, 1) : 1;
  const auto start = [&](int64_t i) { return static_cast<int>(i * step_count() / count); };
  std::vector<std::vector<int>> orders(count);
  team.ForEach(count, [&](int i, int /*member*/) {
    orders[i] = ClientOrder(std::span(instance_.steps).first(start(i + 1)).subspan(start(i)),
                            distances_, team.stop());
  });
  for (int i = 0; i < count; ++i) AddBlocks(start(i), start(i + 1), orders[i]);
  first_blocks_.push_back(blocks_.size());
}

void Model::AddBlocks(int first, int end, std::span<const int> order) {
  std::vector<int> latest((order.size() + kLanes - 1) / kLanes, first > 0 ? kSeam : kNone);
  for (int t = first; t < end; ++t) {
    first_blocks_.push_back(blocks_.size());
    for (size_t b = 0; b < latest.size(); ++b) {
      std::array<int, kLanes> present;
      for (size_t lane = 0, at = b * kLanes; lane < kLanes; ++lane, ++at) {
        present[lane] =
            at < order.size() && instance_.steps[t].has_client(order[at]) ? order[at] : kNone;
      }
      if (std::ranges::count(present, kNone) == kLanes) {
        latest[b] = kNone;
        continue;
      }
      if (latest[b] >= 0) blocks_[latest[b]].after = blocks_.size();
      blocks_.push_back({t, latest[b], t + 1 == end && end < step_count() ? kSeam : kNone});
      latest[b] = blocks_.size() - 1;
      clients_.insert(clients_.end(), present.begin(), present.end());
    }
  }
}

void Model::LinkVisits() {
  befores_.assign(visit_count(), kNone);
  afters_.assign(visit_count(), kNone);
  std::vector<int> latest(client_count(), kNone);
  for (int v = 0; v < visit_count(); ++v) {
    if (clients_[v] == kNone) continue;
    const int before = std::exchange(latest[clients_[v]], v);
    if (before == kNone || step_of(before) + 1 < step_of(v)) continue;
    befores_[v] = before;
    afters_[before] = v;
  }
}

void Model::AddSlots(const StepValues& opening_costs) {
  std::vector<int> latest(site_count(), kNone);
  std::vector<std::vector<int>> by_site(open_once_ ? site_count() : 0);

  for (int t = 0; t < step_count(); ++t) {
    first_slots_.push_back(slots_.size());
    for (int site = 0; site < site_count(); ++site) {
      const int index = instance_.steps[t].has_site(site) ? slot_count() : kNone;
      const int before = std::exchange(latest[site], index);
      if (index == kNone) continue;
      if (before != kNone) slots_[before].after = index;
      slots_.push_back({t, site, open_once_ ? site : index, before});

      if (open_once_) by_site[site].push_back(index);
    }
  }
  first_slots_.push_back(slots_.size());
  for (int opening = 0; opening < (open_once_ ? site_count() : slot_count()); ++opening) {
    opening_starts_.push_back(opening_slots_.size());
    if (open_once_) {
      opening_slots_.insert(opening_slots_.end(), by_site[opening].begin(), by_site[opening].end());
      opening_costs_.push_back(Scaled(Pick(ValuesAt(opening_costs, 0), opening)));
    } else {
      opening_slots_.push_back(opening);
      opening_costs_.push_back(
          Scaled(Pick(ValuesAt(opening_costs, slots_[opening].step), slots_[opening].site)));
    }
  }
  opening_starts_.push_back(opening_slots_.size());
}

void Model::ListPairs(int step, Stop& stop) {
  const Step& own = instance_.steps[step];
  Lanes none;
  std::ranges::fill(none.at, kNoWay);
  for (int v = first_visit(step); v < first_visit(step + 1); ++v) {
    if (v % 1024 == 0) stop.Check();
    if (clients_[v] == kNone) continue;
    const auto [sites, distances] = own.pairs->OfClient(clients_[v]);
    for (size_t w = 0; w < sites.size(); ++w) {
      const int slot = SlotAt(step, sites[w]);
      if (slot == kNone) continue;
      auto& [blocks, costs] = listed_[slot];
      if (blocks.empty() || blocks.back() != v / kLanes) {
        blocks.push_back(v / kLanes);
        costs.push_back(none);
      }
      costs.back()[v % kLanes] = Weighed(own, clients_[v], distances[w]);
    }
  }
}

// `alone` is what each visit pays at its solo slot so far.
inline void Model::Consider(int slot, int visit, float cost, std::vector<float>& alone) {
  nearest_[visit] = std::min(nearest_[visit], cost);
  if (cost + opening_cost(slots_[slot].opening) < alone[visit]) {
    alone[visit] = cost + opening_cost(slots_[slot].opening);
    solos_[visit] = slot;
  }
}

void Model::Tabulate(Team& team) {
  block_numbers_.resize(block_count());
  std::iota(block_numbers_.begin(), block_numbers_.end(), 0);
  std::vector<int> sparse_steps;
  for (int t = 0; t < step_count(); ++t) {
    if (sparse(t)) sparse_steps.push_back(t);
  }
  if (!sparse_steps.empty()) listed_.resize(slot_count());
  team.ForEach(sparse_steps.size(),
               [&](int i, int /*member*/) { ListPairs(sparse_steps[i], team.stop()); });

  first_pairs_ = {0};
  int64_t tabulated = 0;
  for (int s = 0; s < slot_count(); ++s) {
    const int t = slots_[s].step;
    first_pairs_.push_back(first_pairs_.back() + OutlineOf(s).size());
    row_offsets_.push_back(sparse(t) ? kListed : tabulated - first_block(t));
    tabulated += sparse(t) ? 0 : width(t);
  }
  std::vector<Lanes> table;
  if (tabulated <= kMostTabulated) ResizeOnHugePages(table, tabulated, team.stop());
  solos_.assign(visit_count(), kNone);
  nearest_.assign(visit_count(), kNoWay);
  std::vector<float> alone(visit_count(), kNoWay);
  std::vector<std::pair<int, int>> tasks;
  for (int t = 0; t < step_count(); ++t) {
    for (int b = first_block(t); b < first_block(t + 1) && !sparse(t); b += kBlocksPerTask)
      tasks.emplace_back(b, std::min(b + kBlocksPerTask, first_block(t + 1)));
  }
  team.ForEach(tasks.size(), [&](int task, int /*member*/) {
    const auto [first, end] = tasks[task];
    const int t = blocks_[first].step;
    std::array<Lanes, kBlocksPerTask> scratch;
    for (int s = first_slot(t); s < first_slot(t + 1); ++s) {
      if (s % 256 == 0) team.stop().Check();
      Lanes* row = table.empty() ? scratch.data() : &table[row_offsets_[s] + first];
      MeasureRow(s, first, end, row);
      for (int v = first * kLanes; v < end * kLanes; ++v)
        Consider(s, v, At(row, v - first * kLanes), alone);
    }
  });
  for (int s = 0; s < listed_.size(); ++s) {
    if (s % 256 == 0) team.stop().Check();
    const Row row{listed_[s].blocks, listed_[s].costs.data()};
    for (int entry = 0; entry < kLanes * row.size(); ++entry)
      Consider(s, row.visit(entry), At(row.costs, entry), alone);
  }
  table_ = std::move(table);
}

int Model::SlotAt(int step, int site) const {
  const auto begin = slots_.begin() + first_slot(step);
  const auto end = slots_.begin() + first_slot(step + 1);
  if (end - begin == site_count()) return first_slot(step) + site;
  const auto found = std::ranges::lower_bound(begin, end, site, {}, &Slot::site);
  return found != end && found->site == site ? found - slots_.begin() : kNone;
}

float Model::Weighed(const Step& step, int client, double distance) const {
  return distance == kInfinity ? kNoWay : Scaled(step.demand(client) * distance);
}

float Model::Measure(int slot, int visit) const {
  const int client = clients_[visit];
  if (client == kNone) return kNoWay;
  const Step& step = instance_.steps[slots_[slot].step];
  if (step.pairs) return Weighed(step, client, step.pairs->Between(client, slots_[slot].site));
  double length = 0;
  ServiceTable(distances_, step, {&slots_[slot].site, 1}, {&client, 1}, &length);
  return Weighed(step, client, length);
}

void Model::MeasureRow(int slot, int first, int end, Lanes* row) const {
  const Step& step = instance_.steps[slots_[slot].step];
  const std::span visits(&clients_[first * kLanes], (end - first) * kLanes);
  absl::FixedArray<int, kBlocksPerTask * kLanes> clients(visits.size());
  absl::FixedArray<double, kBlocksPerTask * kLanes> space(visits.size());
  const std::span<double> lengths = space;
  std::ranges::replace_copy(visits, clients.begin(), kNone, std::ranges::max(visits.first(kLanes)));
  ServiceTable(distances_, step, {&slots_[slot].site, 1}, clients, lengths.data());
  for (size_t v = 0; v < visits.size(); ++v) {
    At(row, v) = visits[v] == kNone ? kNoWay : Weighed(step, visits[v], lengths[v]);
  }
}

Row Model::OutlineOf(int slot) const {
  const int t = slots_[slot].step;
  if (sparse(t)) return {listed_[slot].blocks};
  return {std::span(block_numbers_).subspan(first_block(t), width(t))};
}

Row Model::RowOf(int slot, std::vector<Lanes>& scratch) const {
  const int t = slots_[slot].step;
  const std::span<const int> blocks = OutlineOf(slot).blocks;
  if (sparse(t)) return {blocks, listed_[slot].costs.data()};
  if (!table_.empty()) return {blocks, table_.data() + (row_offsets_[slot] + first_block(t))};
  scratch.resize(width(t));
  if (width(t) > 0) MeasureRow(slot, first_block(t), first_block(t + 1), scratch.data());
  return {blocks, scratch.data()};
}

std::optional<Violation> Model::FindStranded() const {
  Blame blame(instance_);
  for (int v = 0; v < visit_count(); ++v) {
    if (clients_[v] != kNone && solos_[v] == kNone) blame.Add(step_of(v), clients_[v]);
  }
  if (blame.count() == 0) return std::nullopt;
  return blame.Have(NoWay(instance_, "any site that is present"));
}

Solution Model::ToSolution(std::span<const int> at) const {
  Solution solution;
  for (int t = 0; t < step_count(); ++t) {
    StepSolution& step = solution.steps.emplace_back();
    step.assignment.assign(client_count(), kOutlier);
    for (int v = first_visit(t); v < first_visit(t + 1); ++v) {
      if (clients_[v] != kNone) step.assignment[clients_[v]] = slots_[at[v]].site;
    }
    OpenAssignedSites(step);
  }
  return solution;
}

std::vector<int> Model::FromSolution(const Solution& solution) const {
  std::vector<int> at(visit_count(), kNone);
  for (int v = 0; v < visit_count(); ++v) {
    const StepSolution& step = solution.steps[step_of(v)];
    if (clients_[v] != kNone)
      at[v] = SlotAt(step_of(v), step.facilities[step.assignment[clients_[v]]]);
  }
  return at;
}

}  // namespace relocus::facility_location
