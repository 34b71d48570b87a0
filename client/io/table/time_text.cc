#include "client/io/table/time_text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <tuple>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/time/civil_time.h"
#include "absl/types/span.h"
#include "client/io/table/names.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr size_t kLongest = 100;

// In English, German, French, Spanish, Italian, Portuguese and Dutch. A space precedes each.
constexpr std::array<absl::string_view, 12> kMonths = {
    " january januar janner janvier enero gennaio janeiro januari",
    " february februar fevrier febrero febbraio fevereiro februari",
    " march marz mrz mars marzo marco maart mrt",
    " april avril abril aprile",
    " may mai mayo maggio maio mei",
    " june juni juin junio giugno junho",
    " july juli juillet julio luglio julho",
    " august aout agosto augustus",
    " september septembre septiembre settembre setembro",
    " october oktober octobre octubre ottobre outubro",
    " november novembre noviembre novembro",
    " december dezember decembre diciembre dicembre dezembro"};
constexpr std::array<absl::string_view, 7> kWeekdays = {
    " monday", " tuesday", " wednesday", " thursday", " friday", " saturday", " sunday"};

// Hours ahead of UTC. Those of North America are as in RFC 5322. Some have no one meaning.
constexpr double kUnknown = 99;
constexpr auto kZones = std::to_array<std::pair<const char*, double>>(
    {{"Z", 0},         {"UT", 0},         {"UTC", 0},        {"GMT", 0},    {"WET", 0},
     {"WEST", 1},      {"BST", 1},        {"CET", 1},        {"CEST", 2},   {"MEZ", 1},
     {"MESZ", 2},      {"EET", 2},        {"EEST", 3},       {"MSK", 3},    {"WAT", 1},
     {"CAT", 2},       {"SAST", 2},       {"EAT", 3},        {"PKT", 5},    {"WIB", 7},
     {"HKT", 8},       {"SGT", 8},        {"JST", 9},        {"KST", 9},    {"AWST", 8},
     {"ACST", 9.5},    {"ACDT", 10.5},    {"AEST", 10},      {"AEDT", 11},  {"NZST", 12},
     {"NZDT", 13},     {"HST", -10},      {"AKST", -9},      {"AKDT", -8},  {"PST", -8},
     {"PDT", -7},      {"MST", -7},       {"MDT", -6},       {"CST", -6},   {"CDT", -5},
     {"EST", -5},      {"EDT", -4},       {"ADT", -3},       {"NST", -3.5}, {"NDT", -2.5},
     {"BRT", -3},      {"AST", kUnknown}, {"IST", kUnknown}, {"IDT", 3},    {"ET", kUnknown},
     {"CT", kUnknown}, {"MT", kUnknown},  {"PT", kUnknown}});

int Named(absl::Span<const absl::string_view> spellings, absl::string_view word) {
  if (word.size() < 3) return 0;
  const std::string start = absl::StrCat(" ", absl::StripSuffix(Plain(word), "."));
  const auto fits = [&](absl::string_view names) { return absl::StrContains(names, start); };
  if (std::ranges::count_if(spellings, fits) != 1) return 0;
  return std::ranges::find_if(spellings, fits) - spellings.begin() + 1;
}

class Parser {
 public:
  explicit Parser(absl::string_view text) : text_(text) {}

  std::optional<WrittenTime> DateFirst() {
    if (!Date()) return std::nullopt;
    Skip(" ,Tt_:");
    if (!out_.clocked && !text_.empty()) {
      // Before a space, a dash is no sign.
      if (Word("at ") || Word("- ")) Skip(" ");
      if (out_.coarse || !Clock(/*expected=*/true) || !Zone()) return std::nullopt;
    }
    return Finished();
  }

  std::optional<WrittenTime> ClockFirst(bool expected) {
    if (!Clock(expected)) return std::nullopt;
    if (!Zone()) return std::nullopt;
    Skip(" ,");
    return text_.empty() || Date() ? Finished() : std::nullopt;
  }

 private:
  std::optional<WrittenTime> Finished() const {
    return text_.empty() ? std::optional(out_) : std::nullopt;
  }

  void Skip(absl::string_view letters) {
    while (!text_.empty() && std::ranges::count(letters, text_[0]) > 0) text_.remove_prefix(1);
  }

  bool Word(absl::string_view word) {
    if (text_.empty() || (text_[0] | 0x20) != (word[0] | 0x20) ||
        !absl::StartsWithIgnoreCase(text_, word))
      return false;
    text_.remove_prefix(word.size());
    return true;
  }

  // How many digits come next, and which letters.
  size_t Digits() const {
    return std::ranges::find_if_not(text_, absl::ascii_isdigit) - text_.begin();
  }
  absl::string_view Letters() const {
    return text_.substr(0, std::ranges::find_if_not(text_, absl::ascii_isalpha) - text_.begin());
  }

