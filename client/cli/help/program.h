// The commands and flags as plain data, from which the help, the suggestions, the completion and
// the manual are all made.
#pragma once

#include <string>
#include <vector>

#include "client/cli/help/lessons.h"

namespace CLI {  // NOLINT(readability-identifier-naming): the library's name.
class App;
}

namespace relocus::cli::help {

// A flag, or an argument that is known by its position.
struct Option {
  enum Paths { kNone, kFiles, kFolders };

  std::string name;    // "--fold", or "FILE" for an argument.
  std::string letter;  // "-h", if it has one.
  std::string value;   // "day|week". Empty: it is an argument, or takes none.
  std::string help;
  std::string group;     // One of kFlagGroups.
  std::string variable;  // Of the environment.
  bool repeats = false;
  // What its value may be completed to.
  std::vector<std::string> words;
  Paths paths = kNone;

  // "--fold day|week", "-h, --help".
  std::string Label() const;
};

struct Command {
  std::string name;  // Empty for the program without a command.
  std::string summary;
  Lesson lesson;
  std::vector<Option> arguments;
  std::vector<Option> flags;

  // Null if it has none of that name.
  const Option* Flag(const std::string& flag) const;
  // The arguments, and then the flags.
  std::vector<Option> InGroup(const std::string& group) const;
  // "relocus mobile FILE --fleet FILE [FLAGS]".
  std::string Usage() const;
};

struct Program {
  Command top;
  std::vector<Command> commands;  // In the order of their lessons.

  // Null if it has none of that name.
  const Command* Find(const std::string& name) const;
  std::vector<std::string> CommandNames() const;
};

// An option's type name tells what completes it: FILE, FOLDER, COMMAND, SOLVER, and words in lower
// case, with | between. Throws std::logic_error for a command without a lesson, or a flag in an
// unknown group. A flag in none is left out.
Program Describe(const CLI::App& app, const std::vector<std::string>& solvers);

}  // namespace relocus::cli::help
