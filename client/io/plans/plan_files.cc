#include "client/io/plans/plan_files.h"

#include <algorithm>
#include <cmath>

#include "client/io/geometry/limits.h"
#include "client/io/geometry/ruler.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

void AddEventColumns(const Scenario& scenario, Sheet& sheet) {
  sheet.Columns({{"line", Sheet::kWhole}, {"id", Sheet::kRow}, {"time", Sheet::kWritten}});
  scenario.events.surface.AddColumns(sheet);
  sheet.Columns({{"demand"}, {"step", Sheet::kWhole}});
}

void AddEvent(const Scenario& scenario, int event, double demand, Sheet& sheet) {
  const Places& events = scenario.events;
  std::string time;
  for (const int column : scenario.time_columns)
    absl::StrAppend(&time, time.empty() ? "" : " ", events.table.cell(events.rows[event], column));
  sheet.Number(events.line(event)).Text(events.id(event)).Text(time);
  events.surface.AddCells(events.positions[event], sheet);
  sheet.Number(demand).Number(scenario.step_of[event] + 1);
}

// Deals the portions of each client out to its rows, in their order, so that few rows are split.
// Calls take(event, portion).
template <typename Take>
void DealRows(const Scenario& scenario, const v1::Solution& plan, const Take& take) {
  // What is left of a row or a portion by rounding alone.
  constexpr double kCrumb = 1e-9;
  std::vector<std::vector<std::vector<Portion>>> unused(plan.steps_size());
  for (int t = 0; t < plan.steps_size(); ++t) {
    if (plan.steps(t).assignment().empty())
      unused[t] = PortionsIn(scenario.instance.steps(t), plan.steps(t));
  }
  for (int e = 0; e < scenario.events.size(); ++e) {
    const v1::StepSolution& step = plan.steps(scenario.step_of[e]);
    const int client = scenario.client_of[e];
    const double weight = scenario.events.weights[e];
    if (!step.assignment().empty() || weight == 0) {
      take(e, Portion{step.assignment().empty() ? -1 : step.assignment(client), weight});
      continue;
    }
    std::vector<Portion>& portions = unused[scenario.step_of[e]][client];
    for (double left = weight; left > 0;) {
      Portion& next = portions.back();
      const double part =
          portions.size() == 1 || next.demand >= left - kCrumb * weight ? left : next.demand;
      take(e, Portion{next.facility, part});
      left -= part;
      next.demand -= part;
      if (portions.size() > 1 && next.demand <= kCrumb * part) portions.pop_back();
    }
  }
}

// Whether its distances are written as kilometres are.
bool OnEarth(const Scenario& scenario) {
  return scenario.legend.GoesByPosition(scenario.instance) && scenario.legend.surface.earth();
}

// By step and facility: the distances of the portions that it serves, the last first. In a graph,
// one search finds them all.
std::vector<std::vector<std::vector<double>>> TripsOf(const Scenario& scenario,
                                                      const v1::Solution& plan,
                                                      const Ruler& ruler) {
  std::vector<std::vector<std::vector<int>>> clients;
  for (const v1::StepSolution& step : plan.steps()) clients.emplace_back(step.facilities_size());
  DealRows(scenario, plan, [&](int e, const Portion& portion) {
    if (portion.facility >= 0)
      clients[scenario.step_of[e]][portion.facility].push_back(scenario.client_of[e]);
  });
  std::vector<std::vector<std::vector<double>>> trips(clients.size());
  for (int t = 0; t < clients.size(); ++t) {
    for (int f = 0; f < clients[t].size(); ++f) {
      const int site = plan.steps(t).facilities(f);
      std::ranges::reverse(clients[t][f]);
      ServiceTable(ruler.distances(), ruler.plain().steps[t], {&site, 1}, clients[t][f],
                   trips[t].emplace_back());
    }
  }
  return trips;
}

// Of a row of names.csv.
Position PositionIn(const Table& names, int row) {
  if (names.column_count() < 5) names.Lacks("longitude", "");
  if (names.Missing(row, 3)) return Position::Unknown();
  Position position = {*names.Number(row, 3), names.Number(row, 4).value_or(NAN)};
  if (!(std::abs(position.north) <= 90 && std::abs(position.east) <= 360))
    names.Refuse(row, 3, "does not begin a latitude and a longitude");
  return position;
}