  // There must be so many digits.
  int Take(size_t count) {
    int value = 0;
    for (size_t i = 0; i < count; ++i) value = 10 * value + (text_[i] - '0');
    text_.remove_prefix(count);
    return value;
  }

  int Name(absl::Span<const absl::string_view> spellings) {
    const int number = Named(spellings, Letters());
    if (number > 0) text_.remove_prefix(Letters().size());
    return number;
  }

  void Separator() {
    out_.dotted |= absl::StartsWith(text_, ".");
    Skip("-/., ");
    if (Word("de ") || Word("of ")) Skip(" ");
  }

  // One or two digits, or else the name of a month. `named` is set for that.
  bool Part(int& value, bool& named) {
    const size_t digits = Digits();
    named = digits == 0;
    if (digits > 2) return false;
    value = named ? Name(kMonths) : Take(digits);
    if (!named) std::ignore = Word("st") || Word("nd") || Word("rd") || Word("th") || Word("er");
    return !named || value > 0;
  }

  void SetDay(absl::CivilDay date) {
    std::tie(out_.year, out_.month, out_.day) = std::tuple(date.year(), date.month(), date.day());
  }

  bool Date() {
    out_.dated = true;
    if (Name(kWeekdays) > 0) Skip(" ,.");
    const size_t digits = Digits();
    if (digits < 8) return digits == 4 ? YearFirst() : YearLast();
    out_.year = Take(4);
    out_.month = Take(2);
    out_.day = Take(2);
    return digits % 2 == 0;
  }

  bool YearFirst() {
    const int year = out_.year = Take(4);
    Skip("-/. ");
    if (Digits() == 3) {
      SetDay(absl::CivilDay(year, 1, Take(3)));
      return out_.year == year;
    }
    if (Word("w")) {
      if (Digits() < 2) return false;
      const int week = Take(2);
      Skip("-");
      out_.coarse = Digits() == 0;
      const int day = out_.coarse ? 1 : Take(1);
      // The first week is that of 4 January, and a week's year is that of its Thursday.
      const absl::CivilDay monday =
          absl::PrevWeekday(absl::CivilDay(year, 1, 5), absl::Weekday::monday) + 7 * (week - 1);
      SetDay(monday + day - 1);
      return day >= 1 && day <= 7 && (monday + 3).year() == year;
    }
    bool named = false;
    const bool padded = Digits() != 1;
    if (!Part(out_.month, named)) return false;
    Skip("-/. ");
    out_.coarse = text_.empty();
    return out_.coarse ? padded : Part(out_.day, named) && !named;
  }

  bool YearLast() {
    std::array<int, 2> values{};
    std::array<bool, 2> named{};
    if (!Part(values[0], named[0])) return false;
    Separator();
    out_.coarse = Digits() == 4 && text_.size() == 4;
    if (out_.coarse) {
      out_.month = values[0];
      out_.year = Take(4);
      return true;
    }
    if (!Part(values[1], named[1]) || (named[0] && named[1])) return false;
    Separator();
    // As `date` prints it, the time comes before the year.
    if (named[0] && text_.find(':') <= 2 && Clock(/*expected=*/false) && Zone()) Skip(" ");
    const size_t digits = Digits();
    if (digits != 2 && digits != 4) return false;
    out_.year = Take(digits);
    out_.short_year = digits == 2;
    out_.month = values[named[1] ? 1 : 0];
    out_.day = values[named[1] ? 0 : 1];
    out_.swappable = !named[0] && !named[1];
    return true;
  }

