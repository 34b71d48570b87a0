#include "client/io/roads/speeds.h"

#include <algorithm>
#include <array>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "client/io/read/source_in.h"
#include "client/io/roads/lengths.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// In the order of TravelMode: driving, walking, cycling.
template <typename T>
struct ByMode {
  T drive;
  T walk;
  T bike;

  constexpr T operator[](TravelMode mode) const {
    return mode == TravelMode::kDrive ? drive : mode == TravelMode::kWalk ? walk : bike;
  }
};

constexpr RoadClass Open(double speed) { return {speed, true}; }
constexpr RoadClass IfTagged(double speed) { return {speed, false}; }
constexpr RoadClass kNever;
constexpr RoadClass kWalk = Open(kWalkingSpeed);
constexpr RoadClass kRide = Open(15);

constexpr auto kClasses = std::to_array<std::pair<absl::string_view, ByMode<RoadClass>>>({
    {"motorway", {Open(100), IfTagged(5), IfTagged(15)}},
    {"motorway_link", {Open(60), IfTagged(5), IfTagged(15)}},
    {"trunk", {Open(80), kWalk, kRide}},
    {"trunk_link", {Open(50), kWalk, kRide}},
    {"primary", {Open(60), kWalk, kRide}},
    {"primary_link", {Open(40), kWalk, kRide}},
    {"secondary", {Open(50), kWalk, kRide}},
    {"secondary_link", {Open(35), kWalk, kRide}},
    {"tertiary", {Open(40), kWalk, kRide}},
    {"tertiary_link", {Open(30), kWalk, kRide}},
    {"unclassified", {Open(30), kWalk, kRide}},
    {"residential", {Open(30), kWalk, kRide}},
    {"road", {Open(30), kWalk, kRide}},
    {"service", {Open(15), kWalk, kRide}},
    {"living_street", {Open(10), kWalk, Open(10)}},
    {"track", {IfTagged(15), kWalk, Open(12)}},
    {"path", {IfTagged(10), kWalk, Open(12)}},
    {"cycleway", {IfTagged(10), kWalk, kRide}},
    {"pedestrian", {IfTagged(10), kWalk, IfTagged(10)}},
    {"footway", {IfTagged(10), kWalk, IfTagged(10)}},
    {"bridleway", {IfTagged(10), kWalk, IfTagged(10)}},
    {"corridor", {kNever, kWalk, IfTagged(5)}},
    {"platform", {kNever, kWalk, IfTagged(5)}},
    {"steps", {kNever, Open(3), IfTagged(2)}},
    {"elevator", {kNever, Open(3), IfTagged(2)}},
    {"busway", {IfTagged(30), IfTagged(5), IfTagged(15)}},
});
constexpr auto kNoStreets = std::to_array<absl::string_view>(
    {"abandoned", "bus_guideway", "bus_stop", "construction", "disused", "emergency_bay", "escape",
     "no", "planned", "proposed", "raceway", "razed", "rest_area", "services", "traffic_island",
     "via_ferrata"});
constexpr ByMode<double> kOffStreet = {15, 5, 10};

constexpr Table::Names kClassColumn = {"highway|class|roadclass|fclass", "*class|*type|~highway",
                                       "road|category|kind|name|tag|key"};
constexpr ByMode<absl::string_view> kModeColumn = {"~drive|~driving|~car", "~walk|~walking|~foot",
                                                   "~bike|~cycling|~bicycle"};

bool IsSpeed(absl::string_view text) {
  return !text.empty() && (absl::ascii_isdigit(text[0]) || text[0] == '-');
}

int FindSpeeds(const Table& table, TravelMode mode, int classes) {
  const auto other = [&](int column) { return column != classes; };
  if (const auto own = table.Find("", "", {kModeColumn[mode]}, other)) return *own;
  const auto general = [&](int column) {
    return other(column) &&
           !table.Is(column, {kModeColumn.drive, kModeColumn.walk, kModeColumn.bike});
  };
  if (const auto found =
          table.Find("", "", {"speed", SpeedColumn::kUnits, "*speed|speed*|~speed"}, general))
    return *found;
  if (table.column_count() == 2 && general(1 - classes)) return 1 - classes;
  table.Lacks(table.Has({kModeColumn.drive, kModeColumn.walk, kModeColumn.bike})
                  ? ByMode<absl::string_view>{"drive", "walk", "bike"}[mode]
                  : "speed",
              "");
}

std::string ListSorted(std::vector<std::string> names) {
  std::ranges::sort(names);
  return ListFirst(names.size(), [&](size_t i) { return Quoted(names[i]); });
}

}  // namespace

absl::string_view Travelling(TravelMode mode) {
  return ByMode<absl::string_view>{"driving", "walking", "cycling"}[mode];
}

double FastestLikely(TravelMode mode) { return ByMode<double>{200, 12, 45}[mode]; }

std::string ClassName(absl::string_view text) {
  const std::string plain = Plain(text);
  return absl::StrReplaceAll(absl::StripPrefix(Trim(plain), "highway="), {{" ", "_"}, {"-", "_"}});
}

SpeedColumn::SpeedColumn(const Table& table, int column)
    : table_(table),
      column_(column),
      unit_(table.Is(column, {"*mph|~mph|~mi h|~miles"}) && !table.Is(column, {"*kmph"})
                ? kKilometresPerMile
            : table.Is(column, {"~m s|~mps"}) ? 3.6
                                              : 1) {}

