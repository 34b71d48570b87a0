#include "client/cli/names.h"

#include <algorithm>

#include "client/io/scenario/scenario.h"
#include "client/io/table/text.h"

namespace relocus::cli {

std::string DistanceUnit(const v1::Instance& instance, const std::string& measure,
                         const std::string& given) {
  const std::string known = io::UnitOfDistances(instance, measure);
  if (!known.empty() && !given.empty() && given != known)
    throw io::BadInput(
        "--unit: names the unit of a plane or a table, and converts nothing; these distances are "
        "in ",
        known);
  return known.empty() ? io::Printable(given) : known;
}

Names NamesOf(const io::Scenario& scenario, const std::string& given_unit) {
  return {[&](int step, int client) { return scenario.NameClient(step, client); },
          [&](int /*step*/, int site) { return io::Printable(scenario.legend.sites[site]); },
          [&](int facility) { return io::Quoted(scenario.legend.FacilityName(facility)); },
          [&](uint32_t point) {
            return io::Quoted(scenario.legend.SiteNameAt(scenario.instance, point));
          },
          scenario.legend.unit,
          scenario.legend.measure,
          DistanceUnit(scenario.instance, scenario.legend.measure, given_unit),
          [&](uint32_t point) { return scenario.legend.PositionText(point); }};
}

Names PointNames(const v1::Instance& instance) {
  const auto name = [&instance](uint32_t point) {
    const auto& names = instance.space().names();
    return names.empty() ? absl::StrCat("point ", point) : io::Quoted(names[point]);
  };
  return {
      [=, &instance](int step, int client) { return name(instance.steps(step).clients(client)); },
      [=, &instance](int step, int site) {
        while (instance.steps(step).sites().empty()) --step;
        return name(instance.steps(step).sites(site));
      }};
}

Names OrPointNames(const Names& given, const v1::Instance& instance) {
  if (given.client) return given;
  Names names = PointNames(instance);
  names.measure = given.measure;
  names.distance_unit =
      given.distance_unit.empty() ? DistanceUnit(instance, given.measure) : given.distance_unit;
  return names;
}

std::string UnitLine(const Names& names) {
  return names.unit.empty() ? "" : "Sizes and limits are " + names.unit + ".\n";
}

std::string DistanceLine(const v1::Instance& instance, const std::string& measure) {
  if (measure.empty())
    return io::UnitOfDistances(instance, "").empty() ? ""
                                                     : "Distances are great-circle kilometres.\n";
  return absl::StrCat("Distances are ", measure == "km" ? "kilometres" : measure,
                      " along the streets",
                      !instance.space().has_graph()          ? ""
                      : instance.space().facilities_travel() ? ", from the facility to the client"
                                                             : ", from the client to the facility",
                      ".\n");
}

std::string StepName(const v1::Instance& instance, int step) {
  const std::string& label = instance.steps(step).label();
  return label.empty() ? absl::StrCat(step) : io::Printable(label);
}

std::string InStep(const v1::Instance& instance, int step) {
  return instance.steps_size() > 1 ? " in step " + StepName(instance, step) : "";
}

std::string CandidateSites(const v1::Instance& instance) {
  if (instance.steps().empty()) return "no sites";
  const bool same = std::all_of(instance.steps().begin() + 1, instance.steps().end(),
                                [](const v1::Step& step) { return step.sites().empty(); });
  return same ? "the " + io::Count(instance.steps(0).sites_size(), "candidate site")
              : "each step's candidate sites";
}

}  // namespace relocus::cli
