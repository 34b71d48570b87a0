#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/substitute.h"
#include "client/cli/help/completion.h"

namespace relocus::cli::help {
namespace {

// $0 is the flags that take a value before a command. $$ is a dollar.
constexpr char kHead[] = R"sh(# Completion for fish, made by `relocus completion fish`.

# Whether the line has this command, or without an argument, none yet.
function __relocus_in
    set -l words (commandline -opc)[2..]
    while string match -q -- '-*' "$$words[1]"
        contains -- $$words[1] $0
        and set -e words[1]
        set -e words[1]
    end
    test "$$words[1]" = "$$argv[1]"
end

complete -c relocus -f
)sh";

std::string Word(const std::string& text) {
  return "'" + absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"'", "\\'"}}) + "'";
}

std::string Rule(const Command& command, const std::string& rest) {
  return absl::StrCat("complete -c relocus -n '__relocus_in", command.name.empty() ? "" : " ",
                      command.name, "'", rest, "\n");
}

std::string Offers(const Option& option) {
  if (option.paths == Option::kFiles) return " -F";
  if (option.paths == Option::kFolders) return " -f -a '(__fish_complete_directories)'";
  return option.words.empty() ? " -f" : " -f -a " + Word(absl::StrJoin(option.words, " "));
}

std::string Rules(const Command& command) {
  std::string rules;
  for (const Option& argument : command.arguments) rules += Rule(command, Offers(argument));
  for (const Option& flag : command.flags)
    rules += Rule(command, absl::StrCat(" -l ", flag.name.substr(2),
                                        flag.value.empty() ? "" : " -r" + Offers(flag), " -d ",
                                        Word(flag.help)));
  return rules;
}

}  // namespace

std::string FishCompletion(const Program& program) {
  std::vector<std::string> taking;
  for (const Option& flag : program.top.flags) {
    if (!flag.value.empty()) taking.push_back(flag.name);
  }
  std::string script = absl::Substitute(kHead, absl::StrJoin(taking, " ")) + Rules(program.top);
  for (const Command& command : program.commands) {
    const std::string offer =
        absl::StrCat(" -a ", command.name, " -d ", Word(command.lesson.question));
    absl::StrAppend(&script, "\n", Rule(program.top, offer), Rules(command));
  }
  return script;
}

}  // namespace relocus::cli::help
