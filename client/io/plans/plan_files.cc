#include "client/io/plans/plan_files.h"

#include <algorithm>
#include <cmath>

#include "client/io/geometry/limits.h"
#include "client/io/geometry/ruler.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

std::string EventColumns(const Scenario& scenario) {
  return absl::StrCat("line,id,time", scenario.events.surface.Columns(), ",demand,step");
}

std::string EventCells(const Scenario& scenario, int event, double demand) {
  const Places& events = scenario.events;
  std::string time;
  for (const int column : scenario.time_columns)
    absl::StrAppend(&time, time.empty() ? "" : " ", events.table.cell(events.rows[event], column));
  return absl::StrCat(events.line(event), ",", CsvCell(events.id(event)), ",", CsvCell(time),
                      events.surface.Cells(events.positions[event]), ",", Exact(demand), ",",
                      scenario.step_of[event] + 1);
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

// Whose way of writing a length suits its distances.
Surface UnitOf(const Scenario& scenario) {
  return scenario.legend.GoesByPosition(scenario.instance) ? scenario.legend.surface : Surface();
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

std::string LimitCells(const Room& room, double size) {
  return absl::StrCat(",", Exact(size), ",", Exact(room.least), ",",
                      std::isinf(room.most) ? "" : Exact(room.most));
}

}  // namespace

std::string TimeCell(const v1::Step& step) {
  const std::string& label = step.label();
  return IsNumber(label) && label.find(',') == std::string::npos ? label : CsvCell(label);
}

std::string ScheduleCsv(const v1::Instance& instance, const Legend& legend,
                        const v1::SolveResponse& response) {
  const Ruler ruler(instance);
  const Surface& surface = legend.surface;
  const FleetFacts fleet = FleetOf(instance);
  const v1::Capacities* const limits = LimitsOf(instance);
  const v1::Solution& plan = response.solution();
  std::string csv =
      absl::StrCat("step,time,facility,site", surface.Columns(), ",demand,moved",
                   fleet.on_duty.empty() ? "" : ",on_duty", fleet.cyclic ? ",successor" : "",
                   limits != nullptr ? ",size,min_size,capacity\n" : "\n");
  for (int t = 0; t < instance.steps_size(); ++t) {
    const auto& sites = response.solution().steps(t).facilities();
    for (int f = 0; f < sites.size(); ++f) {
      const uint32_t point = ruler.sites(t)[sites[f]];
      const v1::FacilitySummary& summary = response.steps(t).facilities(f);
      const bool works = Works(plan.steps(t), f);
      absl::StrAppend(&csv, t + 1, ",", TimeCell(instance.steps(t)), ",",
                      CsvCell(legend.FacilityName(f)), ",",
                      works ? CsvCell(legend.SiteName(sites[f], point)) : "",
                      surface.Cells(works ? legend.PositionOf(point) : Position::Unknown()), ",",
                      Exact(summary.demand()), ",", surface.Length(summary.moved()));
      if (!fleet.on_duty.empty()) csv += works ? ",1" : ",0";
      if (fleet.cyclic) csv += ",";
      if (t + 1 == instance.steps_size() && f < plan.successors_size())
        csv += CsvCell(legend.FacilityName(plan.successors(f)));
      if (limits != nullptr)
        csv += works ? LimitCells(RoomAt(*limits, sites[f]), summary.size()) : ",0,,";
      csv += "\n";
    }
  }
  return csv;
}

std::string AssignmentsCsv(const Scenario& scenario, const v1::SolveResponse& response,
                           const Ruler& ruler) {
  auto trips = TripsOf(scenario, response.solution(), ruler);
  const Surface unit = UnitOf(scenario);
  const bool limited = LimitsOf(scenario.instance) != nullptr;
  std::string csv = absl::StrCat(EventColumns(scenario), ",facility,site,distance",
                                 limited ? ",size,client\n" : "\n");
  DealRows(scenario, response.solution(), [&](int e, const Portion& portion) {
    const int t = scenario.step_of[e];
    const int client = scenario.client_of[e];
    csv += EventCells(scenario, e, portion.demand);
    if (portion.facility < 0) {
      csv += ",,,";
    } else {
      const int site = response.solution().steps(t).facilities(portion.facility);
      absl::StrAppend(&csv, ",", CsvCell(scenario.legend.FacilityName(portion.facility)), ",",
                      CsvCell(scenario.legend.sites[site]), ",",
                      unit.Length(trips[t][portion.facility].back()));
      trips[t][portion.facility].pop_back();
    }
    if (limited) {
      const v1::Step& step = scenario.instance.steps(t);
      const double whole = DemandOf(step, client);
      const double size = SizeOf(step, client);
      absl::StrAppend(&csv, ",",
                      Exact(portion.demand == whole ? size : size / whole * portion.demand), ",",
                      client + 1);
    }
    csv += "\n";
  });
  return csv;
}

std::string OutliersCsv(const Scenario& scenario, const v1::SolveResponse& response) {
  std::string csv = EventColumns(scenario) + "\n";
  DealRows(scenario, response.solution(), [&](int e, const Portion& portion) {
    if (portion.facility < 0) absl::StrAppend(&csv, EventCells(scenario, e, portion.demand), "\n");
  });
  return csv;
}

std::string MissedCsv(const Scenario& scenario, const v1::Solution& plan, const Misses& misses) {
  const Legend& legend = scenario.legend;
  const Surface unit = UnitOf(scenario);
  const auto cells = [&](int site, double distance) {
    return absl::StrCat(CsvCell(legend.sites[site]), ",", unit.Length(distance));
  };
  std::string csv = EventColumns(scenario) +
                    ",facility,site,distance,reachable,nearest_site,nearest_site_distance\n";
  for (int e = 0; e < scenario.events.size(); ++e) {
    const v1::StepSolution& step = plan.steps(scenario.step_of[e]);
    const int client = scenario.client_of[e];
    if (step.assignment(client) >= 0) continue;
    const Miss& miss =
        *std::ranges::lower_bound(misses[scenario.step_of[e]], client, {}, &Miss::client);
    absl::StrAppend(
        &csv, EventCells(scenario, e, scenario.events.weights[e]), ",",
        miss.facility < 0 ? ",,"
                          : absl::StrCat(CsvCell(legend.FacilityName(miss.facility)), ",",
                                         cells(step.facilities(miss.facility), miss.distance)),
        miss.reachable ? ",1," : ",0,",
        miss.reachable || miss.site < 0 ? "," : cells(miss.site, miss.site_distance), "\n");
  }
  return csv;
}

std::string NamesCsv(const v1::Instance& instance, const Legend& legend) {
  const bool placed = instance.space().has_graph() && legend.surface.earth();
  const Surface surface = placed ? legend.surface : Surface();
  std::string csv = "kind,number,name" + surface.Columns() + "\n";
  const auto add = [&](absl::string_view kind, const std::vector<std::string>& names) {
    for (size_t i = 0; i < names.size(); ++i)
      absl::StrAppend(&csv, kind, ",", i + 1, ",", CsvCell(names[i]),
                      surface.Cells(kind == "point" ? legend.PositionOf(i) : Position::Unknown()),
                      "\n");
  };
  add(legend.members ? "member" : "site", legend.sites);
  // A table needs a row.
  add("facility", legend.facilities.empty() && legend.sites.empty() ? std::vector<std::string>(1)
                                                                    : legend.facilities);
  if (!legend.unit.empty()) add("unit", {legend.unit});
  if (!legend.measure.empty()) add("measure", {legend.measure});
  if (!placed) return csv;
  std::vector<std::string> points = legend.points;
  points.resize(legend.positions.size());
  add("point", points);
  return csv;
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
