#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/help/completion.h"

namespace relocus::cli::help {
namespace {

constexpr char kHead[] = R"sh(# shellcheck shell=bash
# Completion for bash, made by `relocus completion bash`.

# Sets `offers` and `paths` for "COMMAND:FLAG", for "COMMAND:N" with N arguments before, or for
# "COMMAND:" and its flags. Fails where no value is taken.
_relocus_look_up() {
  offers='' paths=''
  case $1 in
)sh";

// Readline itself completes paths, since only it quotes them rightly.
constexpr char kTail[] = R"sh(    *) return 1 ;;
  esac
}

_relocus() {
  local rest=${COMP_LINE:0:COMP_POINT} words=() word='' piece
  # Bash splits words at = and : too.
  for piece in "${COMP_WORDS[@]:0:COMP_CWORD}"; do
    word+=$piece
    rest=${rest#*"$piece"}
    if [[ $rest == [[:space:]]* ]]; then words+=("$word") word=''; fi
  done
  local current=$word${rest#"${rest%%[![:space:]]*}"}

  local command='' flag='' count=0 offers paths
  for word in "${words[@]:1}"; do
    if [[ $flag ]]; then
      flag=''
    elif [[ $word == -?* ]]; then
      if _relocus_look_up "$command:$word"; then flag=$word; fi
    elif [[ $command ]]; then
      count=$((count + 1))
    else
      command=$word
    fi
  done

  if [[ $flag ]]; then
    _relocus_look_up "$command:$flag"
  elif [[ $current == --*=* ]]; then
    _relocus_look_up "$command:${current%%=*}"
  elif [[ $current == -* ]] || ! _relocus_look_up "$command:$count"; then
    _relocus_look_up "$command:"
  fi
  if [[ $paths ]]; then compopt -o "$paths"; fi
  mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$2")
}

complete -F _relocus relocus
)sh";

std::string Case(const std::string& pattern, const std::vector<std::string>& words,
                 Option::Paths paths = Option::kNone) {
  return absl::StrCat("    ", pattern, ")",
                      words.empty() ? "" : " offers='" + absl::StrJoin(words, " ") + "'",
                      paths == Option::kFiles ? " paths=default" : "",
                      paths == Option::kFolders ? " paths=dirnames" : "", " ;;\n");
}

std::string Cases(const Command& command) {
  const std::string key = command.name + ":";
  std::string cases;
  std::vector<std::string> names;
  for (const Option& flag : command.flags) {
    names.push_back(flag.name);
    if (!flag.value.empty()) cases += Case(key + flag.name, flag.words, flag.paths);
  }
  for (size_t i = 0; i < command.arguments.size(); ++i) {
    const Option& argument = command.arguments[i];
    cases += Case(argument.repeats ? key + "[0-9]*" : absl::StrCat(key, i), argument.words,
                  argument.paths);
  }
  return cases + Case(key, names);
}

}  // namespace

std::string BashCompletion(const Program& program) {
  std::string script = kHead + Case(":0", program.CommandNames()) + Cases(program.top);
  for (const Command& command : program.commands) script += Cases(command);
  return script + kTail;
}

}  // namespace relocus::cli::help
