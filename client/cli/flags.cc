#include "client/cli/flags.h"

#include <limits>

#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/cli/flag_kinds.h"
#include "client/cli/input_flags.h"

namespace relocus::cli {
namespace {

std::optional<double> ParseFraction(absl::string_view text) {
  const double unit = absl::ConsumeSuffix(&text, "%") ? 100 : 1;
  double gap = 0;
  return absl::SimpleAtod(text, &gap) && gap >= 0 && gap <= unit ? std::optional(gap / unit)
                                                                 : std::nullopt;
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
            "With --worst: count all demand, and its farthest units W times")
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

// "8", "5:30" or "5:30:5".
std::optional<std::vector<int>> ParseKs(const std::string& text) {
  constexpr int kMostKs = 1000;
  std::vector<int> parts;
  for (const absl::string_view part : absl::StrSplit(text, ':')) {
    if (!absl::SimpleAtoi(part, &parts.emplace_back()) || parts.back() < 1 ||
        parts.back() > kMostFacilities)
      return std::nullopt;
  }
  std::vector<int> ks;
  for (int k = parts[0]; k <= parts[parts.size() > 1 ? 1 : 0]; k += parts.size() > 2 ? parts[2] : 1)
    ks.push_back(k);
  return ks.empty() || ks.size() > kMostKs || parts.size() > 3 ? std::nullopt : std::optional(ks);
}

CLI::Option* AddK(CLI::App& app, PlanFlags& plan, const std::string& help) {
  return AddParsed(app, "--k", plan.ks, ParseKs,
                   "a whole number from 1 to 1000000, or a range of up to 1000 such as 5:30",
                   help + "; 5:30 or 5:30:5 tries a range")
      ->type_name("N")
      ->group(help::kRequired);
}

void AddFromPlan(CLI::App& app, PlanFlags& plan) {
  app.add_option("--from-plan", plan.from_plan,
                 "Start from the plan in this folder, and keep its facilities' names")
      ->type_name("FOLDER");
}

// For facilities that move from step to step.
void AddMovingFleet(CLI::App& app, PlanFlags& plan) {
  CLI::Option* k =
      AddK(app, plan, "The number of facilities, unless --fleet or --on-duty gives it");
  AddFleetFile(app, plan.scenario, "Instead of --k: a file of where the facilities stand now")
      ->excludes(k);
  AddExistingFile(app, plan.scenario);
  app.add_flag("--cyclic", plan.cyclic,
               "The plan repeats: the way back to the first step is a move like any other")
      ->group(help::kTime);
  app.add_option("--on-duty", plan.on_duty,
                 "How many facilities work: a count for each step, or a file with a time and a "
                 "count in each row")
      ->type_name("N,N,...|FILE")
      ->group(help::kTime);
  AddWeight(app, "--max-move", plan.max_move, 0,
            "The farthest that a facility may move between steps (default: no limit)")
      ->type_name("DISTANCE");
  AddFromPlan(app, plan);
}

void AddDemandFlags(CLI::App& app, PlanFlags& plan) {
  AddClientFlags(app, plan);
  AddWeightColumn(app, plan.scenario);
}

std::optional<Outliers> ParseOutliers(const std::string& text) {
  Outliers outliers;
  if (!text.ends_with('%'))
    return absl::SimpleAtoi(text, &outliers.count) ? std::optional(outliers) : std::nullopt;
  const std::optional<double> share = ParseFraction(text);
  return share ? std::optional(Outliers{0, *share}) : std::nullopt;
}

void AddOutliers(CLI::App& app, PlanFlags& plan) {
  AddParsed(app, "--outliers", plan.outliers, ParseOutliers, "a count, or a percentage such as 2%",
            "The rows of each step that may go unserved: 10 or 2% (default: 0)")
      ->type_name("N|P%");
}

// `unit` says what else costs 1.
void AddMovementWeight(CLI::App& app, PlanFlags& plan, const std::string& unit) {
  const auto parse = [](const std::string& text) -> std::optional<std::optional<double>> {
    const std::optional<double> weight = ParseWeight(text, 0);
    return weight || text == "auto" ? std::make_optional(weight) : std::nullopt;
  };
  AddParsed(app, "--movement-weight", plan.movement_weight, parse,
            "a number from 0 to 1e15, or auto",
            "The cost of moving a facility 1 km or minute; " + unit +
                " costs 1 (default: 1). "
                "With --fold, auto chooses it by the results on held-out days",
            {"auto"})
      ->type_name("W|auto");
}

std::optional<io::LimitChoice> ParseLimit(const std::string& text) {
  using io::LimitChoice;
  if (text == "none") return LimitChoice{LimitChoice::kNone};
  if (text == "file") return LimitChoice{LimitChoice::kFile};
  const std::optional<double> amount = ParseWeight(text, 0);
  return amount ? std::optional(LimitChoice{LimitChoice::kAmount, *amount}) : std::nullopt;
}

void AddLimitFlags(CLI::App& app, io::ScenarioOptions& scenario) {
  io::LimitOptions& limits = scenario.limits;
  const std::string expected = "a number from 0 to 1e15, file or none";
  const std::vector<std::string> words = {"file", "none"};
  AddParsed(app, "--capacity", limits.capacity, ParseLimit, expected,
            "The most that a facility serves in a step, unless --sites gives its capacity. file "
            "takes OR-Library's too, and none leaves out the column",
            words)
      ->type_name("N|file|none");
  AddParsed(app, "--min-size", limits.min_size, ParseLimit, expected,
            "The least that a facility serves in a step, unless --sites gives its min_size", words)
      ->type_name("N|file|none");
  app.add_flag("--split-demand", limits.split_demand,
               "Under limits, let facilities share a row in any proportions");
  AddSizeColumn(app, scenario);
}

void AddKMedianFlags(CLI::App& app, PlanFlags& plan) {
  AddMovingFleet(app, plan);
  AddMovementWeight(app, plan, "serving a row from so far");
  AddWeight(app, "--unserved-cost", plan.unserved_cost, 0,
            "Let rows go unserved, each at the cost of serving it from so far (default: serve all)")
      ->type_name("DISTANCE");
  AddLimitFlags(app, plan.scenario);
  AddParsed(app, "--balance", plan.scenario.limits.balance, ParseFraction,
            "a fraction from 0 to 1, or a percentage such as 10%",
            "Keep each facility within so much of an even share of its step: 0.1 or 10%")
      ->type_name("SHARE");
  AddRankFlags(app, plan);
  AddStepFlags(app, plan.scenario);
  AddDemandFlags(app, plan);
}

void AddMobileFlags(CLI::App& app, PlanFlags& plan) {
  AddFleetFile(app, plan.scenario,
               "A CSV file of the facilities: position, and perhaps name and movement_weight")
      ->required();
  AddWeight(app, "--movement-weight", plan.movement_weight, 0,
            "The cost of moving a facility 1 km or minute, times its own weight (default: 1)");
  AddFromPlan(app, plan);
  AddDemandFlags(app, plan);
}

void AddGroupFlags(CLI::App& app, PlanFlags& plan) {
  io::ScenarioOptions& scenario = plan.scenario;
  AddClientFlags(app, plan,
                 "Tracks (id, time, position), contacts (time, a, b), or places of one step");
  AddWeight(app, "--opening-cost", plan.opening_cost, 0,
            "The cost of a group in a step, as a distance (default: from the data)");
  AddWeight(app, "--switching-cost", plan.switching_cost, 0,
            "The cost of a member's change of group (default: from the data)");
  AddStepLength(app, scenario, "from the data");
  AddDuration(app, "--max-gap", scenario.max_gap,
              "Keep a member present while it is unseen for up to this long")
      ->group(help::kTime);
  AddTimeColumns(app, scenario);

  app.add_option("--pair-columns", scenario.pair_columns,
                 "For contacts: the columns of the two who meet")
      ->type_name("A,B")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->group(help::kReading);
}

void AddFacilityLocationFlags(CLI::App& app, PlanFlags& plan) {
  AddGroupFlags(app, plan);
  AddWeightColumn(app, plan.scenario);
  app.add_flag("--open-once", plan.open_once,
               "Pay for a centre once, however many steps it serves");
  AddLimitFlags(app, plan.scenario);
}

void AddKSupplierFlags(CLI::App& app, PlanFlags& plan) {
  AddMovingFleet(app, plan);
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

void AddRadius(CLI::App& app, PlanFlags& plan) {
  AddWeight(app, "--radius", plan.radius, 0,
            "How far a facility reaches: kilometres, minutes with --roads, or the unit of your "
            "positions or distances")
      ->type_name("DISTANCE")
      ->group(help::kRequired);
}

std::optional<std::vector<double>> ParseBusy(const std::string& text) {
  std::vector<double> chances;
  for (const absl::string_view entry : absl::StrSplit(text, ',')) {
    chances.push_back(ParseFraction(entry).value_or(1));
    if (chances.back() == 1) return std::nullopt;
  }
  return chances;
}

void AddCoverageFlags(CLI::App& app, PlanFlags& plan) {
  AddRadius(app, plan);
  AddParsed(app, "--busy", plan.busy, ParseBusy,
            "a fraction below 1 such as 0.3 or 30%, or a list with one for each step",
            "The chance that a facility is out when it is needed, for all steps or for each "
            "(default: 0)")
      ->type_name("P|P,P,...");
  AddMovingFleet(app, plan);
  AddMovementWeight(app, plan, "missing a row");
  AddStepFlags(app, plan.scenario);
  AddDemandFlags(app, plan);
}

void AddFewestSitesFlags(CLI::App& app, PlanFlags& plan) {
  AddRadius(app, plan);
  const auto parse = [](const std::string& text) {
    const std::optional<double> share = ParseFraction(text);
    return share > 0 ? share : std::nullopt;
  };
  AddParsed(app, "--share", plan.share, parse, "a share above 0, such as 0.9 or 90%",
            "Reach only so much of the demand: 0.9 or 90% (default: every row)")
      ->type_name("SHARE");
  AddExistingFile(app, plan.scenario);
  AddDemandFlags(app, plan);
  app.get_option("--sites")->description(
      "A file of candidate sites, perhaps with opening_cost and required");
  app.get_option("--site-count")
      ->description(
          "Sites to pick from the data (default: enough to reach every row in many ways)");
}

}  // namespace

void AddCommonFlags(CLI::App& app, CommonFlags& common) {
  app.add_flag("--json", common.json, "Print the response alone, as JSON")->group(help::kOutput);
  // A command's own environment would overrule a flag that came before the command.
  const auto shared = [&](CLI::Option* option) {
    option->group(help::kConnection);
    if (app.get_parent() == nullptr)
      option->envname("RELOCUS_CLIENT_" + absl::AsciiStrToUpper(absl::StrReplaceAll(
                                              option->get_single_name(), {{"-", "_"}})));
    return option;
  };
  const auto set_servers = [&common](const std::string& list) {
    // These targets have commas of their own.
    const bool single = list.starts_with("ipv4:") || list.starts_with("ipv6:");
    common.servers = single
                         ? std::vector{list}
                         : std::vector<std::string>(absl::StrSplit(list, ',', absl::SkipEmpty()));
  };
  shared(app.add_option_function<std::string>("--server", set_servers,
                                              "HOST:PORT of a relocus-server, or of several with "
                                              "commas between (default: run in this process)"))
      ->type_name("ADDRESS");
  shared(app.add_flag("--tls", common.tls, "Encrypt, and trust the system's authorities"));
  shared(app.add_option("--tls-ca", common.tls_ca, "Encrypt, and trust these authorities"))
      ->type_name("FILE");
  shared(app.add_option("--tls-cert", common.tls_cert, "This client's certificate, for mutual TLS"))
      ->type_name("FILE");
  shared(app.add_option("--tls-key", common.tls_key, "The private key of --tls-cert"))
      ->type_name("FILE");
  shared(app.add_option("--tls-name", common.tls_name,
                        "The name in the server's certificate, if not its host's"))
      ->type_name("NAME");
  shared(app.add_option("--token-file", common.token_file, "A file with a bearer token"))
      ->type_name("FILE");
  shared(app.add_flag("--allow-cleartext-token", common.allow_cleartext_token,
                      "Send the token to another machine without TLS"));
  const auto parse_wait = [](const std::string& text) {
    return text == "0" || text == "0s" ? absl::ZeroDuration() : io::ParseDuration(text);
  };
  shared(AddParsed(app, "--retry-for", common.retry_for, parse_wait,
                   "a length of time, such as 10s, or 0",
                   "How long to wait for servers that are full or down (default: 3s)"))
      ->type_name("TIME");
}

void AddSolveFlags(CLI::App& app, SolveFlags& flags, bool batch) {
  const GroupOfFlags search(app, help::kSearch);
  AddDuration(app, "--time-limit", flags.time_limit,
              "Stop with the best plan after this long (default: 30s)");
  AddParsed(app, "--gap", flags.gap, ParseFraction,
            "a fraction from 0 to 1, or a percentage such as 0.5%",
            absl::StrCat("Stop once this gap is proven",
                         app.get_name() == "coverage" ? ", as a share of all demand" : "",
                         ": 0.01 or 1% (default: 0.1%)"))
      ->type_name("GAP");
  AddWeight(app, "--absolute-gap", flags.absolute_gap, 0,
            "Also stop once the cost is at most so much above the lower bound")
      ->type_name("COST");
  app.add_option("--solver", flags.solver, "A name from `relocus solvers` (default: auto)")
      ->type_name("SOLVER");
  AddWhole(app, "--seed", flags.seed, 0, std::numeric_limits<uint64_t>::max(),
           "The seed of random choices");
  AddWhole(app, "--threads", flags.threads, 0, 1024, "The most threads to use (default: all)");
  AddWhole(app, "--swap-size", flags.swap_size, 1, kMostFacilities,
           "For swap-search: the most destinations in one swap (default: 1)");
  AddParsed(app, "--epsilon", flags.epsilon, ParseFraction, "a fraction from 0 to 1",
            "For matching-rounding and line-ptas the epsilon of their papers, and for "
            "flow-rounding the delta")
      ->type_name("E");
  if (!batch)
    app.add_option("--save-request", flags.save_request,
                   "Write the request as JSON, for `relocus solve`")
        ->type_name("FILE")
        ->group(help::kOutput);
  if (batch || (app.get_option_no_throw("--k") != nullptr))
    AddWhole(app, "--jobs", flags.jobs, 1, 1024,
             "Requests to run at once (default: 1; with --server, 2 per address and at least 4)");
  app.add_flag("--quiet", flags.quiet, "Show no progress")->group(help::kOutput);
}

std::vector<PlanCommand> PlanCommands() {
  return {
      {"k-median", "Plan where k facilities stand in each step, from a CSV file", AddKMedianFlags,
       RunKMedian},
      {"mobile", "Say who goes where, given where the facilities stand now", AddMobileFlags,
       RunMobile},
      {"coverage", "Reach the most demand within a radius, with k facilities in each step",
       AddCoverageFlags, RunCoverage},
      {"fewest-sites", "Find the fewest or cheapest sites that reach the demand within a radius",
       AddFewestSitesFlags, RunFewestSites},
      {"k-supplier", "Keep the farthest client near, with a limit on each move", AddKSupplierFlags,
       RunKSupplier},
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
