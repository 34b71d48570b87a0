#include "client/io/scenario/scenario_in.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_join.h"
#include "client/io/geometry/ruler.h"
#include "client/io/geometry/site_choice.h"
#include "client/io/read/places_in.h"
#include "client/io/read/source_in.h"
#include "client/io/read/unused_columns.h"
#include "client/io/roads/snapping.h"
#include "client/io/scenario/point_list.h"
#include "client/io/scenario/site_limits.h"
#include "client/io/scenario/today_in.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr int kLeastDefaultSites = 300;
constexpr int kDefaultSitesPerFacility = 10;
// Where k is open, there is no refining. Areas then extend over at most a part of the radius.
constexpr int kLeastSitesForRadius = 1000;
constexpr double kExtentOverRadius = 0.25;
// Every trip to a site takes its way to the street, but only some are longer if it is off centre.
constexpr double kSnapHandicap = 5;

// By site: the numbers in the column of one of these names. Empty if there is none.
std::vector<double> ReadBySite(const Places& sites, Table::Names names, bool whole, Notes& notes) {
  const auto column = sites.table.Find("", "", names);
  std::vector<double> values;
  for (int i = 0; column && i < sites.size(); ++i) {
    const int row = sites.rows[i];
    values.push_back(sites.table.Missing(row, *column) ? -1
                                                       : ReadWeight(sites.table, row, *column));
    if (whole && (values[i] > 1e9 || values[i] != std::floor(values[i])))
      sites.table.Refuse(row, *column, "is not a whole number from 0 to 1e9");
  }
  if (column) sites.table.NoteThousands({*column}, notes);
  return values;
}

// The moving facilities are numbered, and so may the rows or the sites of a frame be.
std::string NameOfExisting(const Places& places, int i) {
  if (places.id(i).empty()) return absl::StrCat("existing ", i + 1);
  const bool borrowed = !places.has_own_id(i) ||
                        (places.table.is_frame() && places.table.Is(*places.id_column, {"site"}));
  return absl::StrCat(borrowed && IsNumber(places.id(i)) ? "existing " : "", places.id(i));
}

class Builder {
 public:
  Builder(Scenario& scenario, const ScenarioOptions& options, PointList points, Notes& notes)
      : scenario_(scenario), options_(options), notes_(notes), points_(std::move(points)) {}

  void AddSteps(const std::vector<std::string>& labels) {
    const Places& events = scenario_.events;
    for (const std::string& label : labels) scenario_.instance.add_steps()->set_label(label);
    event_points_ = points_.AddClients(events, !options_.columns.id.empty(), notes_);
    demands_.resize(points_.positions().size());
    for (int e = 0; e < events.size(); ++e) {
      demands_[event_points_[e]] += events.weights[e];
      if (event_points_[e] == first_events_.size()) first_events_.push_back(e);
    }
  }

  // `sizes` are by event, and empty without limits. Call before any site is added.
  void AddClients(const std::vector<double>& sizes) {
    const Places& events = scenario_.events;
    limited_ = !sizes.empty();
    const bool own_sizes = limited_ && sizes != events.weights;
    const bool merge = options_.merge_rows && (!limited_ || options_.limits.split_demand);
    // A client's size is divided as its demand is, so its rows must have the same ratio of the two.
    absl::flat_hash_map<std::tuple<int, int, double>, int> client_at;
    for (int e = 0; e < events.size(); ++e) {
      const int t = scenario_.step_of[e];
      v1::Step& step = *scenario_.instance.mutable_steps(t);
      int client = step.clients_size();
      if (merge) {
        const double ratio = limited_ ? sizes[e] / events.weights[e] : 0;
        client = client_at.try_emplace({t, event_points_[e], ratio}, client).first->second;
      }
      scenario_.client_of.push_back(client);
      if (client == step.clients_size()) step.add_clients(event_points_[e]);
      if (!options_.merge_rows) continue;
      step.mutable_demands()->Resize(step.clients_size(), 0);
      step.set_demands(client, step.demands(client) + events.weights[e]);
      if (!own_sizes) continue;
      step.mutable_sizes()->Resize(step.clients_size(), 0);
      step.set_sizes(client, step.sizes(client) + sizes[e]);
    }
    const std::string positions = Count(demands_.size(), "position");
    if (!merge) {
      notes_.facts.push_back(absl::StrCat(
          "Every row is a client, at one of ", positions,
          limited_ ? ", and goes to one facility as a whole; --split-demand lets it be shared."
                   : "."));
    } else if (client_at.size() < events.size()) {
      notes_.facts.push_back(absl::StrCat("Rows of one step at one position merge, which leaves ",
                                          Count(client_at.size(), "client"), " at ", positions,
                                          ". None is moved or sampled."));
    }
  }

