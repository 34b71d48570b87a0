#include "client/io/roads/edge_amounts.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/io/roads/lengths.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr AmountUnit kMinutes = {"minutes", "minutes|minute|mins|min|minuten", Measure::kMinutes,
                                 1};
constexpr AmountUnit kSeconds = {"seconds", "seconds|secs|sec|s", Measure::kMinutes, 1.0 / 60};
constexpr AmountUnit kHours = {"hours", "hours|hrs|hr|h", Measure::kMinutes, 60};
constexpr AmountUnit kKm = {"km", "km|kms|kilometres|kilometers", Measure::kKilometres, 1};
constexpr AmountUnit kMetres = {"metres", "metres|meters|meter|m", Measure::kKilometres, 1e-3};
constexpr AmountUnit kMiles = {"miles", "miles|mi", Measure::kKilometres, kKilometresPerMile};
constexpr AmountUnit kFeet = {"feet", "feet|ft", Measure::kKilometres, 0.3048e-3};
constexpr std::array kUnits = {&kMinutes, &kSeconds, &kHours, &kKm, &kMetres, &kMiles, &kFeet};

// What a heading has before its unit. Others, such as width_m, are no costs.
constexpr absl::string_view kTime = "traveltime|time|duration|freeflowtime|tt|fahrzeit";
constexpr absl::string_view kLength = "length|len|distance|dist|edgelength|segmentlength|lange";
constexpr absl::string_view kEither = "cost|weight|impedance|travel";

absl::string_view OwnTime(TravelMode mode) {
  if (mode == TravelMode::kDrive) return "drivetime|drivingtime|drive|car|cartime";
  return mode == TravelMode::kWalk ? "walktime|walkingtime|walk" : "biketime|cyclingtime|bike";
}

// Whether the heading is one of the `stems` with this unit, or the unit alone; or else a bare stem
// above cells with this unit.
bool HasUnit(const Table& table, int column, absl::string_view stems, const AmountUnit& unit) {
  const Heading heading(table.heading(column));
  const std::optional<Numeral> first = ParseNumeral(table.cell(table.FirstFilled(column), column));
  for (const absl::string_view spelling : absl::StrSplit(unit.spellings, '|')) {
    if (heading.Matches(stems) &&
        (heading.Matches(absl::StrCat("~", spelling)) || (first && first->unit == spelling)))
      return true;
    absl::string_view stem = heading.key();
    if (!absl::ConsumeSuffix(&stem, spelling)) continue;
    // "times" is not in seconds, and "m" alone is a measure along a line.
    if (spelling.size() == 1 && (stem.empty() || !heading.Matches(absl::StrCat("~", spelling))))
      continue;
    if (stem.empty() || Heading(absl::StripSuffix(stem, "in")).Matches(stems)) return true;
  }
  return false;
}

}  // namespace

AmountColumn::AmountColumn(const Table& table, int column, const AmountUnit& unit, bool assumed)
    : table_(&table), column_(column), unit_(&unit), assumed_(assumed) {
  const std::string key = Heading(table.heading(column)).key();
  if (!key.empty())
    reverse_ = table.First({absl::StrCat("reverse", key, "|", key, "reverse|rev", key, "|r", key)});
}

std::optional<AmountColumn> AmountColumn::Find(const Table& table, Measure measure,
                                               TravelMode mode) {
  const bool time = measure == Measure::kMinutes;
  const absl::string_view own = time ? OwnTime(mode) : kLength;
  for (const absl::string_view stems : {own, time ? kTime : kLength, kEither}) {
    for (int column = 0; column < table.column_count(); ++column) {
      for (const AmountUnit* unit : kUnits) {
        if (unit->measure == measure && HasUnit(table, column, stems, *unit))
          return AmountColumn(table, column, *unit, false);
      }
    }
  }
  // A bare `bike` or `car` says who may pass.
  const auto column = table.First({own, time ? kTime : kLength},
                                  [&](int c) { return !table.Is(c, {"drive|car|walk|bike"}); });
  if (!column) return std::nullopt;
  const bool as_osmnx = table.Is(*column, {"traveltime|length"});
  return AmountColumn(table, *column,
                      time ? (as_osmnx ? kSeconds : kMinutes) : (as_osmnx ? kMetres : kKm),
                      !(as_osmnx && table.Has({"u"}) && table.Has({"v"})));
}

std::optional<AmountColumn> AmountColumn::FindBare(const Table& table, Measure measure) {
  std::optional<int> column = table.First({"cost", kEither});
  if (!table.has_header() && table.column_count() == 3) column = 2;
  if (!column || std::ranges::any_of(kUnits, [&](const AmountUnit* unit) {
        return HasUnit(table, *column, kEither, *unit);
      }))
    return std::nullopt;
  return AmountColumn(table, *column, measure == Measure::kMinutes ? kMinutes : kKm, true);
}

void AmountColumn::SettleUnit(const std::vector<double>& drawn, Notes& notes) {
  if (!assumed_) return;
  if (unit_->measure == Measure::kKilometres && !drawn.empty()) {
    double written = 0;
    double kilometres = 0;
    for (int row = 0; row < table_->row_count(); ++row) {
      const double value = table_->Number(row, column_).value_or(-1);
      written += std::max(value, 0.0);
      kilometres += value < 0 ? 0 : drawn[row];
    }
    // A street is no shorter than its line, and seldom twice as long.
    for (const AmountUnit* unit : {&kKm, &kMetres, &kMiles, &kFeet}) {
      const double ratio = written * unit->size / kilometres;
      if (!(ratio > 0.95 && ratio < 2)) continue;
      unit_ = unit;
      if (ratio < 1.3) return;
      break;
    }
  }
  notes.warnings.push_back(absl::StrCat(
      table_->file_name(), ": column ", Quoted(table_->name(column_)), " is taken to be in ",
      unit_->name, "; a header such as minutes, time_s, km or length_m settles that"));
}

double AmountColumn::Read(int row, bool back) const {
  const int column = back && reverse_ ? *reverse_ : column_;
  const std::optional<double> value = table_->Number(row, column);
  if (value && *value < 0 && reverse_) return HUGE_VAL;
  if (!value || *value < 0 || *value * unit_->size > kMostEdgeCost)
    table_->Refuse(row, column, "is not a number from 0 to 1e9");
  if (const absl::string_view own = ParseNumeral(table_->cell(row, column))->unit;
      !own.empty() && !Heading(own).Matches(unit_->spellings))
    table_->Refuse(row, column, absl::StrCat("is not in ", unit_->name));
  return *value * unit_->size;
}

std::string AmountColumn::Describe() const {
  const std::string& name = table_->name(column_);
  return absl::StrCat(Quoted(name), reverse_ ? " and " + Quoted(table_->name(*reverse_)) : "",
                      name == unit_->name ? "" : absl::StrCat(" in ", unit_->name));
}

}  // namespace relocus::io