std::optional<double> SpeedColumn::Read(int row) const {
  if (table_.Missing(row, column_)) return std::nullopt;
  double speed = 0;
  if (table_.IsNumber(row, column_)) {
    if (!IsNumber(table_.cell(row, column_))) table_.Refuse(row, column_, "is not a speed");
    speed = *table_.Number(row, column_) * unit_;
  } else {
    const std::string text = Plain(table_.cell(row, column_));
    const size_t end = text.find_last_of("0123456789") + 1;
    const std::optional<Numeral> number = ParseNumeral(text.substr(0, end));
    const Heading unit(text.substr(end));
    if (!number || !unit.Matches("kmh|kph|kmph|kmhr|mph"))
      table_.Refuse(row, column_, "is not a speed in km/h or mph");
    speed = number->value * (unit.Matches("mph") ? kKilometresPerMile : 1);
  }
  if (speed != 0 && (speed < 0.1 || speed > 1000))
    table_.Refuse(row, column_, "is neither 0 nor a speed from 0.1 to 1000 km/h");
  return speed;
}

Speeds::Speeds(const RoadOptions& roads, const FileOptions& files, Notes& notes)
    : mode_(roads.mode), used_(roads.measure == Measure::kMinutes), off_street_(kOffStreet[mode_]) {
  for (const auto& [name, by_mode] : kClasses) classes_[name] = {by_mode[mode_], true};
  for (const absl::string_view name : kNoStreets) classes_[name] = {kNever, true};
  if (roads.speeds_file.empty()) return;
  Table table = ReadTable(roads.speeds_file, files, notes);
  // A speed with its unit is no number, so the first row of a bare list passes for a header.
  if (table.column_count() == 2 && IsSpeed(table.heading(1))) table.DemoteHeader();
  ReadFile(table, notes);
}

void Speeds::ReadFile(const Table& table, Notes& notes) {
  file_name_ = table.file_name();
  if (table.column_count() < 2)
    throw BadInput(file_name_, ": needs a column of road classes and one of speeds");
  const auto has_words = [&](int column) { return !table.Holds(column, IsSpeed); };
  const int names = table.First(kClassColumn, has_words).value_or(has_words(0) ? 0 : 1);
  const SpeedColumn speeds(table, FindSpeeds(table, mode_, names));
  absl::flat_hash_map<std::string, int> rows;
  double fastest = 0;
  for (int row = 0; row < table.row_count(); ++row) {
    const std::optional<double> speed = speeds.Read(row);
    // A table for several modes has gaps.
    if (!speed && table.Is(speeds.column(), {kModeColumn[mode_]})) continue;
    if (!speed) table.Refuse(row, speeds.column(), "is not a speed; 0 closes a class");
    const std::string name = ClassName(table.cell(row, names));
    if (name.empty() || IsNumber(name)) table.Refuse(row, names, "is not a class of road");
    if (const int first = rows.emplace(name, row).first->second; speeds.Read(first) != speed)
      table.Refuse(row, names, absl::StrCat("has another speed in ", table.RowName(first)));
    fastest = std::max(fastest, *speed);
    if (name == "off_street" || name == "offstreet") {
      if (*speed == 0) table.Refuse(row, speeds.column(), "would let nobody reach a street");
      off_street_ = *speed;
      continue;
    }
    Entry& entry = classes_[name];
    entry.opened |= entry.known && !entry.road.open && *speed > 0;
    entry.road = {*speed, *speed > 0, true};
  }
  if (rows.empty()) throw BadInput(file_name_, ": has no speeds for ", Travelling(mode_));
  table.NoteThousands({speeds.column()}, notes);
  if (fastest > FastestLikely(mode_) && used_)
    notes.warnings.push_back(absl::StrCat(file_name_, ": ", Figure(fastest), " km/h is fast for ",
                                          Travelling(mode_), "; check --travel-mode"));
}

const RoadClass* Speeds::Find(absl::string_view name) {
  const auto found = classes_.find(name);
  if (found == classes_.end()) return nullptr;
  found->second.found = true;
  return &found->second.road;
}

void Speeds::Note(Notes& notes) const {
  if (file_name_.empty()) return;
  std::vector<std::string> unlisted;
  std::vector<std::string> opened;
  std::vector<std::string> unknown;
  for (const auto& [name, entry] : classes_) {
    if (entry.found && entry.road.open && !entry.road.listed) unlisted.push_back(name);
    if (entry.found && entry.opened) opened.push_back(name);
    if (!entry.found && !entry.known) unknown.push_back(name);
  }
  if (!used_) {
    notes.facts.push_back(file_name_ +
                          ": only opens and closes classes, since no cost needs a speed.");
  } else if (!unlisted.empty()) {
    notes.facts.push_back(absl::StrCat(
        file_name_, ": the usual speeds hold for what it lacks: ", ListSorted(unlisted), "."));
  }
  if (!opened.empty())
    notes.facts.push_back(
        absl::StrCat(file_name_, ": opens ", ListSorted(opened), " to ", Travelling(mode_), "."));
  if (!unknown.empty())
    notes.warnings.push_back(absl::StrCat(file_name_, ": no street is of the class ",
                                          ListSorted(unknown), "; check the spelling"));
}

}  // namespace relocus::io