  Places ReadFurther(const std::string& path, Role role) {
    Table table = ReadTable(path, options_.files, notes_);
    const NameIndex* const names = points_.SiteNames();
    if (names != nullptr && names->Find(table.heading(0)) >= 0) table.DemoteHeader();
    WarnOfUnusedColumns(table, role, options_, notes_);
    PlaceColumns columns;
    if (const auto weight =
            table.Find("", "", role == Role::kFleet ? kMovementWeight : Table::Names{}))
      columns.weight = table.name(*weight);
    return points_.Read(std::move(table), columns, {.like = &scenario_.events},
                        role != Role::kSites, notes_);
  }

  // Call before any other point is added.
  void PickSites(int count, bool may_refine) {
    if (const auto& network = points_.network()) {
      for (int site = 0; site < network->sites.size(); ++site)
        AddSite(points_.AddSiteOfNetwork(site), network->sites[site]);
      return;
    }
    if (const std::vector<std::string>& nodes = points_.nodes(); !nodes.empty()) {
      for (int point = 0; point < nodes.size(); ++point) AddSite(point, nodes[point]);
      return notes_.facts.push_back("Every node that a row names is a candidate site.");
    }
    const Places& events = scenario_.events;
    std::vector<double> handicaps(points_.roads() ? demands_.size() : 0);
    for (size_t point = 0; point < handicaps.size(); ++point)
      handicaps[point] = kSnapHandicap * points_.roads()->Join(points_.positions()[point]).snap;
    const bool by_radius = options_.site_count == 0 && options_.site_radius;
    const bool refine = may_refine && options_.site_count == 0 && !by_radius;
    const std::vector<int> picked = ChooseSites(
        events.surface, points_.positions(), demands_, count,
        by_radius ? kExtentOverRadius * *options_.site_radius * KilometresPerUnit() : HUGE_VAL,
        handicaps);
    for (const int point : picked) AddSite(point, events.name(first_events_[point]));
    scenario_.position_count = demands_.size();
    if (picked.size() == demands_.size())
      return notes_.facts.push_back("Every position is a candidate site.");
    scenario_.refines_sites = refine;
    notes_.facts.push_back(absl::StrCat(
        "Picked ", Count(picked.size(), "candidate site"),
        " from those positions: the most central of as many areas, which are "
        "small where demand is dense",
        by_radius && !points_.roads() ? ", and all narrower than the radius. " : ". ",
        refine ? "Others are added where they help."
               : "The bound holds for these sites; --site-count or --sites changes them."));
  }

  void ListSites(const Places& places) {
    std::vector<int> points = points_.AddSites(places, /*candidates=*/true, notes_);
    for (int i = 0; i < places.size(); ++i) points[i] = AddSite(points[i], places.name(i));
    const auto column =
        options_.required_sites ? places.table.Find("", "", kRequired) : std::nullopt;
    if (!column) return;
    for (int i = 0; i < places.size(); ++i) {
      if (places.table.Truth(places.rows[i], *column) != true) continue;
      scenario_.existing_names.push_back(places.id(i).empty() ? places.name(i)
                                                              : NameOfExisting(places, i));
      scenario_.existing_points.push_back(points[i]);
      scenario_.existing_sites.push_back(i);
    }
    const std::vector<std::string>& names = scenario_.existing_names;
    notes_.facts.push_back(absl::StrCat(
        places.table.file_name(), ": ", Quoted(places.table.name(*column)), " makes ",
        Count(names.size(), "existing facility", "existing facilities"),
        options_.opening_costs ? ", at no cost" : " beside the k", names.empty() ? "" : ": ",
        ListFirst(names.size(), [&](size_t i) { return Quoted(names[i]); }), "."));
  }

  void AddFleet(const Places& fleet) {
    for (const int point : points_.AddSites(fleet, /*candidates=*/false, notes_)) {
      const int f = scenario_.initial_points.size();
      scenario_.legend.facilities.emplace_back(fleet.id(f));
      if (!sites_at_.contains(point))
        AddSite(point, "start of " + scenario_.legend.FacilityName(f));
      scenario_.initial_points.push_back(point);
    }
    scenario_.movement_weights = fleet.weights;
  }

  void AddExisting(const Places& places, SiteLimits& limits) {
    const absl::flat_hash_set<int> required(scenario_.existing_points.begin(),
                                            scenario_.existing_points.end());
    absl::flat_hash_set<int> taken;
    const std::vector<int> points = points_.AddSites(places, /*candidates=*/false, notes_);
    for (int i = 0; i < places.size(); ++i) {
      const std::string name = NameOfExisting(places, i);
      const int site = SiteOfExisting(points[i], name, taken);
      const int point = scenario_.instance.steps(0).sites(site);
      limits.PlaceExisting(i, site, name);
      if (limited_) taken.insert(site);
      if (required.contains(point)) continue;
      scenario_.existing_names.push_back(name);
      scenario_.existing_points.push_back(point);
      scenario_.existing_sites.push_back(site);
    }
  }