  // Unless one is `expected`, it must have a colon, an h, or am or pm.
  bool Clock(bool expected) {
    const size_t digits = Digits();
    if (digits == 0 || digits > 6) return false;
    std::array<int, 3> parts = {Take(2 - digits % 2)};
    bool marked = false;
    int count = 1;
    for (; count < 3; ++count) {
      const bool parted = digits <= 2 && text_.size() > 1 && absl::ascii_isdigit(text_[1]) &&
                          text_.find_first_of(":.hH") == 0;
      if (parted) {
        marked |= text_[0] != '.';
        text_.remove_prefix(1);
        if (Digits() != 2) return false;
      }
      if (Digits() < 2) break;
      parts[count] = Take(2);
    }
    if (count == 3 && (Word(".") || Word(","))) {
      for (int unit = 100'000; Digits() > 0; unit /= 10) out_.micros += unit * Take(1);
    }
    Skip(" ");
    const bool afternoon = Word("pm") || Word("p.m.") || Word("p. m.");
    if (afternoon || Word("am") || Word("a.m.") || Word("a. m.")) {
      if (parts[0] > 12) return false;
      parts[0] = parts[0] % 12 + (afternoon ? 12 : 0);
      marked = true;
    }
    Word("uhr");
    out_.clocked = true;
    out_.seconds = 3600 * parts[0] + 60 * parts[1] + std::min(parts[2], 59);
    return (expected || marked) && parts[1] < 60 && parts[2] <= 60 && out_.seconds <= kDaySeconds;
  }

  void Abbreviation() {
    Skip(" ");
    const absl::string_view word = Letters();
    for (size_t i = 0; i < kZones.size() && !word.empty(); ++i) {
      if (!absl::EqualsIgnoreCase(word, kZones[i].first)) continue;
      text_.remove_prefix(word.size());
      if (out_.offset) return;
      if (kZones[i].second != kUnknown) out_.offset = 3600 * kZones[i].second;
      out_.zone = kZones[i].first;
      return;
    }
  }

  bool Zone() {
    Abbreviation();
    const bool behind = Word("-");
    if (!behind && !Word("+")) return true;
    const size_t digits = Digits();
    if (digits == 0 || digits > 4) return false;
    const int hours = Take(2 - digits % 2);
    Word(":");
    const int minutes = Digits() == 2 ? Take(2) : 0;
    out_.offset = (behind ? -60 : 60) * (60 * hours + minutes);
    out_.zone = nullptr;
    // A name after the offset says no more.
    Abbreviation();
    if (text_.find_first_of("[(") == 0) text_ = {};
    return hours <= 14 && minutes < 60;
  }

  absl::string_view text_;
  WrittenTime out_;
};

}  // namespace

std::optional<WrittenTime> ParseTime(absl::string_view text) {
  if (text.size() > kLongest) return std::nullopt;
  std::string plain;
  if (!IsAscii(text))
    text = plain = absl::StrReplaceAll(Plain(text), {{"年", "-"}, {"月", "-"}, {"日", " "}});
  const std::optional<WrittenTime> time = Parser(text).DateFirst();
  return time ? time : Parser(text).ClockFirst(/*expected=*/false);
}

std::optional<WrittenTime> ParseClock(absl::string_view text) {
  const std::optional<WrittenTime> time = Parser(Plain(text)).ClockFirst(/*expected=*/true);
  return time && !time->dated ? time : std::nullopt;
}

int MonthNamed(absl::string_view word) { return Named(kMonths, word); }
int WeekdayNamed(absl::string_view word) { return Named(kWeekdays, word); }

std::optional<absl::TimeZone> ParseTimeZone(absl::string_view text) {
  if (text.find_first_of("+-") == 0) {
    const std::optional<WrittenTime> time = ParseClock(absl::StrCat("00:00", text));
    return time && time->offset ? std::optional(absl::FixedTimeZone(*time->offset)) : std::nullopt;
  }
  // Abseil takes paths too, and "localtime", which would read a file otherwise on another machine.
  const bool name = !text.empty() && absl::ascii_isupper(text[0]) &&
                    text.find_first_of(".:") == absl::string_view::npos;
  absl::TimeZone zone;
  return name && absl::LoadTimeZone(text, &zone) ? std::optional(zone) : std::nullopt;
}

std::optional<absl::Duration> ParseDuration(absl::string_view text) {
  const std::string compact = absl::StrReplaceAll(text, {{"min", "m"}, {" ", ""}});
  text = compact;
  absl::Duration length;
  const int days = absl::ConsumeSuffix(&text, "d") ? 1 : absl::ConsumeSuffix(&text, "w") ? 7 : 0;
  if (double count = 0; absl::SimpleAtod(text, &count) && std::isfinite(count)) {
    length = absl::Seconds(days > 0 ? count * days * kDaySeconds : count);
  } else if (days > 0 || !absl::ParseDuration(text, &length)) {
    return std::nullopt;
  }
  const bool fits = length >= absl::Nanoseconds(1) && length <= absl::Hours(24 * 3650);
  return fits ? std::optional(length) : std::nullopt;
}

std::optional<StepLength> ParseStepLength(absl::string_view text) {
  constexpr int kMostMonths = 1200;
  for (const auto& [unit, months] :
       std::initializer_list<std::pair<absl::string_view, int>>{{"mo", 1},
                                                                {"month", 1},
                                                                {"months", 1},
                                                                {"y", 12},
                                                                {"yr", 12},
                                                                {"year", 12},
                                                                {"years", 12}}) {
    int count = 0;
    if (!absl::EndsWith(text, unit) || !absl::SimpleAtoi(absl::StripSuffix(text, unit), &count))
      continue;
    if (count < 1 || count > kMostMonths / months) return std::nullopt;
    return StepLength{absl::Hours(24 * 365.2425 / 12) * count * months, count * months};
  }
  const std::optional<absl::Duration> duration = ParseDuration(text);
  return duration ? std::optional(StepLength{*duration}) : std::nullopt;
}

}  // namespace relocus::io
