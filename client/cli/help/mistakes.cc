#include "client/cli/help/mistakes.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/cli/help/spelling.h"
#include "client/io/table/text.h"

namespace relocus::cli::help {
namespace {

// Neither standard input nor a negative number.
bool IsFlag(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && word != "--" && !absl::ascii_isdigit(word[1]);
}

void AddFlagNames(const Command& command, std::vector<std::string>& names) {
  for (const Option& flag : command.flags) {
    if (std::ranges::count(names, flag.name) == 0) names.push_back(flag.name);
  }
}

// The commands that take a flag, as the end of a sentence.
std::string Home(const Program& program, const std::string& flag) {
  std::vector<std::string> owners;
  for (const Command& command : program.commands) {
    if (command.Flag(flag) != nullptr) owners.push_back(command.name);
  }
  return owners.empty() ? "goes before the command" : "belongs to " + Listed(owners, "and");
}

// `command` is the one that was named, or the top. The word stood before it if `early`.
std::string UnknownFlag(const Program& program, const Command& command, const std::string& word,
                        bool early) {
  const std::string flag = word.substr(0, word.find('='));
  if (early && command.Flag(flag) != nullptr) return flag + " goes after the command";

  const std::string fault = command.name.empty()
                                ? io::Quoted(flag) + " is no flag without a command"
                                : absl::StrCat(command.name, " has no flag ", io::Quoted(flag));
  std::vector<std::string> own;
  AddFlagNames(command, own);
  if (early) AddFlagNames(program.top, own);
  std::vector<std::string> all;
  AddFlagNames(program.top, all);
  for (const Command& other : program.commands) AddFlagNames(other, all);
  if (std::ranges::count(all, flag) > 0) return absl::StrCat(fault, "; it ", Home(program, flag));

  // The 5 of -k5 is a value.
  const std::string name = flag.substr(0, flag.find_last_not_of("0123456789") + 1);
  if (const std::string guess = DidYouMean(name, own); !guess.empty()) return fault + guess;
  if (const std::vector<std::string> near = Nearest(name, all); near.size() == 1)
    return absl::StrCat(fault, "; did you mean ", near[0], ", which ", Home(program, near[0]), "?");
  return absl::StrCat(fault, "; see relocus ", command.name, command.name.empty() ? "" : " ",
                      "--help");
}

}  // namespace

std::string UnknownCommand(const Program& program, const std::string& word) {
  std::vector<std::string> names = program.CommandNames();
  names.emplace_back("--version");
  const std::string guess = DidYouMean(word, names);
  return absl::StrCat(io::Quoted(word), " is not a command",
                      guess.empty() ? "; see relocus --help" : guess);
}

std::optional<std::string> Mistake(const Program& program, const Leftovers& words) {
  const Command& command = words.command.empty() ? program.top : *program.Find(words.command);
  if (!words.before.empty() && words.before[0] != "--") {
    const std::string& word = words.before[0];
    if (IsFlag(word)) return UnknownFlag(program, command, word, /*early=*/true);
    // After a command and its "--", the name of another is only a word too many.
    if (program.Find(word) == nullptr) return UnknownCommand(program, word);
  }
  for (const std::string& word : words.after) {
    if (word == "--") break;
    if (IsFlag(word)) return UnknownFlag(program, command, word, /*early=*/false);
  }
  return std::nullopt;
}

std::string WithNearestSolver(const std::string& message) {
  const std::vector<std::string> halves = absl::StrSplit(message, "\"; it has ");
  if (halves.size() != 2 || !absl::StrContains(halves[0], "options.solver: ")) return message;
  return message +
         DidYouMean(halves[0].substr(halves[0].rfind('"') + 1), absl::StrSplit(halves[1], ", "));
}

}  // namespace relocus::cli::help