  void Finish() {
    const Places& events = scenario_.events;
    const bool moves = scenario_.instance.steps_size() > 1 || !scenario_.initial_points.empty();
    scenario_.measures_moves =
        points_.Measure(events.surface, moves, scenario_.instance, notes_) || !moves;
    Legend& legend = scenario_.legend;
    legend.surface = events.surface;
    legend.positions = points_.positions();
    legend.SetRoads(points_.roads());
    for (const int event : first_events_) legend.points.push_back(events.name(event));
    if (legend.roads && options_.site_radius && options_.site_count == 0 &&
        scenario_.position_count > 0)
      AddSitesOutOfReach(*options_.site_radius);
  }

  // This comes last.
  void AddToday() {
    if (!options_.compare_file.empty())
      scenario_.today = ReadToday(scenario_, options_, std::move(points_), notes_);
  }

 private:
  // Of the radius. Along streets, a minute is taken for no more than is covered off them.
  double KilometresPerUnit() const {
    const Roads* const roads = points_.roads().get();
    return roads != nullptr && roads->options().measure == Measure::kMinutes
               ? roads->streets().off_street_speed / 60
               : 1;
  }

  // Along streets, a position may be near a picked site and yet far from it. There is one step.
  void AddSitesOutOfReach(double radius) {
    v1::StepSolution all;
    for (int site = 0; site < scenario_.legend.sites.size(); ++site) all.add_facilities(site);
    const std::vector<double> distances = Ruler(scenario_.instance).NearestOf(0, all).distances;
    for (int j = 0; j < distances.size(); ++j) {
      const int point = scenario_.instance.steps(0).clients(j);
      if (distances[j] > radius) AddSite(point, scenario_.legend.points[point]);
    }
    if (const int added = scenario_.legend.sites.size() - all.facilities_size(); added > 0)
      notes_.facts.push_back("Also made a site of " + Count(added, "position") +
                             " that they leave out of reach.");
  }

  // Under limits a site holds one facility, so each site of a place gets a point of its own, which
  // is returned.
  int AddSite(int point, std::string name) {
    std::vector<int>& sites = sites_at_[point];
    if (limited_ && !sites.empty()) point = points_.AddTwin(point);
    sites.push_back(scenario_.legend.sites.size());
    scenario_.instance.mutable_steps(0)->add_sites(point);
    scenario_.legend.sites.push_back(std::move(name));
    return point;
  }

  // The first site there that is not `taken`, or under limits its namesake; or else a new one.
  int SiteOfExisting(int point, const std::string& name, const absl::flat_hash_set<int>& taken) {
    std::optional<int> found;
    for (const int site : sites_at_[point]) {
      if (!taken.contains(site) && (!found || (limited_ && scenario_.legend.sites[site] == name)))
        found = site;
    }
    if (!found) AddSite(point, name);
    return found.value_or(scenario_.legend.sites.size() - 1);
  }

  Scenario& scenario_;
  const ScenarioOptions& options_;
  Notes& notes_;
  PointList points_;
  bool limited_ = false;
  absl::flat_hash_map<int, std::vector<int>> sites_at_;  // By point, with those of its twins.
  std::vector<int> event_points_;
  std::vector<double> demands_;  // These two are by point of an event.
  std::vector<int> first_events_;
};

std::vector<std::string> CutTime(const ScenarioOptions& options, Scenario& scenario, Notes& notes) {
  const Places& events = scenario.events;
  const std::vector<int>& columns = scenario.time_columns;
  if (columns.empty()) {
    scenario.step_of.assign(events.size(), 0);
    notes.facts.emplace_back("All rows form one step.");
    return {""};
  }
  TimeOptions times = options.StepTimes();
  if (options.fold == Fold::kDay && times.order == DateOrder::kUnknown && !times.zone)
    times.order = DateOrder::kEither;
  const StepLength length = options.step.value_or(StepLength{absl::Hours(1)});
  TimeSteps steps =
      CountsPlainly(events.table, columns, events.rows, times)
          ? CutNumbers(ReadPlainTimes(events.table, columns[0], events.rows, times, notes), length,
                       options.fold)
          : CutIntoSteps(ReadTimes(events.table, columns, events.rows, times, notes), length,
                         options.fold, times, notes);
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(),
                         [&](int column) { return Quoted(events.table.name(column)); });
  notes.facts.push_back(
      absl::StrCat("The times in ", absl::StrJoin(names, " and "), " are ", steps.method, "."));
  scenario.step_of = std::move(steps.step_of);
  scenario.period_of = std::move(steps.period_of);
  scenario.calendar = steps.calendar;
  scenario.legend.starts = std::move(steps.starts);
  return steps.labels;
}

