#include "client/io/plan_files.h"

#include <algorithm>
#include <map>

#include "client/io/text.h"

namespace relocus::io {
namespace {

Position SitePosition(const Scenario& scenario, int site) {
  return PositionOf(scenario.instance.space(), scenario.instance.steps(0).sites(site));
}

std::string FacilityAndSite(const Scenario& scenario, int facility, int site) {
  const int existing = facility - static_cast<int>(scenario.instance.dynamic_k_supplier().k());
  const std::string name = existing >= 0 && !scenario.existing_names.empty()
                               ? scenario.existing_names[existing]
                           : scenario.facility_names.empty() ? absl::StrCat(facility + 1)
                                                             : scenario.facility_names[facility];
  return absl::StrCat(CsvCell(name), ",", CsvCell(scenario.site_names[site]));
}

std::string EventColumns(const Scenario& scenario) {
  return absl::StrCat("line,id,time,", scenario.events.surface.columns(), ",demand,step");
}

std::string EventCells(const Scenario& scenario, int event, double demand) {
  const Places& events = scenario.events;
  std::string time;
  for (const int column : scenario.time_columns)
    absl::StrAppend(&time, time.empty() ? "" : " ", events.table.cell(events.rows[event], column));
  return absl::StrCat(events.line(event), ",", CsvCell(events.id(event)), ",", CsvCell(time), ",",
                      events.surface.Cells(events.positions[event]), ",", Exact(demand), ",",
                      scenario.step_of[event] + 1);
}

}  // namespace

std::string ScheduleCsv(const Scenario& scenario, const v1::SolveResponse& response) {
  const Surface surface = scenario.events.surface;
  std::string csv = absl::StrCat("step,time,facility,site,", surface.columns(), ",demand,moved\n");
  for (int t = 0; t < scenario.instance.steps_size(); ++t) {
    const auto& sites = response.solution().steps(t).facilities();
    for (int f = 0; f < sites.size(); ++f) {
      const Position position = SitePosition(scenario, sites[f]);
      const v1::FacilitySummary& summary = response.steps(t).facilities(f);
      absl::StrAppend(&csv, t + 1, ",", scenario.instance.steps(t).label(), ",",
                      FacilityAndSite(scenario, f, sites[f]), ",", surface.Cells(position), ",",
                      Exact(summary.demand()), ",", surface.Length(summary.moved()), "\n");
    }
  }
  return csv;
}

std::string AssignmentsCsv(const Scenario& scenario, const v1::SolveResponse& response) {
  const Places& events = scenario.events;
  const Surface surface = events.surface;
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
      absl::StrAppend(
          &csv, ",", FacilityAndSite(scenario, facility, site), ",",
          surface.Length(surface.Distance(events.positions[e], SitePosition(scenario, site))),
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

}  // namespace relocus::io