void AddLimits(const Room& room, double size, Sheet& sheet) {
  sheet.Number(size).Number(room.least);
  std::isinf(room.most) ? sheet.Blank() : sheet.Number(room.most);
}

}  // namespace

void FillSchedule(const v1::Instance& instance, const Legend& legend,
                  const v1::SolveResponse& response, Sheet& sheet) {
  const Ruler ruler(instance);
  const Surface& surface = legend.surface;
  const FleetFacts fleet = FleetOf(instance);
  const v1::Capacities* const limits = LimitsOf(instance);
  const v1::Solution& plan = response.solution();
  sheet.Columns({{"step", Sheet::kWhole},
                 {"time", Sheet::kTime},
                 {"facility", Sheet::kFacility},
                 {"site", Sheet::kSite}});
  surface.AddColumns(sheet);
  sheet.Columns({{"demand"}, {"moved"}});
  if (!fleet.on_duty.empty()) sheet.Columns({{"on_duty", Sheet::kWhole}});
  if (fleet.cyclic) sheet.Columns({{"successor", Sheet::kFacility}});
  if (limits != nullptr) sheet.Columns({{"size"}, {"min_size"}, {"capacity"}});
  for (int t = 0; t < instance.steps_size(); ++t) {
    const auto& sites = response.solution().steps(t).facilities();
    for (int f = 0; f < sites.size(); ++f) {
      const uint32_t point = ruler.sites(t)[sites[f]];
      const v1::FacilitySummary& summary = response.steps(t).facilities(f);
      const bool works = Works(plan.steps(t), f);
      sheet.Number(t + 1).Time(t, instance.steps(t).label()).Text(legend.FacilityName(f));
      sheet.Text(works ? legend.SiteName(sites[f], point) : "");
      surface.AddCells(works ? legend.PositionOf(point) : Position::Unknown(), sheet);
      sheet.Number(summary.demand()).Length(summary.moved(), surface.earth());
      if (!fleet.on_duty.empty()) sheet.Number(works ? 1 : 0);
      const bool succeeded = t + 1 == instance.steps_size() && f < plan.successors_size();
      if (fleet.cyclic) sheet.Text(succeeded ? legend.FacilityName(plan.successors(f)) : "");
      if (limits == nullptr) continue;
      works ? AddLimits(RoomAt(*limits, sites[f]), summary.size(), sheet)
            : void(sheet.Number(0).Blank().Blank());
    }
  }
}

void FillAssignments(const Scenario& scenario, const v1::SolveResponse& response,
                     const Ruler& ruler, Sheet& sheet) {
  auto trips = TripsOf(scenario, response.solution(), ruler);
  const bool earth = OnEarth(scenario);
  const bool limited = LimitsOf(scenario.instance) != nullptr;
  AddEventColumns(scenario, sheet);
  sheet.Columns({{"facility", Sheet::kFacility}, {"site", Sheet::kSite}, {"distance"}});
  if (limited) sheet.Columns({{"size"}, {"client", Sheet::kWhole}});
  DealRows(scenario, response.solution(), [&](int e, const Portion& portion) {
    const int t = scenario.step_of[e];
    const int client = scenario.client_of[e];
    AddEvent(scenario, e, portion.demand, sheet);
    if (portion.facility < 0) {
      sheet.Blank().Blank().Blank();
    } else {
      const int site = response.solution().steps(t).facilities(portion.facility);
      sheet.Text(scenario.legend.FacilityName(portion.facility)).Text(scenario.legend.sites[site]);
      sheet.Length(trips[t][portion.facility].back(), earth);
      trips[t][portion.facility].pop_back();
    }
    if (limited) {
      const v1::Step& step = scenario.instance.steps(t);
      const double whole = DemandOf(step, client);
      const double size = SizeOf(step, client);
      sheet.Number(portion.demand == whole ? size : size / whole * portion.demand);
      sheet.Number(client + 1);
    }
  });
}

void FillOutliers(const Scenario& scenario, const v1::SolveResponse& response, Sheet& sheet) {
  AddEventColumns(scenario, sheet);
  DealRows(scenario, response.solution(), [&](int e, const Portion& portion) {
    if (portion.facility < 0) AddEvent(scenario, e, portion.demand, sheet);
  });
}

