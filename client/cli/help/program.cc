#include "client/cli/help/program.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <map>
#include <stdexcept>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/help/flag_groups.h"

namespace relocus::cli::help {
namespace {

// The words that a type name such as COMMAND stands for.
using Lists = std::map<std::string, std::vector<std::string>>;

Option DescribeOption(const CLI::Option& defined, const Lists& lists) {
  Option option = {.name = defined.get_name(),
                   .help = defined.get_description(),
                   .group = defined.get_group(),
                   .variable = defined.get_envname(),
                   .repeats = defined.get_items_expected_max() > 1};
  if (!defined.get_snames().empty()) option.letter = "-" + defined.get_snames()[0];
  if (defined.get_positional()) {
    absl::AsciiStrToUpper(&option.name);
  } else if (defined.get_items_expected_max() > 0) {
    option.value = defined.get_type_name();
  }
  if (defined.get_required()) option.group = kRequired;
  // A command's own is added by CLI11.
  if (option.name == "--help") option.group = kOutput;
  if (std::ranges::count(kFlagGroups, option.group, &FlagGroup::name) == 0)
    throw std::logic_error(option.name + " is in no group");

  const std::vector<std::string> kinds = absl::StrSplit(defined.get_type_name(), '|');
  for (const std::string& kind : kinds) {
    if (kind == "FILE") option.paths = Option::kFiles;
    if (kind == "FOLDER") option.paths = Option::kFolders;
    if (lists.contains(kind)) option.words = lists.at(kind);
    if (absl::ascii_islower(kind[0])) option.words.push_back(kind);
  }
  return option;
}

Command DescribeCommand(const CLI::App& app, const Lesson& lesson, const Lists& lists) {
  Command command = {lesson.command, app.get_description(), lesson};
  const auto shown = [](const CLI::Option* option) { return !option->get_group().empty(); };
  for (const CLI::Option* option : app.get_options(shown))
    (option->get_positional() ? command.arguments : command.flags)
        .push_back(DescribeOption(*option, lists));
  // CLI11 defines these first.
  std::ranges::stable_partition(command.flags, [](const Option& flag) {
    return flag.name != "--help" && flag.name != "--version";
  });
  return command;
}

}  // namespace

std::string Option::Label() const {
  return absl::StrCat(letter, letter.empty() ? "" : ", ", name, value.empty() ? "" : " ", value);
}

const Option* Command::Flag(const std::string& flag) const {
  const auto found = std::ranges::find(flags, flag, &Option::name);
  return found == flags.end() ? nullptr : &*found;
}

std::vector<Option> Command::InGroup(const std::string& group) const {
  std::vector<Option> options = arguments;
  options.insert(options.end(), flags.begin(), flags.end());
  std::erase_if(options, [&](const Option& option) { return option.group != group; });
  return options;
}

std::string Command::Usage() const {
  std::string usage = "relocus " + (name.empty() ? "COMMAND" : name);
  for (const Option& argument : arguments) {
    const std::string label = argument.name + (argument.repeats ? "..." : "");
    usage += argument.group == kRequired ? " " + label : " [" + label + "]";
  }
  for (const Option& flag : flags) {
    if (flag.group == kRequired) usage += " " + flag.Label();
  }
  return flags.size() > 1 ? usage + " [FLAGS]" : usage;
}

const Command* Program::Find(const std::string& name) const {
  const auto found = std::ranges::find(commands, name, &Command::name);
  return found == commands.end() ? nullptr : &*found;
}

std::vector<std::string> Program::CommandNames() const {
  std::vector<std::string> names(commands.size());
  std::ranges::transform(commands, names.begin(), &Command::name);
  return names;
}

Program Describe(const CLI::App& app, const std::vector<std::string>& solvers) {
  const std::vector<Lesson> lessons = Lessons();
  Lists lists = {{"SOLVER", solvers}};
  for (const Lesson& lesson : lessons) lists["COMMAND"].push_back(lesson.command);
  Program program = {DescribeCommand(app, {}, lists)};
  for (const Lesson& lesson : lessons)
    program.commands.push_back(DescribeCommand(*app.get_subcommand(lesson.command), lesson, lists));
  for (const CLI::App* command : app.get_subcommands(/*filter=*/nullptr)) {
    if (program.Find(command->get_name()) == nullptr)
      throw std::logic_error(command->get_name() + " has no lesson");
  }
  return program;
}

}  // namespace relocus::cli::help
