#include "client/io/table/numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/io/table/names.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr size_t kLongest = 80;
constexpr absl::string_view kDigits = "0123456789";
constexpr auto kUnits = std::to_array<absl::string_view>(
    {"$",       "€",      "£",   "¥",       "usd", "eur", "gbp", "chf", "km",    "kms", "m",
     "meters",  "metres", "mi",  "miles",   "ft",  "h",   "hr",  "hrs", "hours", "min", "mins",
     "minutes", "s",      "sec", "seconds", "kg",  "t",   "lb",  "lbs", "%"});

// As a program writes it.
std::optional<double> ParseBare(absl::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end() || !std::isfinite(value)) return std::nullopt;
  return value;
}

// Whether `mark` parts these digits into groups of three, or of two as in 12,34,567.
bool MayGroup(absl::string_view digits, char mark) {
  const size_t first = digits.find(mark);
  if (first == 0 || first > 3 || digits[0] == '0' || digits.rfind(mark) + 4 != digits.size())
    return false;
  size_t run = 0;
  for (size_t i = 0; i < digits.size(); ++i) {
    if (digits[i] != mark && !absl::ascii_isdigit(digits[i])) return false;
    if (digits[i] == mark && i > first && run != 3 && (run != 2 || mark != ',')) return false;
    run = digits[i] == mark ? 0 : run + 1;
  }
  return true;
}

absl::string_view ConsumeUnit(absl::string_view& text) {
  const size_t first = std::min(text.find_first_of("0123456789+-.,"), text.size());
  const size_t end = text.find_last_of("0123456789-") + 1;
  const auto* const unit = std::ranges::find(
      kUnits, absl::StripAsciiWhitespace(first > 0 ? text.substr(0, first) : text.substr(end)));
  if (unit == kUnits.end()) return {};
  text = absl::StripAsciiWhitespace(first > 0 ? text.substr(first) : text.substr(0, end));
  return *unit;
}

// With no sign and no unit.
std::optional<Numeral> ParseDigits(absl::string_view text) {
  if (text.empty() || text[0] == '-') return std::nullopt;
  Numeral numeral;
  const size_t first = text.find_first_of(".,' ");
  size_t point = text.find_last_of(".,");
  if (point != absl::string_view::npos) {
    const char mark = text[point];
    if (!MayGroup(text, mark)) {
      numeral.decimal = mark;
    } else if (first == point) {
      numeral.doubtful = mark;
    } else {
      numeral.decimal = mark == '.' ? ',' : '.';
      point = absl::string_view::npos;
    }
  }
  std::string bare(text.substr(0, point));
  if (first < point) {
    if (!MayGroup(bare, text[first]) || text[first] == numeral.decimal) return std::nullopt;
    std::erase(bare, text[first]);
  }
  if (point != absl::string_view::npos) absl::StrAppend(&bare, ".", text.substr(point + 1));
  const std::optional<double> value = ParseBare(bare);
  if (!value) return std::nullopt;
  numeral.value = *value;
  return numeral;
}

}  // namespace

std::optional<Numeral> ParseNumeral(absl::string_view text) {
  if (const std::optional<double> value = ParseBare(text)) {
    const auto* const point = std::ranges::find(text, '.');
    if (point == text.end()) return Numeral{*value};
    const auto* const first = text.begin() + (text[0] == '-' ? 1 : 0);
    const bool doubtful = point + 4 == text.end() && point > first && point <= first + 3 &&
                          *first != '0' && std::all_of(point + 1, text.end(), absl::ascii_isdigit);
    return doubtful ? Numeral{*value, 0, '.'} : Numeral{*value, '.'};
  }
  if (text.empty() || text.size() > kLongest || absl::ascii_isalpha(text[0])) return std::nullopt;
  const std::string plain = Plain(text);
  text = plain;
  const bool bracketed = text.size() > 2 && text.front() == '(' && text.back() == ')';
  if (bracketed) text = text.substr(1, text.size() - 2);
  bool negative = bracketed || absl::ConsumePrefix(&text, "-");
  const absl::string_view unit = ConsumeUnit(text);
  if (!negative && !absl::ConsumePrefix(&text, "+"))
    negative = absl::ConsumePrefix(&text, "-") || absl::ConsumeSuffix(&text, "-");
  std::optional<Numeral> numeral = ParseDigits(text);
  if (!numeral) return std::nullopt;
  if (negative) numeral->value = -numeral->value;
  numeral->unit = unit;
  return numeral;
}

