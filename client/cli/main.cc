// The flags of `relocus`, and its exit codes.
#include <CLI/CLI.hpp>
#include <iostream>
#include <limits>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/cli/commands.h"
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
  app.add_option("--save-request", flags.save_request,
                 "Write the request as JSON, for `relocus solve`")
      ->type_name("FILE");
  app.add_flag("--quiet", flags.quiet, "Show no progress");
}

void AddDemandFlags(CLI::App& app, PlanFlags& plan) {
  io::ScenarioOptions& scenario = plan.scenario;
  app.add_option("file", scenario.file,
                 "A CSV file with a row for each call, order or visit; - is standard input")
      ->required()
      ->type_name("FILE");
  app.add_option("--out", plan.out, "Write schedule.csv and assignments.csv here")
      ->type_name("FOLDER");
  CLI::Option* sites =
      app.add_option("--sites", scenario.sites_file, "A CSV file of candidate sites")
          ->type_name("FILE");
  AddWhole(app, "--site-count", scenario.site_count, 1, 10 * kMostFacilities,
           "Sites to pick from the data (default: 10 per facility, and at least 300)")
      ->excludes(sites);
  const auto column = [&](const std::string& flag, std::string& target, const std::string& help) {
    app.add_option(flag, target, help)->type_name("COLUMN");
  };
  column("--latitude-column", scenario.columns.latitude, "A column's name, or its number from 1");
  column("--longitude-column", scenario.columns.longitude, "Likewise");
  column("--id-column", scenario.columns.id, "The column that names each row");
  column("--weight-column", scenario.columns.weight,
         "The column with each row's demand (default: 1 each)");
}

void AddTimeFlags(CLI::App& app, io::ScenarioOptions& scenario) {
  AddDuration(app, "--step", scenario.step,
              "The length of a step (default: 1h with --fold, else one step)");
  AddChoice(app, "--fold", scenario.fold, {{"day", io::Fold::kDay}, {"week", io::Fold::kWeek}},
            "Lay all days or weeks over each other");
  app.add_option("--time-column", scenario.time_columns,
                 "The column of times; give it twice for a date and a time")
      ->type_name("COLUMN")
      ->expected(1, 2)
      ->allow_extra_args(false);
  AddChoice(app, "--date-order", scenario.date_order,
            {{"mdy", io::DateOrder::kMonthFirst}, {"dmy", io::DateOrder::kDayFirst}},
            "How to read 03/04/2024, if the column does not tell");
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

int Run(int argc, char** argv) {
  CommonFlags common;
  SolveFlags flags;
  PlanFlags plan;
  std::string request_file;
  std::string plan_file;
  CLI::App app("Decides where k things should be over time, and proves how good the plan is.",
               "relocus");
  app.set_version_flag("--version", RELOCUS_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Exit codes: 0 success, 1 other failure, 2 bad input, 3 no plan, 4 unreachable server.");
  const auto add_common = [&](CLI::App& to) {
    to.add_option("--server", common.server,
                  "HOST:PORT of a relocus-server (default: run in this process)")
        ->type_name("ADDRESS");
    to.add_flag("--json", common.json, "Print the response alone, as JSON");
  };
  add_common(app);
  std::function<ExitCode()> chosen;
  const auto command = [&](const std::string& name, const std::string& help,
                           const std::function<ExitCode()>& run) -> CLI::App& {
    CLI::App& added = *app.add_subcommand(name, help)->callback([&chosen, run] { chosen = run; });
    add_common(added);
    return added;
  };

  CLI::App& median =
      command("k-median", "Plan where k facilities stand in each step, from a CSV file",
              [&] { return RunKMedian(common, flags, plan); });
  AddWhole(median, "--k", plan.k, 1, kMostFacilities, "The number of facilities")->required();
  AddWeight(median, "--movement-weight", plan.movement_weight, 0,
            "The cost of moving a facility 1 km; serving a row 1 km away costs 1 (default: 1)");
  AddRankFlags(median, plan);
  AddTimeFlags(median, plan.scenario);
  AddDemandFlags(median, plan);
  AddSolveFlags(median, flags);

  CLI::App& mobile = command("mobile", "Say who goes where, given where the facilities stand now",
                             [&] { return RunMobile(common, flags, plan); });
  mobile
      .add_option("--fleet", plan.scenario.fleet_file,
                  "A CSV file of the facilities: position, and perhaps name and movement_weight")
      ->required()
      ->type_name("FILE");
  AddWeight(mobile, "--movement-weight", plan.movement_weight, 0,
            "The cost of moving a facility 1 km, times its own weight (default: 1)");
  AddDemandFlags(mobile, plan);
  AddSolveFlags(mobile, flags);

  CLI::App& solve = command("solve", "Solve a request in JSON",
                            [&] { return RunSolve(common, flags, request_file); });
  solve.add_option("request", request_file, "A SolveRequest; - is standard input")
      ->required()
      ->type_name("FILE");
  AddSolveFlags(solve, flags);

  CLI::App& evaluate = command("evaluate", "Price a plan, or say which rules it breaks",
                               [&] { return RunEvaluate(common, request_file, plan_file); });
  evaluate.add_option("request", request_file, "A SolveRequest in JSON")
      ->required()
      ->type_name("FILE");
  evaluate.add_option("plan", plan_file, "A SolveResponse or a Solution in JSON")
      ->required()
      ->type_name("FILE");

  command("solvers", "List the solvers of each problem", [&] { return RunSolvers(common); });
  command("health", "Ask whether the server is serving", [&] { return RunHealth(common); });

  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    return app.exit(done);
  } catch (const CLI::ParseError& error) {
    throw io::BadInput(io::Printable(error.what()), "; see --help");
  }
  if (chosen) return chosen();
  std::cerr << app.help();
  return kBadInput;
}

int Fail(const std::exception& error, ExitCode code) {
  std::cerr << "relocus: " << error.what() << '\n';
  return code;
}

}  // namespace
}  // namespace relocus::cli

int main(int argc, char** argv) {
  using relocus::cli::Fail;
  try {
    const int code = relocus::cli::Run(argc, argv);
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return code;
  } catch (const relocus::io::BadInput& error) {
    return Fail(error, relocus::cli::kBadInput);
  } catch (const relocus::cli::Failure& error) {
    return Fail(error, error.code);
  } catch (const std::exception& error) {
    return Fail(error, relocus::cli::kOtherFailure);
  }
}
