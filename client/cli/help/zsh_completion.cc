#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/substitute.h"
#include "client/cli/help/completion.h"
#include "client/cli/help/flag_groups.h"

namespace relocus::cli::help {
namespace {

// $0 is the flags before a command, $1 the commands, and $2 a case for each. $$ is a dollar.
constexpr char kScript[] = R"sh(#compdef relocus
# Completion for zsh, made by `relocus completion zsh`.

_relocus() {
  local curcontext=$$curcontext context state state_descr line
  local -A opt_args
  _arguments -C$0 \
        '1: :->command' '*:: :->rest' && return

  if [[ $$state == command ]]; then
    local -a known=($1
    )
    _describe command known
    return
  fi
  case $$line[1] in
$2  esac
}

# It may be loaded from $$fpath, or sourced.
if [[ $$funcstack[1] == _relocus ]]; then
  _relocus "$$@"
else
  compdef _relocus relocus
fi
)sh";

std::string Word(const std::string& text) {
  return "'" + absl::StrReplaceAll(text, {{"'", R"('\'')"}}) + "'";
}

// Within a specification for _arguments.
std::string Escaped(const std::string& text) {
  return absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"[", "\\["}, {"]", "\\]"}, {":", "\\:"}});
}

std::string Value(const std::string& label, const Option& option) {
  std::string action = option.words.empty() ? " " : "(" + absl::StrJoin(option.words, " ") + ")";
  if (option.paths != Option::kNone)
    action = option.paths == Option::kFiles ? "_files" : "_files -/";
  return absl::StrCat(":", Escaped(label), ":", action);
}

std::string Specifications(const Command& command) {
  std::string text;
  const auto add = [&text](const Option& option, const std::string& specification) {
    absl::StrAppend(&text, " \\\n        ", Word((option.repeats ? "*" : "") + specification));
  };
  for (const Option& flag : command.flags) {
    const bool takes = !flag.value.empty();
    add(flag, absl::StrCat(flag.name, takes ? "=[" : "[", Escaped(flag.help), "]",
                           takes ? Value(flag.value, flag) : ""));
  }
  for (const Option& argument : command.arguments)
    add(argument, (argument.group == kRequired ? "" : ":") + Value(argument.name, argument));
  return text;
}

}  // namespace

std::string ZshCompletion(const Program& program) {
  std::string names;
  std::string cases;
  for (const Command& command : program.commands) {
    absl::StrAppend(&names, "\n      ", Word(command.name + ":" + command.lesson.question));
    absl::StrAppend(&cases, "    ", command.name, ")\n      _arguments", Specifications(command),
                    " ;;\n");
  }
  return absl::Substitute(kScript, Specifications(program.top), names, cases);
}

}  // namespace relocus::cli::help
