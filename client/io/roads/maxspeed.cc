#include "client/io/roads/maxspeed.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/io/roads/lengths.h"

namespace relocus::io {
namespace {

constexpr double kMile = kKilometresPerMile;
// No country posts more, so that is a slip or a prank.
constexpr double kMostLimit = 160;
using Entry = std::pair<absl::string_view, double>;

constexpr auto kUnits = std::to_array<Entry>(
    {{"km/h", 1}, {"kmh", 1}, {"kph", 1}, {"kmph", 1}, {"mph", kMile}, {"knots", 1.852}});
constexpr auto kWords = std::to_array<Entry>({{"none", HUGE_VAL},
                                              {"signals", HUGE_VAL},
                                              {"variable", HUGE_VAL},
                                              {"unposted", HUGE_VAL},
                                              {"unknown", HUGE_VAL},
                                              {"default", HUGE_VAL},
                                              {"implicit", HUGE_VAL},
                                              {"national", HUGE_VAL},
                                              {"walk", 5}});
// What follows the country in "DE:urban". Where countries differ too much, the class decides.
constexpr auto kZones = std::to_array<Entry>({{"urban", 50},
                                              {"rural", 90},
                                              {"trunk", HUGE_VAL},
                                              {"expressway", HUGE_VAL},
                                              {"motorway", HUGE_VAL},
                                              {"living_street", 10},
                                              {"bicycle_road", 30},
                                              {"walk", 5},
                                              {"nsl_restricted", 30 * kMile},
                                              {"nsl_single", 60 * kMile},
                                              {"nsl_dual", 70 * kMile}});
constexpr auto kOwnZones = std::to_array<Entry>({{"at:rural", 100},
                                                 {"be-bru:rural", 70},
                                                 {"be-bru:urban", 30},
                                                 {"be-vlg:rural", 70},
                                                 {"by:urban", 60},
                                                 {"ch:rural", 80},
                                                 {"de:rural", 100},
                                                 {"dk:rural", 80},
                                                 {"fr:rural", 80},
                                                 {"nl:rural", 80},
                                                 {"no:rural", 80},
                                                 {"ru:living_street", 20},
                                                 {"ru:urban", 60},
                                                 {"za:rural", 100},
                                                 {"za:urban", 60}});

std::optional<double> LookUp(const auto& table, absl::string_view word) {
  const auto found = std::ranges::find(table, word, &Entry::first);
  return found == table.end() ? std::nullopt : std::optional(found->second);
}

std::optional<double> ParseNumber(absl::string_view text, double unit) {
  double value = 0;
  if (!absl::SimpleAtod(text, &value) || !(value >= 1 && value * unit <= kMostLimit))
    return std::nullopt;
  return value * unit;
}

std::optional<double> ParseOne(absl::string_view text) {
  if (const auto speed = LookUp(kWords, text)) return speed;
  if (const size_t colon = text.find(':'); colon != absl::string_view::npos) {
    if (const auto speed = LookUp(kOwnZones, text)) return speed;
    const absl::string_view country = text.substr(0, colon);
    absl::string_view zone = text.substr(colon + 1);
    if (const auto speed = LookUp(kZones, zone)) return speed;
    if (!absl::ConsumePrefix(&zone, "zone")) return std::nullopt;
    absl::ConsumePrefix(&zone, ":");
    return ParseNumber(zone, country == "gb" || country == "uk" || country == "us" ? kMile : 1);
  }
  for (const auto& [name, unit] : kUnits) {
    if (absl::ConsumeSuffix(&text, name)) return ParseNumber(text, unit);
  }
  return ParseNumber(text, 1);
}

}  // namespace

std::optional<double> ParseMaxspeed(absl::string_view text) {
  const std::string lower = absl::AsciiStrToLower(text);
  std::optional<double> least;
  for (const absl::string_view part :
       absl::StrSplit(lower, absl::ByAnyChar(";|"), absl::SkipWhitespace())) {
    const std::optional<double> speed = ParseOne(absl::StripAsciiWhitespace(part));
    if (!speed) return std::nullopt;
    least = std::min(least.value_or(HUGE_VAL), *speed);
  }
  return least;
}

}  // namespace relocus::io
