#include "client/cli/flags.h"

#include <CLI/CLI.hpp>
#include <limits>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/io/text.h"

namespace relocus::cli {
namespace {

constexpr int kMostFacilities = 1'000'000;

// Adds an option whose text `parse` turns into a value, or into nothing if it is not `expected`.
template <typename Target, typename Parse>
CLI::Option* AddParsed(CLI::App& app, const std::string& flag, Target& target, const Parse& parse,
                       const std::string& expected, const std::string& help) {
  const auto set = [&target, parse, flag, expected](const std::string& text) {
    const auto value = parse(text);
    if (!value) throw io::BadInput(flag, ": ", io::Quoted(text), " is not ", expected);
    target = *value;
  };
  return app.add_option_function<std::string>(flag, set, help);
}

template <typename Target>
CLI::Option* AddWhole(CLI::App& app, const std::string& flag, Target& target, uint64_t least,
                      uint64_t most, const std::string& help) {
  const auto parse = [=](const std::string& text) {
    uint64_t value = 0;
    return absl::SimpleAtoi(text, &value) && value >= least && value <= most ? std::optional(value)
                                                                             : std::nullopt;
  };
  return AddParsed(app, flag, target, parse,
                   absl::StrCat("a whole number from ", least, " to ", most), help)
      ->type_name("N");
}

std::optional<double> ParseWeight(absl::string_view text, double least) {
  double value = 0;
  return absl::SimpleAtod(text, &value) && value >= least && value <= 1e15 ? std::optional(value)
                                                                           : std::nullopt;
}

template <typename Target>
CLI::Option* AddWeight(CLI::App& app, const std::string& flag, Target& target, double least,
                       const std::string& help) {
  const auto parse = [least](const std::string& text) { return ParseWeight(text, least); };
  return AddParsed(app, flag, target, parse, absl::StrCat("a number from ", least, " to 1e15"),
                   help)
      ->type_name("W");
}

void AddDuration(CLI::App& app, const std::string& flag, std::optional<absl::Duration>& target,
                 const std::string& help) {
  AddParsed(app, flag, target, io::ParseDuration, "a length of time, such as 10s, 15m, 1h or 1d",
            help)
      ->type_name("TIME");
}

template <typename Value>
void AddChoice(CLI::App& app, const std::string& flag, Value& target,
               const std::map<std::string, Value>& choices, const std::string& help) {
  std::string names;
  for (const auto& choice : choices)
    absl::StrAppend(&names, names.empty() ? "" : "|", choice.first);
  const auto parse = [choices](const std::string& text) {
    return choices.contains(text) ? std::optional(choices.at(text)) : std::nullopt;
  };
  AddParsed(app, flag, target, parse, "one of " + names, help)->type_name(names);
}

std::optional<double> ParseGap(absl::string_view text) {
  const double unit = absl::ConsumeSuffix(&text, "%") ? 100 : 1;
  double gap = 0;
  return absl::SimpleAtod(text, &gap) && gap >= 0 && gap <= unit ? std::optional(gap / unit)
                                                                 : std::nullopt;
}

void AddFiles(CLI::App& app, PlanFlags& plan, const std::string& in, const std::string& out) {
  app.add_option("file", plan.scenario.file, in + "; - is standard input")
      ->required()
      ->type_name("FILE");
  app.add_option("--out", plan.out, out)->type_name("FOLDER");
}

CLI::Option* AddColumn(CLI::App& app, const std::string& flag, std::string& target,
                       const std::string& help) {
  return app.add_option(flag, target, help)->type_name("COLUMN");
}

void AddPlaceColumns(CLI::App& app, io::PlaceColumns& columns) {
  CLI::Option* north = AddColumn(app, "--latitude-column", columns.latitude,
                                 "A column's name, or its number from 1");
  CLI::Option* east = AddColumn(app, "--longitude-column", columns.longitude, "Likewise");
  AddColumn(app, "--x-column", columns.x, "For positions in a plane")->excludes(north, east);
  AddColumn(app, "--y-column", columns.y, "Likewise")->excludes(north, east);
  AddColumn(app, "--id-column", columns.id, "The column that names each row");
}

void AddClientFlags(CLI::App& app, PlanFlags& plan) {
  io::ScenarioOptions& scenario = plan.scenario;
  AddFiles(app, plan, "A CSV file with a row for each call, order or visit",
           "Write schedule.csv and assignments.csv here");
  CLI::Option* sites =
      app.add_option("--sites", scenario.sites_file, "A CSV file of candidate sites")
          ->type_name("FILE");
  AddWhole(app, "--site-count", scenario.site_count, 1, 10 * kMostFacilities,
           "Sites to pick from the data (default: 10 per facility, and at least 300)")
      ->excludes(sites);
  AddPlaceColumns(app, scenario.columns);
}

void AddDemandFlags(CLI::App& app, PlanFlags& plan) {
  AddClientFlags(app, plan);
  AddColumn(app, "--weight-column", plan.scenario.columns.weight,
            "The column with each row's demand (default: 1 each)");
}

void AddTimeColumns(CLI::App& app, io::ScenarioOptions& scenario) {
  app.add_option("--time-column", scenario.time_columns,
                 "The column of times; give it twice for a date and a time")
      ->type_name("COLUMN")
      ->expected(1, 2)
      ->allow_extra_args(false);
  AddChoice(app, "--date-order", scenario.date_order,
            {{"mdy", io::DateOrder::kMonthFirst}, {"dmy", io::DateOrder::kDayFirst}},
            "How to read 03/04/2024, if the column does not tell");
}

void AddStepFlags(CLI::App& app, io::ScenarioOptions& scenario) {
  AddDuration(app, "--step", scenario.step,
              "The length of a step (default: 1h with --fold, else one step)");
  AddChoice(app, "--fold", scenario.fold, {{"day", io::Fold::kDay}, {"week", io::Fold::kWeek}},
            "Lay all days or weeks over each other");
  AddTimeColumns(app, scenario);
}

std::optional<std::vector<double>> ParseRankWeights(const std::string& text) {
  std::vector<double> weights;
  for (const absl::string_view entry : absl::StrSplit(text, ',')) {
    const std::optional<double> weight = ParseWeight(entry, 0);
    if (!weight || (!weights.empty() && *weight > weights.back())) return std::nullopt;
    weights.push_back(*weight);
  }
  return weights;
}

void AddRankFlags(CLI::App& app, PlanFlags& plan) {
  CLI::Option* worst = AddWhole(app, "--worst", plan.worst, 1, 10'000'000,
                                "Count only the N farthest units of demand in each step");
  AddWeight(app, "--worst-weight", plan.worst_weight, 1,
            "Count all demand, and the --worst units W times")
      ->needs(worst);
  CLI::Option* center = app.add_flag_callback(
                               "--k-center", [&plan] { plan.worst = 1; },
                               "Count only the farthest: the same as --worst 1")
                            ->excludes(worst);
  AddParsed(app, "--rank-weights", plan.rank_weights, ParseRankWeights,
            "a list of weights that never rise, such as 5,2,1",
            "Weights from the farthest unit of demand down; the last weighs all the rest")
      ->type_name("W,W,...")
      ->excludes(worst)
      ->excludes(center);
}

void AddK(CLI::App& app, PlanFlags& plan, const std::string& help) {
  AddWhole(app, "--k", plan.k, 1, kMostFacilities, help)->required();
}

CLI::Option* AddFleet(CLI::App& app, PlanFlags& plan, const std::string& help) {
  return app.add_option("--fleet", plan.scenario.fleet_file, help)->type_name("FILE");
}

std::optional<Outliers> ParseOutliers(const std::string& text) {
  Outliers outliers;
  if (!text.ends_with('%'))
    return absl::SimpleAtoi(text, &outliers.count) ? std::optional(outliers) : std::nullopt;
  const std::optional<double> share = ParseGap(text);
  return share ? std::optional(Outliers{0, *share}) : std::nullopt;
}

void AddOutliers(CLI::App& app, PlanFlags& plan) {
  AddParsed(app, "--outliers", plan.outliers, ParseOutliers, "a count, or a percentage such as 2%",
            "The rows of each step that may go unserved: 10 or 2% (default: 0)")
      ->type_name("N|P%");
}

void AddKMedianFlags(CLI::App& app, PlanFlags& plan) {
  AddK(app, plan, "The number of facilities");
  AddWeight(app, "--movement-weight", plan.movement_weight, 0,
            "The cost of moving a facility 1 km; serving a row 1 km away costs 1 (default: 1)");
  AddRankFlags(app, plan);
  AddStepFlags(app, plan.scenario);
  AddDemandFlags(app, plan);
}

void AddMobileFlags(CLI::App& app, PlanFlags& plan) {
  AddFleet(app, plan,
           "A CSV file of the facilities: position, and perhaps name and movement_weight")
      ->required();
  AddWeight(app, "--movement-weight", plan.movement_weight, 0,
            "The cost of moving a facility 1 km, times its own weight (default: 1)");
  AddDemandFlags(app, plan);
}

void AddGroupFlags(CLI::App& app, PlanFlags& plan) {
  io::ScenarioOptions& scenario = plan.scenario;
  AddFiles(app, plan, "Tracks (id, time, position) or contacts (time, a, b)",
           "Write groups.csv and changes.csv here");
  AddWeight(app, "--opening-cost", plan.opening_cost, 0,
            "The cost of a group in a step, as a distance (default: from the data)");
  AddWeight(app, "--switching-cost", plan.switching_cost, 0,
            "The cost of a member's change of group (default: from the data)");
  AddDuration(
      app, "--step", scenario.step,
      "The length of a step; a bare number counts seconds or frames (default: from the data)");
  AddDuration(app, "--max-gap", scenario.max_gap,
              "Keep a member present while it is unseen for up to this long");
  AddTimeColumns(app, scenario);
  AddPlaceColumns(app, scenario.columns);
  app.add_option("--pair-columns", scenario.pair_columns,
                 "For contacts: the columns of the two who meet")
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false);
}

void AddFacilityLocationFlags(CLI::App& app, PlanFlags& plan) {
  AddGroupFlags(app, plan);
  app.add_flag("--open-once", plan.open_once,
               "Pay for a centre once, however many steps it serves");
}

void AddKSupplierFlags(CLI::App& app, PlanFlags& plan) {
  CLI::Option* k = AddWhole(app, "--k", plan.k, 1, kMostFacilities, "The number of facilities");
  AddFleet(app, plan, "Instead of --k: a CSV file of where the facilities stand now")->excludes(k);
  app.add_option("--existing", plan.scenario.existing_file,
                 "A CSV file of further facilities, which never move")
      ->type_name("FILE");
  AddWeight(app, "--max-move", plan.max_move, 0,
            "The farthest that a facility may move between steps (default: no limit)")
      ->type_name("KM");
  AddOutliers(app, plan);
  AddStepFlags(app, plan.scenario);
  AddClientFlags(app, plan);
}

void AddLowerBoundedFlags(CLI::App& app, PlanFlags& plan) {
  AddK(app, plan, "The most sites to open");
  AddWhole(app, "--min-size", plan.min_size, 0, 1'000'000'000,
           "The fewest rows that an open site serves, unless --sites gives its min_size");
  AddOutliers(app, plan);
  AddClientFlags(app, plan);
}

void AddMinLoadFlags(CLI::App& app, PlanFlags& plan) {
  AddK(app, plan, "The most sites to open");
  app.add_flag("--split-demand", plan.split_demand,
               "Let the units of demand at one position go to different sites");
  AddDemandFlags(app, plan);
}

}  // namespace

