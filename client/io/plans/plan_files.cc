#include "client/io/plans/plan_files.h"

#include <algorithm>
#include <map>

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

}  // namespace

std::string ScheduleCsv(const v1::Instance& instance, const Legend& legend,
                        const v1::SolveResponse& response) {
  const Ruler ruler(instance);
  const Surface& surface = legend.surface;
  const FleetFacts fleet = FleetOf(instance);
  const v1::Solution& plan = response.solution();
  std::string csv =
      absl::StrCat("step,time,facility,site", surface.Columns(), ",demand,moved",
                   fleet.on_duty.empty() ? "" : ",on_duty", fleet.cyclic ? ",successor\n" : "\n");
  for (int t = 0; t < instance.steps_size(); ++t) {
    const auto& sites = response.solution().steps(t).facilities();
    const std::string& label = instance.steps(t).label();
    for (int f = 0; f < sites.size(); ++f) {
      const uint32_t point = ruler.sites(t)[sites[f]];
      const v1::FacilitySummary& summary = response.steps(t).facilities(f);
      const bool works = Works(plan.steps(t), f);
      absl::StrAppend(
          &csv, t + 1, ",",
          IsNumber(label) && label.find(',') == std::string::npos ? label : CsvCell(label), ",",
          CsvCell(legend.FacilityName(f)), ",",
          works ? CsvCell(legend.SiteName(sites[f], point)) : "",
          surface.Cells(works ? legend.PositionOf(point) : Position::Unknown()), ",",
          Exact(summary.demand()), ",", surface.Length(summary.moved()));
      if (!fleet.on_duty.empty()) csv += works ? ",1" : ",0";
      if (fleet.cyclic) csv += ",";
      if (t + 1 == instance.steps_size() && f < plan.successors_size())
        csv += CsvCell(legend.FacilityName(plan.successors(f)));
      csv += "\n";
    }
  }
  return csv;
}

std::string AssignmentsCsv(const Scenario& scenario, const v1::SolveResponse& response) {
  const Places& events = scenario.events;
  const Ruler ruler(scenario.instance);
  const Surface unit = ruler.straight() ? events.surface : Surface();
  std::string csv = EventColumns(scenario) + ",facility,site,distance\n";
  // Under split demand: by client, the shares that its rows have yet to use up.
  std::map<int, std::vector<v1::Share>> shares;
  for (const v1::Share& share : response.solution().steps(0).shares())
    shares[share.client()].push_back(share);
  for (int e = 0; e < events.size(); ++e) {
    const v1::StepSolution& step = response.solution().steps(scenario.step_of[e]);
    const auto add = [&](int facility, double demand) {
      csv += EventCells(scenario, e, demand);
      if (facility < 0) return absl::StrAppend(&csv, ",,,\n");
      const int site = step.facilities(facility);
      absl::StrAppend(&csv, ",", CsvCell(scenario.legend.FacilityName(facility)), ",",
                      CsvCell(scenario.legend.sites[site]), ",",
                      unit.Length(ruler.Distance(scenario.step_of[e], scenario.client_of[e], site)),
                      "\n");
    };
    if (!step.assignment().empty() || events.weights[e] == 0) {
      add(step.assignment().empty() ? -1 : step.assignment(scenario.client_of[e]),
          events.weights[e]);
      continue;
    }
    std::vector<v1::Share>& unused = shares[scenario.client_of[e]];
    for (double left = events.weights[e]; left > 0 && !unused.empty();) {
      const double part = std::min(left, unused.back().demand());
      if (part > 0) add(unused.back().facility(), part);
      left -= part;
      unused.back().set_demand(unused.back().demand() - part);
      if (unused.back().demand() <= 0) unused.pop_back();
    }
  }
  return csv;
}

std::string OutliersCsv(const Scenario& scenario, const v1::SolveResponse& response) {
  std::string csv = EventColumns(scenario) + "\n";
  for (int e = 0; e < scenario.events.size(); ++e) {
    if (response.solution().steps(scenario.step_of[e]).assignment(scenario.client_of[e]) < 0)
      absl::StrAppend(&csv, EventCells(scenario, e, scenario.events.weights[e]), "\n");
  }
  return csv;
}

std::string MissedCsv(const Scenario& scenario, const v1::Solution& plan, const Misses& misses) {
  const Legend& legend = scenario.legend;
  const Surface unit = Ruler(scenario.instance).straight() ? legend.surface : Surface();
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

std::string NamesCsv(const Legend& legend) {
  std::string csv = "kind,number,name\n";
  const auto add = [&](const char* kind, const std::vector<std::string>& names) {
    for (size_t i = 0; i < names.size(); ++i)
      absl::StrAppend(&csv, kind, ",", i + 1, ",", CsvCell(names[i]), "\n");
  };
  add(legend.members ? "member" : "site", legend.sites);
  // A table needs a row.
  add("facility", legend.facilities.empty() && legend.sites.empty() ? std::vector<std::string>(1)
                                                                    : legend.facilities);
  return csv;
}

void ReadNames(const Table& table, Legend& legend) {
  if (table.column_count() < 3 || table.name(2) != "name") table.Lacks("name", "");
  for (int row = 0; row < table.row_count(); ++row) {
    const absl::string_view kind = table.cell(row, 0);
    std::vector<std::string>& names = kind == "facility" ? legend.facilities : legend.sites;
    legend.members = legend.members || kind == "member";
    names.emplace_back(Unguarded(table.cell(row, 2)));
    if (table.Number(row, 1) != names.size()) table.Refuse(row, 1, "is out of order");
  }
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
