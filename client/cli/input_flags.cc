#include "client/cli/input_flags.h"

#include "absl/strings/strip.h"
#include "client/cli/flag_kinds.h"
#include "client/io/gis/reference_system.h"

namespace relocus::cli {
namespace {

CLI::Option* AddColumn(CLI::App& app, const std::string& flag, std::string& target,
                       const std::string& help) {
  return app.add_option(flag, target, help)->type_name("COLUMN")->group(help::kReading);
}

void AddPlaceColumns(CLI::App& app, io::PlaceColumns& columns) {
  CLI::Option* north =
      AddColumn(app, "--latitude-column", columns.latitude, "The column of latitudes");
  CLI::Option* east =
      AddColumn(app, "--longitude-column", columns.longitude, "The column of longitudes");
  CLI::Option* x =
      AddColumn(app, "--x-column", columns.x, "The column of x, for positions in a plane")
          ->excludes(north, east);
  CLI::Option* y =
      AddColumn(app, "--y-column", columns.y, "The column of y, for positions in a plane")
          ->excludes(north, east);
  CLI::Option* features =
      app.add_option("--feature-columns", columns.features,
                     "The columns of any number of coordinates, taken as they are")
          ->type_name("A,B,...")
          ->delimiter(',')
          ->allow_extra_args(false)
          ->excludes(north, east, x, y);
  AddColumn(app, "--position-column", columns.position,
            "The column of WKT, or of both coordinates in one cell")
      ->excludes(north, east, x, y, features);
  using io::Metric;
  AddChoice(app, "--norm", columns.metric.norm,
            {{"euclidean", Metric::kEuclidean},
             {"manhattan", Metric::kManhattan},
             {"chebyshev", Metric::kChebyshev}},
            "How to measure in a plane, or between features (default: euclidean)");
  AddChoice(app, "--rounding", columns.metric.rounding,
            {{"none", Metric::kExact}, {"nearest", Metric::kNearest}, {"down", Metric::kDown}},
            "How to round distances in a plane, or between features (default: none)");
  AddColumn(app, "--id-column", columns.id, "The column that names each row");
}

// What a file may leave in doubt.
void AddFileFlags(CLI::App& app, io::FileOptions& files) {
  AddChoice(app, "--date-order", files.times.order,
            {{"mdy", io::DateOrder::kMonthFirst},
             {"dmy", io::DateOrder::kDayFirst},
             {"ymd", io::DateOrder::kYearFirst}},
            "How to read 03/04/24, if the column does not tell");
  using io::TimeFormat;
  AddChoice(app, "--time-format", files.times.format,
            {{"count", TimeFormat::kCount},
             {"epoch", TimeFormat::kEpoch},
             {"serial", TimeFormat::kSerial},
             {"compact", TimeFormat::kCompact}},
            "What times that are bare numbers mean, if the column does not tell");
  AddParsed(app, "--time-zone", files.times.zone, io::ParseTimeZone,
            "an IANA name such as America/New_York, or an offset such as +05:30",
            "The zone whose clock the steps go by, and that times with no offset are in")
      ->type_name("ZONE");
  AddChoice(app, "--decimal-mark", files.decimal_mark, {{"point", '.'}, {"comma", ','}},
            "How to read 1,250, if the file does not tell");
  AddParsed(app, "--crs", files.crs, io::ParseCrsCode, "a code such as EPSG:2272",
            "The reference system of x and y, in files that name none")
      ->type_name("EPSG:N")
      ->excludes("--feature-columns");
  AddChoice(app, "--position-order", files.pair_order,
            {{"latlon", io::PairOrder::kLatitudeFirst}, {"lonlat", io::PairOrder::kLongitudeFirst}},
            "The order of two coordinates in one cell, if the column does not tell");
  AddChoice(app, "--ids", files.ids,
            {{"shared", io::Ids::kShared}, {"separate", io::Ids::kSeparate}},
            "Whether client 1 of a table of distances is its site 1, if the table does not tell");
  app.add_flag("--exact-names", files.exact_names,
               "Tell names apart by case, spacing and Unicode form");
}

void AddDistanceFlags(CLI::App& app, io::ScenarioOptions& scenario) {
  app.add_option("--distances", scenario.distances_file,
                 "A table of distances by name: long (from, to, distance) or square")
      ->type_name("FILE")
      ->group(help::kSites);
  AddColumn(app, "--from-column", scenario.distance_columns.from,
            "In a long table of distances: the column of clients");
  AddColumn(app, "--to-column", scenario.distance_columns.to,
            "In a long table of distances: the column of sites");
  AddColumn(app, "--distance-column", scenario.distance_columns.distance,
            "In a long table of distances: the column of the distances");
}

// In kilometres.
std::optional<double> ParseSnap(const std::string& text) {
  absl::string_view number = text;
  const bool metres = !absl::ConsumeSuffix(&number, "km") && absl::ConsumeSuffix(&number, "m");
  const std::optional<double> length = ParseWeight(number, 0);
  if (!length) return std::nullopt;
  // Whoever writes so large a number alone means metres.
  if (number == text && *length >= 50) return std::nullopt;
  return metres ? *length / 1000 : *length;
}

void AddRoadFlags(CLI::App& app, io::ScenarioOptions& scenario) {
  const GroupOfFlags streets(app, help::kStreets);
  io::RoadOptions& roads = scenario.roads;
  CLI::Option* file = app.add_option("--roads", roads.file,
                                     "Measure along the streets of this OpenStreetMap extract "
                                     "(.osm.pbf, .osm, .gz) or table of edges")
                          ->type_name("FILE")
                          ->excludes("--distances");
  using io::TravelMode;
  for (CLI::Option* const option :
       {AddChoice(app, "--travel-mode", roads.mode,
                  {{"drive", TravelMode::kDrive},
                   {"walk", TravelMode::kWalk},
                   {"bike", TravelMode::kBike}},
                  "With --roads: which streets may be used, and how fast (default: drive)"),
        AddChoice(app, "--measure", roads.measure,
                  {{"minutes", io::Measure::kMinutes}, {"km", io::Measure::kKilometres}},
                  "With --roads: the unit of every distance, radius and move (default: minutes)"),
        app.add_option("--speeds", roads.speeds_file,
                       "With --roads: a file of speeds in km/h by class of road")
            ->type_name("FILE"),
        AddParsed(app, "--max-snap", roads.max_snap, ParseSnap,
                  "a length such as 500m or 2km; a number alone is kilometres, below 50",
                  "With --roads: leave out the rows that are farther from a street (default: 500m)")
            ->type_name("LENGTH")}) {
    // A plan that is replayed brings its own streets.
    if (app.get_name() != "evaluate") option->needs(file);
  }
  app.add_flag("--facilities-travel", scenario.facilities_travel,
               "Measure from the facility to the client, as an ambulance drives (default: from "
               "the client)");
}

}  // namespace

void AddReadingFlags(CLI::App& app, io::ScenarioOptions& scenario) {
  const GroupOfFlags reading(app, help::kReading);
  CLI::Option* sites = app.add_option("--sites", scenario.sites_file, "A file of candidate sites")
                           ->type_name("FILE")
                           ->group(help::kSites);
  const auto parse_count = [](const std::string& text) {
    int count = io::kAllSites;
    return text == "all" ||
                   (absl::SimpleAtoi(text, &count) && count >= 1 && count <= 10 * kMostFacilities)
               ? std::optional(count)
               : std::nullopt;
  };
  AddParsed(app, "--site-count", scenario.site_count, parse_count,
            "a whole number from 1 to 10000000, or all",
            "Sites to pick from the data (default: some hundreds, and then others where they help)",
            {"all"})
      ->type_name("N|all")
      ->excludes(sites)
      ->group(help::kSites);
  app.add_option("--where", scenario.conditions,
                 "Keep only such rows: kind=EMS, size>=3, time<2024-04-01; may be repeated")
      ->type_name("CONDITION")
      ->allow_extra_args(false);
  app.add_flag("--drop-strays", scenario.drop_strays,
               "Leave out the rows that lie far from all the rest");
  using io::Format;
  AddChoice(app, "--format", scenario.format,
            {{"csv", Format::kCsv},
             {"distances", Format::kDistances},
             {"geojson", Format::kGeoJson},
             {"tsplib", Format::kTsplib},
             {"pmed", Format::kPmed},
             {"uncap", Format::kUncap},
             {"scp", Format::kScp}},
            "What the file is (default: by its content)");
  app.add_option("--sheet", scenario.sheet,
                 "The sheet, layer or zipped file to read; other files take it as FILE#NAME")
      ->type_name("NAME");
  AddPlaceColumns(app, scenario.columns);
  AddFileFlags(app, scenario.files);
  AddDistanceFlags(app, scenario);
  AddRoadFlags(app, scenario);
}

void AddOutputFlags(CLI::App& app, PlanFlags& plan) {
  const GroupOfFlags output(app, help::kOutput);
  CLI::Option* out =
      app.add_option("--out", plan.out, "Write the plan and report.html to this folder")
          ->type_name("FOLDER");
  app.add_option(
         "--backdrop", plan.backdrops,
         "With --out: draw the boundaries of this GeoJSON file beneath the map; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false)
      ->needs(out);
  AddWeight(app, "--within", plan.within, 0,
            "Your standard: also give the share of the demand within this distance")
      ->type_name("DISTANCE");
}

CLI::Option* AddCompareFile(CLI::App& app, std::string& file) {
  return app
      .add_option("--compare", file, "Set today's stations, or today's schedule, beside the plan")
      ->type_name("FILE")
      ->group(help::kOutput);
}

void AddClientFlags(CLI::App& app, PlanFlags& plan, const std::string& file_help) {
  app.add_option("file", plan.scenario.file, file_help + "; - is standard input")
      ->required()
      ->type_name("FILE");
  AddOutputFlags(app, plan);
  AddCompareFile(app, plan.scenario.compare_file);
  AddReadingFlags(app, plan.scenario);
}

CLI::Option* AddFleetFile(CLI::App& app, io::ScenarioOptions& scenario, const std::string& help) {
  return app.add_option("--fleet", scenario.fleet_file, help)->type_name("FILE");
}

void AddExistingFile(CLI::App& app, io::ScenarioOptions& scenario) {
  app.add_option("--existing", scenario.existing_file,
                 "A file of further facilities, which exist already and never move")
      ->type_name("FILE")
      ->group(help::kSites);
}

void AddWeightColumn(CLI::App& app, io::ScenarioOptions& scenario) {
  AddColumn(app, "--weight-column", scenario.columns.weight,
            "The column with each row's demand (default: 1 each)");
}

void AddSizeColumn(CLI::App& app, io::ScenarioOptions& scenario) {
  AddColumn(app, "--size-column", scenario.limits.size_column,
            "The column with what each row takes of a limit (default: its demand)");
}

void AddTimeColumns(CLI::App& app, io::ScenarioOptions& scenario) {
  app.add_option(
         "--time-column", scenario.time_columns,
         "The column of times; repeat it for a date and a time, or for year, month, day and so on")
      ->type_name("COLUMN")
      ->allow_extra_args(false)
      ->group(help::kTime);
}

void AddStepLength(CLI::App& app, io::ScenarioOptions& scenario, const std::string& otherwise) {
  AddParsed(
      app, "--step", scenario.step, io::ParseStepLength,
      "a length of time, such as 10s, 15m, 1h, 1d, 1mo or 1y",
      "The length of a step; a bare number counts seconds or frames (default: " + otherwise + ")")
      ->type_name("TIME")
      ->group(help::kTime);
}

void AddStepFlags(CLI::App& app, io::ScenarioOptions& scenario) {
  AddStepLength(app, scenario, "1h with --fold, else one step");
  AddChoice(app, "--fold", scenario.fold, {{"day", io::Fold::kDay}, {"week", io::Fold::kWeek}},
            "Lay all days or weeks over each other")
      ->group(help::kTime);
  AddTimeColumns(app, scenario);
}

}  // namespace relocus::cli