bool IsNumber(absl::string_view text) {
  const std::optional<Numeral> numeral = ParseNumeral(text);
  return numeral && numeral->unit.empty();
}

bool IsUnit(absl::string_view text) { return std::ranges::count(kUnits, Plain(text)) > 0; }

bool IsInfinity(absl::string_view text) {
  return absl::EqualsIgnoreCase(text, "inf") || absl::EqualsIgnoreCase(text, "infinity") ||
         text == "∞";
}

int DecimalsOf(absl::string_view number) {
  const size_t mark = number.find_last_of(".,");
  if (mark == absl::string_view::npos) return 0;
  return std::min(number.find_first_not_of(kDigits, mark + 1), number.size()) - mark - 1;
}

std::optional<Angle> ParseAngle(absl::string_view text) {
  if (const std::optional<double> value = ParseBare(text)) return Angle{*value};
  if (text.empty() || text.size() > kLongest) return std::nullopt;
  if (IsNumber(text)) return Angle{ParseNumeral(text)->value};
  const std::string plain = Plain(
      absl::StrReplaceAll(text, {{"º", "°"}, {"˚", "°"}, {"”", "\""}, {"″", "\""}, {"′", "'"}}));
  text = absl::StripAsciiWhitespace(plain);
  // After minutes that are marked with an m, an s is for seconds.
  const bool lettered =
      absl::StrContains(text, 'm') && text.size() > 1 && absl::ascii_isdigit(text[text.size() - 2]);
  Angle angle;
  if (text.find_first_of("nsew") == 0) {
    angle.compass = text.front();
    text.remove_prefix(1);
  } else if (!text.empty() && text.find_last_of(lettered ? "new" : "nsew") == text.size() - 1) {
    angle.compass = text.back();
    text.remove_suffix(1);
  }
  text = absl::StripAsciiWhitespace(text);
  const bool negative = absl::ConsumePrefix(&text, "-");
  absl::ConsumePrefix(&text, "+");
  // Seconds follow minutes, so their sign cannot stand where there are none.
  const bool has_seconds = absl::StrContains(text, '"') || absl::StrContains(text, "''");
  const std::string spaced = absl::StrReplaceAll(text, {{"°", " "}, {"deg", " "}, {",", "."}});
  const std::vector<absl::string_view> parts = absl::StrSplit(
      spaced, absl::ByAnyChar(angle.compass != 0 ? " :'\"dms-" : " :'\"dms"), absl::SkipEmpty());
  const bool marked = angle.compass != 0 || parts.size() == 3 || absl::StrContains(text, "°") ||
                      absl::StrContains(text, ' ');
  if (!marked || parts.empty() || parts.size() > 3 || (has_seconds && parts.size() < 3))
    return std::nullopt;
  for (size_t i = 0; i < parts.size(); ++i) {
    const std::optional<double> part = ParseBare(parts[i]);
    if (!part || !absl::ascii_isdigit(parts[i][0]) || (i > 0 && *part > 60) ||
        (i + 1 < parts.size() && absl::StrContains(parts[i], '.')))
      return std::nullopt;
    angle.degrees += *part / std::pow(60, i);
  }
  if (negative || angle.compass == 's' || angle.compass == 'w') angle.degrees = -angle.degrees;
  return angle;
}

}  // namespace relocus::io
