// Runs the command that the arguments name, and turns its failures into exit codes.
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <iostream>

#include "absl/strings/str_replace.h"
#include "client/cli/flag_kinds.h"
#include "client/cli/flags.h"
#include "client/cli/for_python.h"
#include "client/cli/help/completion.h"
#include "client/cli/help/description.h"
#include "client/cli/help/manual.h"
#include "client/cli/help/mistakes.h"
#include "client/cli/help/screens.h"
#include "client/cli/input_flags.h"
#include "client/cli/reading.h"
#include "client/cli/solvers.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

help::Program Described(const CLI::App& app) { return help::Describe(app, BuiltInSolverNames()); }

// Of the command of that name, or of all if it is empty.
std::string HelpText(const CLI::App& app, const std::string& name, int descriptor) {
  const help::Program program = Described(app);
  const int width = help::WidthOf(descriptor);
  if (name.empty()) return help::Overview(program, width);
  const help::Command* command = program.Find(name);
  if (command == nullptr) throw io::BadInput(help::UnknownCommand(program, name));
  return help::CommandHelp(*command, width);
}

struct HelpFlags {
  std::string command;
  std::string (*completion)(const help::Program&) = nullptr;
  bool described = false;
};

// These only print, and take no server.
void AddHelpCommands(CLI::App& app, HelpFlags& flags, std::function<ExitCode()>& chosen) {
  const auto command = [&](const std::string& name, const std::string& summary,
                           const std::function<std::string()>& text) {
    return app.add_subcommand(name, summary)->callback([&chosen, text] {
      chosen = [text] {
        std::cout << text();
        return kSuccess;
      };
    });
  };
  command("help", "List the commands, or give the examples and flags of one",
          [&] { return HelpText(app, flags.command, STDOUT_FILENO); })
      ->add_option("command", flags.command, "The command to explain (default: list them all)")
      ->type_name("COMMAND")
      ->group(help::kOutput);
  CLI::App* completion =
      command("completion", "Print a script that completes commands, flags and their values",
              [&] { return flags.completion(Described(app)); });
  AddChoice(*completion, "shell", flags.completion,
            {{"bash", help::BashCompletion},
             {"fish", help::FishCompletion},
             {"zsh", help::ZshCompletion}},
            "The shell: bash, fish or zsh")
      ->required();
  command("manual", "Print the man page relocus(1), in roff",
          [&] {
            return flags.described ? help::Description(Described(app))
                                   : help::Manual(Described(app), RELOCUS_VERSION);
          })
      ->add_flag("--describe", flags.described)
      ->group("");
}

help::Leftovers LeftoversOf(const CLI::App& app) {
  if (app.get_subcommands().empty()) return {app.remaining()};
  const CLI::App& command = *app.get_subcommands()[0];
  return {app.remaining(), command.get_name(), command.remaining()};
}

// Returns false if the arguments ask only for the help or the version, which is then printed.
bool Parse(CLI::App& app, int argc, char** argv) {
  // A misspelling comes first, since other errors follow from it.
  const auto refuse = [&app](const std::string& otherwise) {
    return io::BadInput(help::Mistake(Described(app), LeftoversOf(app)).value_or(otherwise));
  };
  try {
    app.parse(argc, argv);
    return true;
  } catch (const CLI::CallForHelp&) {
    // Without a command, a word that is no flag was meant for one.
    const help::Leftovers words = LeftoversOf(app);
    const bool misspelt =
        words.command.empty() && !words.before.empty() && !words.before[0].starts_with('-');
    std::cout << HelpText(app, misspelt ? words.before[0] : words.command, STDOUT_FILENO);
  } catch (const CLI::Success& done) {
    app.exit(done);
  } catch (const CLI::ParseError& error) {
    throw refuse(
        absl::StrReplaceAll(io::Printable(error.what()),
                            {{"At Most 1 required but received", "takes one value, but has"}}) +
        "; see --help");
  } catch (const io::BadInput& error) {
    throw refuse(error.what());
  }
  return false;
}

int Run(int argc, char** argv) {
  CommonFlags common;
  SolveFlags flags;
  PlanFlags plan;
  std::string request_file;
  PlanPaths paths;
  ReplayFlags replay;
  CLI::App app("Decides where k things should be over time, and proves how good the plan is.",
               "relocus");
  app.option_defaults()->group(help::kOutput);
  app.set_help_flag("-h,--help", "Print the help");
  app.set_version_flag("--version", RELOCUS_VERSION, "Print the version");
  app.require_subcommand(0, 1);
  AddCommonFlags(app, common);
  // Without a group, a flag is hidden.
  app.add_option("--python", common.python)->group("");
  std::function<ExitCode()> chosen;
  const auto command = [&](const std::string& name, const std::string& help,
                           const std::function<ExitCode()>& run) -> CLI::App& {
    CLI::App& added = *app.add_subcommand(name, help)->callback([&chosen, run] { chosen = run; });
    added.option_defaults()->group(help::kProblem);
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
  solve.add_option("request", request_file, "A SolveRequest in JSON; - is standard input")
      ->required()
      ->type_name("FILE");
  AddOutputFlags(solve, plan);
  AddSolveFlags(solve, flags);

  std::vector<std::string> request_files;
  CLI::App& batch = command("batch", "Solve many requests in JSON, spread over the servers",
                            [&] { return RunBatch(common, flags, request_files, plan.out); });
  batch.add_option("requests", request_files, "Files that each hold a SolveRequest in JSON")
      ->required()
      ->type_name("FILE");
  batch
      .add_option("--out", plan.out,
                  "Write NAME.response.json to this folder for each NAME.json; with --json it may "
                  "be left out")
      ->type_name("FOLDER")
      ->group(help::kRequired);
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
            "With --on: also give the share of the demand within this distance")
      ->type_name("DISTANCE")
      ->needs(on)
      ->group(help::kOutput);
  AddCompareFile(evaluate, replay.compare)
      ->needs(on)
      ->description("With --on: set today's stations, or today's schedule, beside the plan");
  evaluate.add_option("--out", replay.out, "With --on: write replay.html to this folder")
      ->type_name("FOLDER")
      ->needs(on)
      ->group(help::kOutput);
  AddAllReadingFlags(evaluate, plan.scenario);

  command("solvers", "List the solvers of each problem", [&] { return RunSolvers(common); });
  command("health", "Ask whether the server is serving", [&] { return RunHealth(common); });
  HelpFlags help_flags;
  AddHelpCommands(app, help_flags, chosen);

  if (!Parse(app, argc, argv)) return kSuccess;
  if (!common.python.empty()) TieToParent();
  if (chosen) return chosen();
  std::cerr << HelpText(app, "", STDERR_FILENO);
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
    std::cerr << "relocus: " << relocus::cli::help::WithNearestSolver(error.what()) << '\n';
    return relocus::cli::CodeOf(error);
  }
}
