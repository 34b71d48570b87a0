// Flags whose errors name them, and say what they take.
#pragma once

#include <CLI/CLI.hpp>
#include <map>
#include <optional>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "client/cli/help/flag_groups.h"
#include "client/cli/help/spelling.h"
#include "client/io/table/bad_input.h"
#include "client/io/table/text.h"
#include "client/io/table/time_text.h"

namespace relocus::cli {

inline constexpr int kMostFacilities = 1'000'000;

// While it lives, the flags that are added go under this heading of the help.
class GroupOfFlags {
 public:
  GroupOfFlags(CLI::App& app, const char* group)
      : defaults_(*app.option_defaults()), before_(defaults_) {
    defaults_.group(group);
  }
  GroupOfFlags(const GroupOfFlags&) = delete;
  GroupOfFlags& operator=(const GroupOfFlags&) = delete;
  ~GroupOfFlags() { defaults_ = std::move(before_); }

 private:
  CLI::OptionDefaults& defaults_;
  CLI::OptionDefaults before_;
};

// Adds an option whose text `parse` turns into a value, or into nothing if it is not `expected`.
// The error then suggests the nearest of `words`.
template <typename Target, typename Parse>
CLI::Option* AddParsed(CLI::App& app, const std::string& flag, Target& target, const Parse& parse,
                       const std::string& expected, const std::string& help,
                       const std::vector<std::string>& words = {}) {
  const auto set = [&target, parse, flag, expected, words](const std::string& text) {
    const auto value = parse(text);
    if (!value)
      throw io::BadInput(flag, ": ", io::Quoted(text), " is not ", expected,
                         help::DidYouMean(text, words));
    target = *value;
  };
  return app.add_option_function<std::string>(flag, set, help);
}

template <typename Target>
CLI::Option* AddWhole(CLI::App& app, const std::string& flag, Target& target, uint64_t least,
                      uint64_t most, const std::string& help) {
  const auto parse = [=](const std::string& text) {
    uint64_t value = 0;
    return absl::SimpleAtoi(text, &value) && value >= least && value <= most ? std::optional(value)
                                                                             : std::nullopt;
  };
  return AddParsed(app, flag, target, parse,
                   absl::StrCat("a whole number from ", least, " to ", most), help)
      ->type_name("N");
}

inline std::optional<double> ParseWeight(absl::string_view text, double least) {
  double value = 0;
  return absl::SimpleAtod(text, &value) && value >= least && value <= 1e15 ? std::optional(value)
                                                                           : std::nullopt;
}

template <typename Target>
CLI::Option* AddWeight(CLI::App& app, const std::string& flag, Target& target, double least,
                       const std::string& help) {
  const auto parse = [least](const std::string& text) { return ParseWeight(text, least); };
  return AddParsed(app, flag, target, parse, absl::StrCat("a number from ", least, " to 1e15"),
                   help)
      ->type_name("W");
}

inline CLI::Option* AddDuration(CLI::App& app, const std::string& flag,
                                std::optional<absl::Duration>& target, const std::string& help) {
  return AddParsed(app, flag, target, io::ParseDuration,
                   "a length of time, such as 10s, 15m, 1h or 1d", help)
      ->type_name("TIME");
}

template <typename Value>
CLI::Option* AddChoice(CLI::App& app, const std::string& flag, Value& target,
                       const std::map<std::string, Value>& choices, const std::string& help) {
  std::vector<std::string> words;
  words.reserve(choices.size());
  for (const auto& choice : choices) words.push_back(choice.first);
  const std::string names = absl::StrJoin(words, "|");
  const auto parse = [choices](const std::string& text) {
    return choices.contains(text) ? std::optional(choices.at(text)) : std::nullopt;
  };
  return AddParsed(app, flag, target, parse, "one of " + names, help, words)->type_name(names);
}

}  // namespace relocus::cli
