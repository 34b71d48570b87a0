#include "client/io/scenario.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_join.h"
#include "client/io/site_choice.h"
#include "client/io/text.h"

namespace relocus::io {
namespace {

constexpr int kLeastDefaultSites = 300;
constexpr int kDefaultSitesPerFacility = 10;

class Builder {
 public:
  Builder(Scenario& scenario, Notes& notes) : scenario_(scenario), notes_(notes) {}

  void AddSteps(const std::vector<std::string>& labels, bool merge) {
    const Places& events = scenario_.events;
    for (const std::string& label : labels) scenario_.instance.add_steps()->set_label(label);
    absl::flat_hash_map<std::pair<int, int>, int> client_at(merge ? events.size() : 0);
    for (int e = 0; e < events.size(); ++e) {
      const int point = PointAt(events.positions[e]);
      demands_.resize(positions_.size());
      demands_[point] += events.weights[e];
      if (point == first_events_.size()) first_events_.push_back(e);
      v1::Step& step = *scenario_.instance.mutable_steps(scenario_.step_of[e]);
      if (!merge) {
        scenario_.client_of.push_back(step.clients_size());
        step.add_clients(point);
        continue;
      }
      const auto [found, added] =
          client_at.try_emplace({scenario_.step_of[e], point}, step.clients_size());
      if (added) {
        step.add_clients(point);
        step.add_demands(0);
      }
      step.set_demands(found->second, step.demands(found->second) + events.weights[e]);
      scenario_.client_of.push_back(found->second);
    }
    if (!merge)
      return notes_.facts.push_back(absl::StrCat("Every row is a client, at one of ",
                                                 Count(positions_.size(), "position"), "."));
    notes_.facts.push_back(absl::StrCat(
        "Rows of one step at one position merge, which leaves ", Count(client_at.size(), "client"),
        " at ", Count(positions_.size(), "position"), ". None is moved or sampled."));
  }

  // Call before any other point is added.
  void PickSites(int count) {
    const Places& events = scenario_.events;
    const size_t choices = positions_.size();
    for (const int point : ChooseSites(events.surface, positions_, demands_, count))
      AddSite(point, NameOf(events, first_events_[point]));
    if (choices <= count) return notes_.facts.push_back("Every position is a candidate site.");
    notes_.facts.push_back(
        absl::StrCat("Picked ", Count(count, "candidate site"),
                     " from those positions: the most central of as many areas, which are "
                     "small where demand is dense. The bound holds for these sites; --site-count "
                     "or --sites changes them."));
  }

  void ListSites(const Places& places) {
    CheckSurface(places);
    for (int i = 0; i < places.size(); ++i)
      AddSite(PointAt(places.positions[i]), NameOf(places, i));
  }

  void AddFleet(const Places& fleet) {
    CheckSurface(fleet);
    for (int f = 0; f < fleet.size(); ++f) {
      const int point = PointAt(fleet.positions[f]);
      const std::string name = fleet.id(f).empty() ? absl::StrCat(f + 1) : std::string(fleet.id(f));
      if (!site_points_.contains(point)) AddSite(point, "start of " + name);
      scenario_.facility_names.push_back(name);
      scenario_.initial_points.push_back(point);
    }
    scenario_.movement_weights = fleet.weights;
  }

  void AddExisting(const Places& places) {
    CheckSurface(places);
    for (int i = 0; i < places.size(); ++i) {
      const int point = PointAt(places.positions[i]);
      const std::string name =
          places.id(i).empty() ? absl::StrCat("existing ", i + 1) : std::string(places.id(i));
      if (!site_points_.contains(point)) AddSite(point, name);
      scenario_.existing_names.push_back(name);
      scenario_.existing_points.push_back(point);
    }
  }

  void AddSpace() {
    *scenario_.instance.mutable_space() = scenario_.events.surface.Space(positions_);
  }

 private:
  void CheckSurface(const Places& places) const {
    const Places& events = scenario_.events;
    if (places.surface.plane() == events.surface.plane()) return;
    throw BadInput(places.table.file_name(), ": has the columns ", places.surface.columns(),
                   ", but ", events.table.file_name(), " has ", events.surface.columns());
  }

  static std::string NameOf(const Places& places, int place) {
    return places.id(place).empty() ? absl::StrCat("line ", places.line(place))
                                    : std::string(places.id(place));
  }

  int PointAt(const Position& position) {
    const auto [found, added] =
        point_at_.try_emplace({position.north, position.east}, positions_.size());
    if (added) positions_.push_back(position);
    return found->second;
  }

