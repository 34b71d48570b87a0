#include "client/cli/help/manual.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/cli/help/flag_groups.h"
#include "client/cli/help/spelling.h"
#include "client/cli/help/wrapping.h"

namespace relocus::cli::help {
namespace {

// What is left of 80 columns beside the page's margins.
constexpr int kExampleWidth = 66;

// Signs stay ASCII, so that they can be searched for and pasted.
std::string Escaped(const std::string& text) {
  return absl::StrReplaceAll(text, {{"\\", "\\e"},
                                    {"-", "\\-"},
                                    {"'", "\\(aq"},
                                    {"`", "\\(ga"},
                                    {"\"", "\\(dq"},
                                    {"|", "|\\:"}});
}

// With a guard, since a line that begins with a full stop is a request.
std::string Line(const std::string& text) {
  return absl::StrCat(text.starts_with('.') ? "\\&" : "", Escaped(text), "\n");
}

std::string Item(const std::string& label, const std::string& text) {
  return absl::StrCat(".TP\n\\fB", Escaped(label), "\\fR\n", Line(text));
}

// The flags that make a command what it is stand with it. The others are shared, and listed once.
bool IsOwn(const std::string& group) { return group == kRequired || group == kProblem; }

std::string CommandSection(const Command& command) {
  std::string text = absl::StrCat(".SS ", Line(command.name), ".B ", Line(command.Usage()), ".PP\n",
                                  Line(command.summary + "."));
  for (const Example& example : command.lesson.examples) {
    absl::StrAppend(&text, ".PP\n", Line(example.question), ".RS 4\n.EX\n");
    for (const std::string& line : example.lines)
      text += Escaped(WrappedCommand("", line, kExampleWidth));
    text += ".EE\n.RE\n";
  }
  for (const Option& argument : command.arguments) text += Item(argument.name, argument.help + ".");
  for (const FlagGroup& group : kFlagGroups) {
    for (const Option& flag : command.flags) {
      if (flag.group == group.name && IsOwn(flag.group))
        text += Item(flag.Label(), flag.help + ".");
    }
  }
  return text;
}

struct SharedFlag {
  Option first;  // As the first command has it.
  std::vector<std::string> commands;
  std::map<std::string, std::vector<std::string>> other_helps;  // With the commands of each.
};

// The shorter way to say which of `all` these are.
std::string Scope(const std::vector<std::string>& these, std::vector<std::string> all) {
  std::erase_if(all, [&](const std::string& name) { return std::ranges::count(these, name) > 0; });
  if (all.empty()) return "";
  return these.size() <= all.size() ? " Only for " + Listed(these, "and") + "."
                                    : " Not for " + Listed(all, "or") + ".";
}

std::string GroupSection(const Program& program, const FlagGroup& group) {
  std::vector<SharedFlag> shared;
  std::vector<std::string> takers;
  for (const Command& command : program.commands) {
    for (const Option& flag : command.flags) {
      if (flag.group != group.name || flag.name == "--help") continue;
      if (takers.empty() || takers.back() != command.name) takers.push_back(command.name);
      auto same = std::ranges::find(shared, flag.name, [](auto& one) { return one.first.name; });
      if (same == shared.end()) same = shared.insert(same, {flag});
      same->commands.push_back(command.name);
      if (flag.help != same->first.help) same->other_helps[flag.help].push_back(command.name);
    }
  }
  const std::string note = group.note == nullptr ? "" : absl::StrCat(" (", group.note, ")");
  std::string text = absl::StrCat(".SS ", Line(group.name),
                                  Line(absl::StrCat("For ", Listed(takers, "and"), note, ".")));
  for (const SharedFlag& flag : shared) {
    text += Item(flag.first.Label(), flag.first.help + "." + Scope(flag.commands, takers));
    for (const auto& [help, commands] : flag.other_helps)
      absl::StrAppend(&text, ".br\n",
                      Line(absl::StrCat("(", Listed(commands, "and"), ") ", help, ".")));
  }
  return text;
}

}  // namespace

std::string Manual(const Program& program, const std::string& version) {
  std::string page = absl::StrCat(
      R"(.TH RELOCUS 1 "" "Relocus )", version, "\" \"User Commands\"\n.nr HY 0\n.nh\n.ad l\n",
      ".SH NAME\nrelocus \\- plan where k facilities stand over time\n.SH SYNOPSIS\n.B ",
      Line(program.top.Usage()), ".SH DESCRIPTION\n", Line(program.top.summary));
  for (const Command& command : program.commands)
    page += Item(command.name, command.lesson.question);

  absl::StrAppend(&page, ".SH COMMANDS\n",
                  Line("The flags that commands share are listed under OPTIONS."),
                  Line(kWhereExamplesAre));
  for (const Command& command : program.commands) page += CommandSection(command);

  page += ".SH OPTIONS\n";
  for (const char* name : {"--help", "--version"})
    page += Item(program.top.Flag(name)->Label(), program.top.Flag(name)->help + ".");
  for (const FlagGroup& group : kFlagGroups) {
    if (!IsOwn(group.name)) page += GroupSection(program, group);
  }

  page += ".SH EXIT STATUS\n";
  for (size_t code = 0; code < kExitCodes.size(); ++code)
    page += Item(absl::StrCat(code), kExitCodes[code]);
  page += ".SH ENVIRONMENT\nA flag overrules its variable.\n";
  for (const Option& flag : program.top.flags) {
    if (!flag.variable.empty()) page += Item(flag.variable, "Sets " + flag.name + ".");
  }
  return absl::StrCat(page, ".SH SEE ALSO\n",
                      Line("The full manual is in /usr/share/doc/relocus/docs, and "
                           "`relocus-server --help` lists the server's flags."));
}

}  // namespace relocus::cli::help
