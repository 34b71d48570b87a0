// Flags whose errors name them, and say what they take.
#pragma once

#include <CLI/CLI.hpp>
#include <map>
#include <optional>

#include "absl/strings/numbers.h"
#include "client/io/table/bad_input.h"
#include "client/io/table/text.h"
#include "client/io/table/time_text.h"

namespace relocus::cli {

inline constexpr int kMostFacilities = 1'000'000;

// Adds an option whose text `parse` turns into a value, or into nothing if it is not `expected`.
template <typename Target, typename Parse>
CLI::Option* AddParsed(CLI::App& app, const std::string& flag, Target& target, const Parse& parse,
                       const std::string& expected, const std::string& help) {
  const auto set = [&target, parse, flag, expected](const std::string& text) {
    const auto value = parse(text);
    if (!value) throw io::BadInput(flag, ": ", io::Quoted(text), " is not ", expected);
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

inline void AddDuration(CLI::App& app, const std::string& flag,
                        std::optional<absl::Duration>& target, const std::string& help) {
  AddParsed(app, flag, target, io::ParseDuration, "a length of time, such as 10s, 15m, 1h or 1d",
            help)
      ->type_name("TIME");
}

template <typename Value>
CLI::Option* AddChoice(CLI::App& app, const std::string& flag, Value& target,
                       const std::map<std::string, Value>& choices, const std::string& help) {
  std::string names;
  for (const auto& choice : choices)
    absl::StrAppend(&names, names.empty() ? "" : "|", choice.first);
  const auto parse = [choices](const std::string& text) {
    return choices.contains(text) ? std::optional(choices.at(text)) : std::nullopt;
  };
  return AddParsed(app, flag, target, parse, "one of " + names, help)->type_name(names);
}

}  // namespace relocus::cli