  void AddSite(int point, std::string name) {
    site_points_.insert(point);
    scenario_.instance.mutable_steps(0)->add_sites(point);
    scenario_.site_names.push_back(std::move(name));
  }

  Scenario& scenario_;
  Notes& notes_;
  absl::flat_hash_map<std::pair<double, double>, int> point_at_;
  absl::flat_hash_set<int> site_points_;
  std::vector<Position> positions_;  // By point. The next two cover the points of events only.
  std::vector<double> demands_;
  std::vector<int> first_events_;
};

std::vector<std::string> CutTime(const ScenarioOptions& options, Scenario& scenario, Notes& notes) {
  const Places& events = scenario.events;
  if (scenario.time_columns.empty()) {
    scenario.step_of.assign(events.size(), 0);
    notes.facts.emplace_back("All rows form one step.");
    return {""};
  }
  const bool date_matters = options.fold != Fold::kDay || options.date_order != DateOrder::kUnknown;
  TimeSteps steps = CutIntoSteps(ReadTimes(events.table, scenario.time_columns, events.rows,
                                           date_matters ? options.date_order : DateOrder::kEither),
                                 options.step.value_or(absl::Hours(1)), options.fold);
  std::vector<std::string> names;
  for (const int column : scenario.time_columns) names.push_back(Quoted(events.table.name(column)));
  notes.facts.push_back(
      absl::StrCat("The times in ", absl::StrJoin(names, " and "), " are ", steps.method, "."));
  scenario.step_of = std::move(steps.step_of);
  return steps.labels;
}

Places ReadFleet(const std::string& path, Notes& notes) {
  Table table = ReadTable(path, notes);
  PlaceColumns columns;
  if (const auto weight = table.Find("", "", {"movementweight", "weight"}))
    columns.weight = table.name(*weight);
  return ReadPlaces(std::move(table), columns, {}, notes);
}

std::vector<int64_t> ReadMinSizes(const Places& sites) {
  const auto column = sites.table.Find("", "", {"minsize", "minclients", "minimum"});
  std::vector<int64_t> sizes;
  for (int i = 0; column && i < sites.size(); ++i) {
    const std::optional<double> size = sites.table.Number(sites.rows[i], *column);
    if (size && (*size < 0 || *size > 1e9 || *size != std::floor(*size)))
      sites.table.Refuse(sites.rows[i], *column, "is not a whole number from 0 to 1e9");
    sizes.push_back(size.value_or(-1));
  }
  return sizes;
}

}  // namespace

std::string Scenario::NameClient(int step, int client) const {
  int e = 0;
  while (step_of[e] != step || client_of[e] != client) ++e;
  const std::string line = absl::StrCat("line ", events.line(e));
  return events.id(e).empty() ? line : absl::StrCat(Quoted(events.id(e)), " (", line, ")");
}

Scenario ReadScenario(const ScenarioOptions& options, int facilities, Notes& notes) {
  if (!options.time_columns.empty() && !options.step && options.fold == Fold::kNone)
    throw BadInput("--time-column: is of no use without --step or --fold");
  Table table = ReadTable(options.file, notes);
  std::vector<int> time_columns;
  if (options.step || options.fold != Fold::kNone)
    time_columns = FindTimeColumns(table, options.time_columns);
  Scenario scenario{ReadPlaces(std::move(table), options.columns, time_columns, notes),
                    time_columns};
  Builder builder(scenario, notes);
  builder.AddSteps(CutTime(options, scenario, notes), options.merge_rows);

  std::optional<Places> fleet;
  if (!options.fleet_file.empty()) fleet = ReadFleet(options.fleet_file, notes);
  if (options.sites_file.empty()) {
    const int usual = std::max(kLeastDefaultSites,
                               kDefaultSitesPerFacility * (fleet ? fleet->size() : facilities));
    builder.PickSites(options.site_count > 0 ? options.site_count : usual);
  } else {
    const Places sites = ReadPlaces(ReadTable(options.sites_file, notes), {}, {}, notes);
    builder.ListSites(sites);
    if (options.min_sizes) scenario.min_sizes = ReadMinSizes(sites);
  }
  if (fleet) builder.AddFleet(*fleet);
  if (!options.existing_file.empty())
    builder.AddExisting(ReadPlaces(ReadTable(options.existing_file, notes), {}, {}, notes));
  builder.AddSpace();
  return scenario;
}

}  // namespace relocus::io
