#include "client/io/plan_files.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "client/io/text.h"

namespace relocus::io {
namespace {

constexpr double kEarthRadius = 6371.0088;

// Kilometres, to the millimetre.
std::string Length(double kilometres) { return Exact(std::round(kilometres * 1e6) / 1e6); }

double GreatCircle(const Position& a, const Position& b) {
  constexpr double kRadians = std::numbers::pi / 180;
  const double north = std::sin((a.latitude - b.latitude) * kRadians / 2);
  const double east = std::sin((a.longitude - b.longitude) * kRadians / 2);
  const double chord = north * north + std::cos(a.latitude * kRadians) *
                                           std::cos(b.latitude * kRadians) * east * east;
  return 2 * kEarthRadius * std::asin(std::min(std::sqrt(chord), 1.0));
}

Position SitePosition(const Scenario& scenario, int site) {
  const int point = scenario.instance.steps(0).sites(site);
  const v1::Geographic& space = scenario.instance.space().geographic();
  return {space.latitudes(point), space.longitudes(point)};
}

std::string FacilityAndSite(const Scenario& scenario, int facility, int site) {
  const std::vector<std::string>& names = scenario.facility_names;
  return absl::StrCat(names.empty() ? absl::StrCat(facility + 1) : CsvCell(names[facility]), ",",
                      CsvCell(scenario.site_names[site]));
}

}  // namespace

std::string CsvCell(absl::string_view text) {
  const absl::string_view start = absl::StripLeadingAsciiWhitespace(text).substr(0, 1);
  const bool formula = start.find_first_of("=+-@") == 0;
  if (!formula && text.find_first_of(",;\t\"\r\n") == absl::string_view::npos)
    return std::string(text);
  return absl::StrCat(formula ? "\"'" : "\"", absl::StrReplaceAll(text, {{"\"", "\"\""}}), "\"");
}

std::string ScheduleCsv(const Scenario& scenario, const v1::SolveResponse& response) {
  std::string csv = "step,time,facility,site,latitude,longitude,demand,moved\n";
  for (int t = 0; t < scenario.instance.steps_size(); ++t) {
    const auto& sites = response.solution().steps(t).facilities();
    for (int f = 0; f < sites.size(); ++f) {
      const Position position = SitePosition(scenario, sites[f]);
      const v1::FacilitySummary& summary = response.steps(t).facilities(f);
      absl::StrAppend(&csv, t + 1, ",", scenario.instance.steps(t).label(), ",",
                      FacilityAndSite(scenario, f, sites[f]), ",", Exact(position.latitude), ",",
                      Exact(position.longitude), ",", Exact(summary.demand()), ",",
                      Length(summary.moved()), "\n");
    }
  }
  return csv;
}

std::string AssignmentsCsv(const Scenario& scenario, const v1::SolveResponse& response) {
  std::string csv = "line,id,time,latitude,longitude,demand,step,facility,site,distance\n";
  const Places& events = scenario.events;
  for (int e = 0; e < events.size(); ++e) {
    std::string time;
    for (const int column : scenario.time_columns) {
      absl::StrAppend(&time, time.empty() ? "" : " ", events.table.cell(events.rows[e], column));
    }
    const v1::StepSolution& step = response.solution().steps(scenario.step_of[e]);
    const int facility = step.assignment(scenario.client_of[e]);
    const int site = step.facilities(facility);
    const Position& position = events.positions[e];
    absl::StrAppend(&csv, events.line(e), ",", CsvCell(events.id(e)), ",", CsvCell(time), ",",
                    Exact(position.latitude), ",", Exact(position.longitude), ",",
                    Exact(events.weights[e]), ",", scenario.step_of[e] + 1, ",",
                    FacilityAndSite(scenario, facility, site), ",",
                    Length(GreatCircle(position, SitePosition(scenario, site))), "\n");
  }
  return csv;
}

}  // namespace relocus::io
