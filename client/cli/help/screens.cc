#include "client/cli/help/screens.h"

#include <sys/ioctl.h>

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/cli/help/flag_groups.h"
#include "client/cli/help/wrapping.h"

namespace relocus::cli::help {
namespace {

// Where the text beside a command, and beside a flag, begins.
constexpr int kQuestionColumn = 21;
constexpr int kHelpColumn = 28;

// The text stands beside the label, or beneath one that is too long or leaves it too little room.
std::string Entry(const std::string& label, const std::string& text, int column, int width) {
  if (width - column < 30) column = 6;
  std::string lead = "  " + label;
  if (lead.size() + 2 > column) return lead + '\n' + Wrapped(std::string(column, ' '), text, width);
  lead.resize(column, ' ');
  return Wrapped(lead, text, width);
}

std::string Flags(const Command& command, int width) {
  std::string text;
  for (const FlagGroup& group : kFlagGroups) {
    const std::vector<Option> options = command.InGroup(group.name);
    if (options.empty()) continue;
    const std::string note = group.note == nullptr ? "" : absl::StrCat(" (", group.note, ")");
    absl::StrAppend(&text, "\n", Wrapped("", absl::StrCat(group.name, note, ":"), width));
    for (const Option& option : options)
      text += Entry(option.Label(), option.help, kHelpColumn, width);
  }
  return text;
}

}  // namespace

int WidthOf(int descriptor) {
  winsize size = {};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string Overview(const Program& program, int width) {
  std::string text = Wrapped("", program.top.summary, width);
  std::string topic;
  for (const Command& command : program.commands) {
    if (command.lesson.topic != topic)
      absl::StrAppend(&text, "\n", topic = command.lesson.topic, ":\n");
    text += Entry(command.name, command.lesson.question, kQuestionColumn, width);
  }
  std::string codes;
  for (size_t code = 0; code < kExitCodes.size(); ++code)
    absl::StrAppend(&codes, code > 0 ? ", " : "", code, " ", kExitCodes[code]);
  return absl::StrCat(
      text, "\n", Wrapped("Usage: ", program.top.Usage(), width),
      Wrapped("", "`relocus help COMMAND` gives its examples and its flags.", width),
      Wrapped("Exit codes: ", codes + ".", width), Flags(program.top, width));
}

std::string CommandHelp(const Command& command, int width) {
  std::string text = Wrapped("", command.summary + ".", width) + "\nExamples:\n";
  for (const Example& example : command.lesson.examples) {
    text += Wrapped("  ", example.question, width);
    for (const std::string& line : example.lines) text += WrappedCommand("    ", line, width);
    text += '\n';
  }
  if (absl::StrContains(text, "examples/")) text += Wrapped("  ", kWhereExamplesAre, width) + '\n';
  return text + Wrapped("Usage: ", command.Usage(), width) + Flags(command, width);
}

}  // namespace relocus::cli::help