void AddSolveFlags(CLI::App& app, SolveFlags& flags) {
  AddDuration(app, "--time-limit", flags.time_limit,
              "Stop with the best plan after this long (default: 30s)");
  AddParsed(app, "--gap", flags.gap, ParseGap,
            "a fraction from 0 to 1, or a percentage such as 0.5%",
            "Stop once this gap is proven: 0.01 or 1% (default: 0.1%)")
      ->type_name("GAP");
  app.add_option("--solver", flags.solver, "A name from `relocus solvers` (default: auto)")
      ->type_name("NAME");
  AddWhole(app, "--seed", flags.seed, 0, std::numeric_limits<uint64_t>::max(),
           "The seed of random choices");
  AddWhole(app, "--threads", flags.threads, 0, 1024, "The most threads to use (default: all)");
  AddWhole(app, "--swap-size", flags.swap_size, 1, kMostFacilities,
           "For swap-search: the most destinations in one swap (default: 1)");
  AddParsed(app, "--epsilon", flags.epsilon, ParseGap, "a fraction from 0 to 1",
            "For matching-rounding and line-ptas: the epsilon of their papers")
      ->type_name("E");
  app.add_option("--save-request", flags.save_request,
                 "Write the request as JSON, for `relocus solve`")
      ->type_name("FILE");
  app.add_flag("--quiet", flags.quiet, "Show no progress");
}

std::vector<PlanCommand> PlanCommands() {
  return {{"k-median", "Plan where k facilities stand in each step, from a CSV file",
           AddKMedianFlags, RunKMedian},
          {"mobile", "Say who goes where, given where the facilities stand now", AddMobileFlags,
           RunMobile},
          {"k-supplier", "Keep the farthest client near, with a limit on each move",
           AddKSupplierFlags, RunKSupplier},
          {"lb-supplier", "Keep the farthest client near, with a minimum at each open site",
           AddLowerBoundedFlags, RunLbSupplier},
          {"lb-radii", "Keep the sum of the radii small, with a minimum at each open site",
           AddLowerBoundedFlags, RunLbRadii},
          {"min-load", "Choose k sites so that the busiest one travels least", AddMinLoadFlags,
           RunMinLoad},
          {"facility-location", "Find stable groups in tracks or contacts, by distance to a centre",
           AddFacilityLocationFlags, RunFacilityLocation},
          {"sum-of-radii", "Find stable groups in tracks or contacts, by the groups' radii",
           AddGroupFlags, RunSumOfRadii}};
}

}  // namespace relocus::cli