void FillMissed(const Scenario& scenario, const v1::Solution& plan, const Misses& misses,
                Sheet& sheet) {
  const Legend& legend = scenario.legend;
  const bool earth = OnEarth(scenario);
  const auto add_way = [&](int site, double distance) {
    site < 0 ? sheet.Blank().Blank() : sheet.Text(legend.sites[site]).Length(distance, earth);
  };
  AddEventColumns(scenario, sheet);
  sheet.Columns({{"facility", Sheet::kFacility},
                 {"site", Sheet::kSite},
                 {"distance"},
                 {"reachable", Sheet::kWhole},
                 {"nearest_site", Sheet::kSite},
                 {"nearest_site_distance"}});
  for (int e = 0; e < scenario.events.size(); ++e) {
    const v1::StepSolution& step = plan.steps(scenario.step_of[e]);
    const int client = scenario.client_of[e];
    if (step.assignment(client) >= 0) continue;
    const Miss& miss =
        *std::ranges::lower_bound(misses[scenario.step_of[e]], client, {}, &Miss::client);
    AddEvent(scenario, e, scenario.events.weights[e], sheet);
    sheet.Text(miss.facility < 0 ? "" : legend.FacilityName(miss.facility));
    add_way(miss.facility < 0 ? -1 : static_cast<int>(step.facilities(miss.facility)),
            miss.distance);
    sheet.Number(miss.reachable ? 1 : 0);
    add_way(miss.reachable ? -1 : miss.site, miss.site_distance);
  }
}

std::string NamesCsv(const v1::Instance& instance, const Legend& legend) {
  const bool placed = instance.space().has_graph() && legend.surface.earth();
  const Surface surface = placed ? legend.surface : Surface();
  CsvSheet sheet;
  sheet.Columns({{"kind", Sheet::kText}, {"number", Sheet::kWhole}, {"name", Sheet::kText}});
  surface.AddColumns(sheet);
  const auto add = [&](absl::string_view kind, const std::vector<std::string>& names) {
    for (size_t i = 0; i < names.size(); ++i) {
      sheet.Text(kind).Number(i + 1).Text(names[i]);
      surface.AddCells(kind == "point" ? legend.PositionOf(i) : Position::Unknown(), sheet);
    }
  };
  add(legend.members ? "member" : "site", legend.sites);
  // A table needs a row.
  add("facility", legend.facilities.empty() && legend.sites.empty() ? std::vector<std::string>(1)
                                                                    : legend.facilities);
  if (!legend.unit.empty()) add("unit", {legend.unit});
  if (!legend.measure.empty()) add("measure", {legend.measure});
  if (placed) {
    std::vector<std::string> points = legend.points;
    points.resize(legend.positions.size());
    add("point", points);
  }
  return std::move(sheet).Csv();
}

void ReadNames(const Table& table, Legend& legend) {
  if (table.column_count() < 3 || table.name(2) != "name") table.Lacks("name", "");
  std::vector<std::string> points;
  std::vector<Position> positions;
  for (int row = 0; row < table.row_count(); ++row) {
    const absl::string_view kind = table.cell(row, 0);
    if (kind == "unit" || kind == "measure") {
      (kind == "unit" ? legend.unit : legend.measure) = Printable(Unguarded(table.cell(row, 2)));
      continue;
    }
    std::vector<std::string>& names = kind == "point"      ? points
                                      : kind == "facility" ? legend.facilities
                                                           : legend.sites;
    legend.members = legend.members || kind == "member";
    names.emplace_back(Unguarded(table.cell(row, 2)));
    if (table.Number(row, 1) != names.size()) table.Refuse(row, 1, "is out of order");
    if (kind == "point") positions.push_back(PositionIn(table, row));
  }
  if (points.empty()) return;
  legend.surface = Surface::Earth();
  legend.points = std::move(points);
  legend.positions = std::move(positions);
}

std::vector<int> OwnersIn(const v1::Step& step, const v1::StepSolution& plan) {
  std::vector<int> owners(plan.assignment().begin(), plan.assignment().end());
  owners.resize(step.clients_size(), -1);
  std::vector<double> largest(plan.shares().empty() ? 0 : owners.size());
  for (const v1::Share& share : plan.shares()) {
    if (share.demand() <= largest[share.client()]) continue;
    largest[share.client()] = share.demand();
    owners[share.client()] = share.facility();
  }
  return owners;
}

}  // namespace relocus::io
