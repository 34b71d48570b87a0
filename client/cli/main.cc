// Runs the command that the arguments name, and turns its failures into exit codes.
#include <CLI/CLI.hpp>
#include <iostream>

#include "client/cli/flag_kinds.h"
#include "client/cli/flags.h"
#include "client/cli/input_flags.h"
#include "client/cli/reading.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

int Run(int argc, char** argv) {
  CommonFlags common;
  SolveFlags flags;
  PlanFlags plan;
  std::string request_file;
  PlanPaths paths;
  ReplayFlags replay;
  CLI::App app("Decides where k things should be over time, and proves how good the plan is.",
               "relocus");
  app.set_version_flag("--version", RELOCUS_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Exit codes: 0 success, 1 other failure, 2 bad input, 3 no plan, 4 unreachable server.");
  AddCommonFlags(app, common);
  std::function<ExitCode()> chosen;
  const auto command = [&](const std::string& name, const std::string& help,
                           const std::function<ExitCode()>& run) -> CLI::App& {
    CLI::App& added = *app.add_subcommand(name, help)->callback([&chosen, run] { chosen = run; });
    AddCommonFlags(added, common);
    return added;
  };

  for (const PlanCommand& planner : PlanCommands()) {
    CLI::App& added = command(planner.name, planner.help, [&, run = planner.run] {
      plan.reading = GivenReadingFlags(*app.get_subcommands()[0]);
      plan.scenario.may_go_unserved =
          plan.radius || plan.unserved_cost || plan.outliers.count > 0 || plan.outliers.share > 0;
      return run(common, flags, plan);
    });
    planner.add_flags(added, plan);
    AddSolveFlags(added, flags);
  }

  CLI::App& solve = command("solve", "Solve a request in JSON",
                            [&] { return RunSolve(common, flags, request_file, plan); });
  solve.add_option("request", request_file, "A SolveRequest; - is standard input")
      ->required()
      ->type_name("FILE");
  AddOutputFlags(solve, plan);
  AddSolveFlags(solve, flags);

  std::vector<std::string> request_files;
  CLI::App& batch = command("batch", "Solve many requests in JSON, spread over the servers",
                            [&] { return RunBatch(common, flags, request_files, plan.out); });
  batch.add_option("requests", request_files, "SolveRequests")->required()->type_name("FILE");
  batch.add_option("--out", plan.out, "Write NAME.response.json here for each NAME.json")
      ->type_name("FOLDER");
  AddSolveFlags(batch, flags, /*batch=*/true);

  CLI::App& evaluate = command(
      "evaluate", "Price a plan, say which rules it breaks, or replay it on other days", [&] {
        replay.reading = GivenReadingFlags(*app.get_subcommands()[0]);
        return RunEvaluate(common, paths, replay);
      });
  evaluate
      .add_option("request", paths.request, "A SolveRequest in JSON, or a folder that --out wrote")
      ->required()
      ->type_name("FILE");
  evaluate
      .add_option(
          "plan", paths.plan,
          "A schedule in CSV (default: the folder's own), or a SolveResponse or Solution in JSON")
      ->type_name("FILE");
  evaluate
      .add_option("--assignments", paths.assignments,
                  "Who goes where, as in the assignments.csv of a plan with limits (default: the "
                  "best for the schedule)")
      ->type_name("FILE");

  CLI::Option* on =
      evaluate
          .add_option(
              "--on", replay.file,
              "Replay the plan on these rows, read as its own were unless flags say otherwise")
          ->type_name("FILE");
  AddWeight(evaluate, "--within", replay.within, 0,
            "Also give the share of their demand within this distance")
      ->type_name("DISTANCE")
      ->needs(on);
  AddCompareFile(evaluate, replay.compare)->needs(on);
  AddAllReadingFlags(evaluate, plan.scenario);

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

}  // namespace
}  // namespace relocus::cli

int main(int argc, char** argv) {
  try {
    const int code = relocus::cli::Run(argc, argv);
    if (!std::cout.flush()) throw std::runtime_error("cannot write to standard output");
    return code;
  } catch (const std::exception& error) {
    std::cerr << "relocus: " << error.what() << '\n';
    return relocus::cli::CodeOf(error);
  }
}
