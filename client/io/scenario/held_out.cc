#include "client/io/scenario/held_out.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "client/io/geometry/coverage.h"
#include "client/io/geometry/site_refinement.h"
#include "client/io/table/times.h"
#include "solvers/model/problem.h"

namespace relocus::io {
namespace {

constexpr size_t kLeastCells = 1000;
constexpr size_t kCellsPerFacility = 30;

int DaysIn(const Calendar& calendar) { return calendar.fold == Fold::kWeek ? 7 : 1; }

}  // namespace

HeldOut::HeldOut(const Scenario& scenario, const v1::Instance& instance, int folds)
    : scenario_(scenario),
      instance_(instance),
      folds_(folds),
      ruler_(instance),
      demands_(scenario.calendar.periods * DaysIn(scenario.calendar)) {
  for (int e = 0; e < scenario.events.size(); ++e) demands_[DayOf(e)] += scenario.events.weights[e];
  if (ruler_.straight() && instance.has_dynamic_k_median()) Gather();
}

int HeldOut::DayOf(int event) const {
  const Calendar& calendar = scenario_.calendar;
  return scenario_.period_of[event] * DaysIn(calendar) +
         static_cast<int>(scenario_.step_of[event] * calendar.length / kDaySeconds);
}

int HeldOut::FoldOfDay(int day) const { return day / DaysIn(scenario_.calendar) % folds_; }

void HeldOut::Gather() {
  const std::vector<Position>& positions = scenario_.legend.positions;
  // The clients' points come first.
  const std::vector<uint32_t> points = ClientPoints(instance_);
  const size_t clients = ClientCount(instance_);
  const size_t count = std::max(kLeastCells, kCellsPerFacility * FleetOf(instance_).k);
  if (points.size() <= count || clients <= count * instance_.steps_size()) return;
  std::vector<uint32_t> kept = PickPoints(instance_, count);
  const std::vector<int> nearest = NearestCentres(ruler_, points, kept);
  stand_ins_.assign(nearest.begin(), nearest.end());

  absl::flat_hash_map<uint32_t, uint32_t> numbers;
  const auto renumber = [&](PointNumbers& list) {
    for (uint32_t& point : list) {
      const auto [found, added] = numbers.emplace(point, kept.size());
      if (added) kept.push_back(point);
      point = found->second;
    }
  };
  for (int t = 0; t < instance_.steps_size(); ++t) frame_.add_steps();
  renumber(*frame_.mutable_steps(0)->mutable_sites() = instance_.steps(0).sites());
  v1::DynamicKMedian& problem = *frame_.mutable_dynamic_k_median() = instance_.dynamic_k_median();
  renumber(*problem.mutable_initial_points());
  renumber(*problem.mutable_existing_points());
  std::vector<Position> places(kept.size());
  for (size_t i = 0; i < kept.size(); ++i) places[i] = positions[kept[i]];
  *frame_.mutable_space() = scenario_.legend.surface.Space(places);
}

v1::Instance HeldOut::Training(int fold) const {
  v1::Instance training = stand_ins_.empty() ? instance_ : frame_;
  // Under a table the clients of held-out days stay, with no demand, so that they keep a way to
  // some facility.
  for (v1::Step& step : *training.mutable_steps()) {
    if (ruler_.straight()) step.clear_clients();
    step.clear_demands();
    step.mutable_demands()->Resize(step.clients_size(), 0);
  }
  absl::flat_hash_map<std::pair<int, uint32_t>, int> client_at;
  for (int e = 0; e < scenario_.events.size(); ++e) {
    if (FoldOf(e) == fold) continue;
    const int t = scenario_.step_of[e];
    v1::Step& step = *training.mutable_steps(t);
    int client = scenario_.client_of[e];
    if (ruler_.straight()) {
      uint32_t point = instance_.steps(t).clients(client);
      if (!stand_ins_.empty()) point = stand_ins_[point];
      client = client_at.try_emplace({t, point}, step.clients_size()).first->second;
      if (client == step.clients_size()) {
        step.add_clients(point);
        step.add_demands(0);
      }
    }
    step.set_demands(client, step.demands(client) + scenario_.events.weights[e]);
  }
  return training;
}

double HeldOut::TrainingShare(int fold) const {
  double all = 0;
  double training = 0;
  for (int day = 0; day < day_count(); ++day) {
    all += demands_[day];
    if (FoldOfDay(day) != fold) training += demands_[day];
  }
  return all > 0 ? training / all : 1;
}

std::vector<double> HeldOut::UnitCosts(int t, const v1::StepSolution& plan,
                                       const std::vector<int>& clients) const {
  if (const std::optional<double> radius = RadiusOf(instance_))
    return MissChances(ruler_, t, plan, clients, *radius, BusyIn(instance_, t));
  const double unserved_cost = UnservedCost(ruler_.plain().problem);
  std::vector<double> costs = ruler_.NearestOf(t, plan, clients).distances;
  for (double& cost : costs) cost = std::min(cost, unserved_cost);
  return costs;
}

void HeldOut::Measure(int fold, const v1::Solution& plan, std::vector<double>& costs) const {
  std::vector<std::vector<int>> events(instance_.steps_size());
  for (int e = 0; e < scenario_.events.size(); ++e) {
    if (FoldOf(e) == fold && scenario_.events.weights[e] > 0)
      events[scenario_.step_of[e]].push_back(e);
  }

  for (int t = 0; t < events.size(); ++t) {
    std::vector<int> clients(events[t].size());
    for (size_t i = 0; i < clients.size(); ++i) clients[i] = scenario_.client_of[events[t][i]];
    const std::vector<double> units = UnitCosts(t, plan.steps(t), clients);
    for (size_t i = 0; i < clients.size(); ++i)
      costs[DayOf(events[t][i])] += scenario_.events.weights[events[t][i]] * units[i];
  }
}

}  // namespace relocus::io