std::vector<int> TimeColumns(const Table& table, const ScenarioOptions& options, Notes& notes) {
  if (!options.step && options.fold == Fold::kNone) {
    if (!options.time_columns.empty())
      throw BadInput("--time-column: is of no use without --step or --fold");
    return {};
  }
  std::vector<int> columns = FindTimeColumns(table, options.time_columns, options.StepTimes());
  if (columns.empty())
    notes.warnings.push_back(
        table.file_name() +
        ": found no times, so it is one step; if it has some, give their column to --time-column");
  return columns;
}

}  // namespace

Scenario MakeScenario(Source source, const ScenarioOptions& options, int k, Notes& notes) {
  const std::shared_ptr<Roads> roads = LoadRoads(options, notes);
  const bool by_name = source.network || (roads && roads->by_name());
  if (by_name && options.site_count > 0 && options.site_count != kAllSites)
    throw BadInput("--site-count: the sites are those ",
                   roads ? "that the rows name" : "of the distances", ", or of --sites");
  const PlaceRules rules = {TimeColumns(source.table, options, notes), by_name, options.drop_strays,
                            options.files.crs, !source.all_sites};
  if (source.columns->has_flags) WarnOfUnusedColumns(source.table, Role::kClients, options, notes);
  Scenario scenario{ReadPlaces(std::move(source.table), *source.columns, rules, notes),
                    rules.needed};
  if (roads) scenario.off_streets = MeetStreets(*roads, scenario.events, notes);
  scenario.covers = source.network && source.network->covers;
  const bool sites_needed = !options.demand_only || source.network;
  Builder builder(scenario, options, PointList(std::move(source.network), roads, options), notes);
  builder.AddSteps(CutTime(options, scenario, notes));

  const auto read = [&](const std::string& path, Role role) {
    return path.empty() ? std::nullopt : std::optional(builder.ReadFurther(path, role));
  };
  SiteLimits limits(options.limits, notes);
  if (!sites_needed) {
    builder.AddClients({});
    builder.Finish();
    if (options.compare_file.empty()) return scenario;
    // Today's stations may go by the names of sites, and have the existing facilities beside them.
    if (const auto sites = read(options.sites_file, Role::kSites)) builder.ListSites(*sites);
    if (const auto existing = read(options.existing_file, Role::kExisting))
      builder.AddExisting(*existing, limits);
    builder.AddToday();
    scenario.instance.mutable_steps(0)->clear_sites();
    return scenario;
  }
  const std::optional<Places> fleet = read(options.fleet_file, Role::kFleet);
  const std::optional<Places> sites = read(options.sites_file, Role::kSites);
  const std::optional<Places> existing = read(options.existing_file, Role::kExisting);
  sites ? limits.ReadColumns(*sites, Role::kSites)
        : limits.OfferCapacities(scenario.events.table.file_name(), source.capacities);
  if (existing) limits.ReadColumns(*existing, Role::kExisting);
  const bool limited = limits.Settle();
  builder.AddClients(limited ? ReadSizes(scenario.events, source.columns->weight,
                                         source.size_column, options.limits.split_demand, notes)
                             : std::vector<double>());

  scenario.k = fleet ? fleet->size() : k > 0 ? k : source.k;
  if (!sites) {
    const int usual = source.all_sites ? scenario.events.size()
                      : options.site_radius
                          ? kLeastSitesForRadius
                          : std::max(kLeastDefaultSites, kDefaultSitesPerFacility * scenario.k);
    builder.PickSites(options.site_count > 0 ? options.site_count : usual, !limits.own());
    scenario.opening_costs = std::move(source.opening_costs);
  } else {
    builder.ListSites(*sites);
    if (options.min_sizes) scenario.min_sizes = ReadBySite(*sites, kMinSize, /*whole=*/true, notes);
    if (options.opening_costs)
      scenario.opening_costs = ReadBySite(*sites, kOpeningCost, /*whole=*/false, notes);
    if (options.opening_costs && !source.opening_costs.empty())
      notes.warnings.push_back(scenario.events.table.file_name() +
                               ": its opening costs are not used, since --sites lists the sites");
  }
  if (fleet) builder.AddFleet(*fleet);
  if (existing) builder.AddExisting(*existing, limits);
  if (limited) scenario.limits = limits.Finish(scenario.legend.sites);
  builder.Finish();
  builder.AddToday();
  return scenario;
}

}  // namespace relocus::io
