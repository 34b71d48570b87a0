#include "client/io/roads/edge_costs.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/io/roads/edge_amounts.h"
#include "client/io/roads/maxspeed.h"
#include "client/io/roads/prominence.h"
#include "client/io/roads/tally.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using Ways = std::array<bool, 2>;  // Along the edge, and back.
constexpr Ways kBoth = {true, true};
constexpr Ways kAlong = {true, false};
constexpr Ways kBack = {false, true};
constexpr Ways kNeither = {false, false};

constexpr Table::Names kOneway = {"oneway|isoneway|directed", "oneway*|einbahn*"};
constexpr Table::Names kTwoway = {"twoway|istwoway|bidirectional|bothways"};
constexpr Table::Names kDirection = {"direction|dir|trafdir|traveldir|dirtravel"};
constexpr Table::Names kClass = {"highway", "fclass|roadclass|roadtype|highwaytype", "class|type"};
constexpr Table::Names kLimit = {"maxspeed|speedlimit", "maxspeed*|speedlimit*"};
constexpr Table::Names kSpeed = {"speed|speedkph|speedkmh|speedmph|kmh|kph|mph",
                                 "speed*|*speed|*speedkph|*speedkmh|*speedmph"};

// OSMnx writes "['primary', 'secondary']" where it has joined ways.
std::string Unlisted(absl::string_view cell) {
  if (!absl::StartsWith(cell, "[")) return std::string(cell);
  return absl::StrReplaceAll(cell, {{"[", ""}, {"]", ""}, {"'", ""}, {",", ";"}});
}

class Directions {
 public:
  Directions(const Table& table, Notes& notes) : table_(table), column_(table.First(kOneway)) {
    if (!column_) column_ = table.First(kTwoway);
    if (!column_)
      column_ = table.First(kDirection, [&](int column) {
        return table.Holds(column, [](absl::string_view cell) {
          return Heading(cell).Matches("ft|tf|b|both|forward|backward|reverse|oneway|twoway");
        });
      });
    if (!column_) return;
    for (int row = 0; row < table.row_count(); ++row)
      meanings_.try_emplace(table.cell(row, *column_));
    if (Has("f") && Has("t") && !Has("b"))
      notes.warnings.push_back(
          absl::StrCat(table.file_name(), ": T and F in ", Quoted(table.name(*column_)),
                       " are taken for true and false; write FT and TF if they are directions"));
    lettered_ = Has("b");
    has_codes_ = Has("ft") || Has("tf");
  }

  bool given() const { return column_.has_value(); }

  Ways Of(int row) {
    if (!column_) return kBoth;
    std::optional<Ways>& known = meanings_[table_.cell(row, *column_)];
    if (!known) known = Parse(row);
    return *known;
  }

 private:
  bool Has(absl::string_view code) const {
    return std::ranges::any_of(
        meanings_, [&](const auto& entry) { return absl::EqualsIgnoreCase(entry.first, code); });
  }

  Ways Parse(int row) const {
    if (table_.Missing(row, *column_)) return kBoth;
    const bool number = table_.IsNumber(row, *column_);
    const double value = number ? *table_.Number(row, *column_) : 0;
    const Heading word(table_.cell(row, *column_));
    // Geofabrik's Shapefiles have B, F and T. ArcGIS has FT and TF, and N for neither way.
    if (word.Matches("ft|forward|oneway") || (lettered_ && word.Matches("f"))) return kAlong;
    if (word.Matches("tf|backward|reverse|reversed") || (lettered_ && word.Matches("t")) ||
        value == -1)
      return kBack;
    if (word.Matches("b|both|twoway|alternating|unknown")) return kBoth;
    if (word.Matches("reversible") || (has_codes_ && word.Matches("n"))) return kNeither;
    try {
      return table_.Truth(row, *column_) != table_.Is(*column_, kTwoway) ? kAlong : kBoth;
    } catch (const BadInput&) {
      table_.Refuse(row, *column_, "is none of yes, no, 1, 0, -1, FT, TF and B");
    }
  }

  const Table& table_;
  std::optional<int> column_;
  absl::flat_hash_map<absl::string_view, std::optional<Ways>> meanings_;  // Of every spelling.
  bool lettered_ = false;
  bool has_codes_ = false;
};

// The speed on each edge, from its own column, its speed limit or its class.
class EdgeSpeeds {
 public:
  // `timed`: whether the table has times.
  EdgeSpeeds(const Table& table, const RoadOptions& roads, bool timed, Speeds& speeds)
      : table_(table),
        speeds_(speeds),
        classes_(table.First(kClass)),
        needed_(!timed && roads.measure == Measure::kMinutes) {
    if (const auto own = table.First(kSpeed, [&](int column) { return !table.Is(column, kLimit); }))
      own_.emplace(table, *own);
    if (const auto limit = table.First(kLimit); limit && roads.mode == TravelMode::kDrive)
      limits_.emplace(table, *limit);
    all_usable_ = timed || own_;
  }

  // In km/h, or 0 if the edge is closed.
  double Of(int row) {
    const RoadClass road = ClassOf(row);
    if (!road.open && (road.listed || !all_usable_)) return 0;
    const std::optional<double> own = own_ ? own_->Read(row) : std::nullopt;
    if (!needed_) return own.value_or(1);
    if (own) return road.Under(*own);
    if (own_ && (!classes_ || road.speed == 0))
      table_.Refuse(row, own_->column(), "is not a speed");
    return road.Under(LimitOf(row));
  }

  // Of a list, that of the first.
  Prominence ProminenceAt(int row) {
    if (!classes_) return Prominence::kLocal;
    const auto [known, is_new] = prominences_.try_emplace(table_.cell(row, *classes_));
    if (is_new) {
      const std::string list = Unlisted(known->first);
      known->second = ProminenceOf(ClassName(list.substr(0, list.find(';'))));
    }
    return known->second;
  }

  std::string Describe() {
    if (own_) return "the speeds in " + Quoted(table_.name(own_->column()));
    return absl::StrCat(limits_ ? Quoted(table_.name(limits_->column())) + " or else " : "",
                        classes_ ? "the speeds for " + Quoted(table_.name(*classes_))
                                 : Figure(speeds_.usual().speed) + " km/h");
  }

  void Note(Notes& notes) {
    if (own_) table_.NoteThousands({own_->column()}, notes);
    if (unknown_.total() > 0)
      notes.warnings.push_back(absl::StrCat(
          table_.file_name(), ": took ", Figure(speeds_.usual().speed),
          " km/h for classes that have no speed: ", unknown_.List(), "; --speeds can give theirs"));
    if (unclear_.total() > 0)
      notes.warnings.push_back(absl::StrCat(
          table_.file_name(),
          ": passed over speed limits that could not be understood: ", unclear_.List()));
  }

 private:
  // Of a list, the slowest that is open.
  const RoadClass* Find(absl::string_view cell) {
    const RoadClass* slowest = nullptr;
    const std::string list = Unlisted(cell);
    for (const absl::string_view name : absl::StrSplit(list, ';')) {
      const RoadClass* const road = speeds_.Find(ClassName(name));
      if (road != nullptr && (slowest == nullptr || std::pair(!road->open, road->speed) <
                                                        std::pair(!slowest->open, slowest->speed)))
        slowest = road;
    }
    return slowest;
  }

  RoadClass ClassOf(int row) {
    if (!classes_) return speeds_.usual();
    const absl::string_view cell = table_.cell(row, *classes_);
    const auto [known, is_new] = found_.try_emplace(cell);
    if (is_new) known->second = Find(cell);
    if (known->second != nullptr) return *known->second;
    if (needed_ && (!own_ || table_.Missing(row, own_->column()))) unknown_.Add(std::string(cell));
    return speeds_.usual();
  }

  double LimitOf(int row) {
    if (!limits_ || table_.Missing(row, limits_->column())) return HUGE_VAL;
    if (table_.IsNumber(row, limits_->column())) {
      // Exports write 0 or -1 where there is none.
      return *table_.Number(row, limits_->column()) <= 0 ? HUGE_VAL : *limits_->Read(row);
    }
    const absl::string_view cell = table_.cell(row, limits_->column());
    const std::optional<double> limit = ParseMaxspeed(Unlisted(cell));
    if (!limit) unclear_.Add(std::string(cell));
    return limit.value_or(HUGE_VAL);
  }

  const Table& table_;
  Speeds& speeds_;
  std::optional<int> classes_;
  bool needed_;  // Otherwise it matters only which edges are closed.
  // A table with times or speeds of its own was made for the mode, footways and all.
  bool all_usable_ = false;
  std::optional<SpeedColumn> own_;
  std::optional<SpeedColumn> limits_;
  absl::flat_hash_map<absl::string_view, const RoadClass*> found_;
  absl::flat_hash_map<absl::string_view, Prominence> prominences_;
  Tally unknown_;
  Tally unclear_;
};

// A wrong unit or a wrong mode shows in the speed over all edges.
void CheckPace(const Table& table, const EdgeCosts& costs, const std::vector<double>& drawn,
               TravelMode mode, Notes& notes) {
  double kilometres = 0;
  double minutes = 0;
  for (size_t row = 0; row < drawn.size(); ++row) {
    const double least = std::ranges::min(costs.rows[row]);
    if (std::isinf(least)) continue;
    kilometres += drawn[row];
    minutes += least;
  }
  if (kilometres == 0 || minutes == 0) return;
  if (const double speed = 60 * kilometres / minutes; speed < 1 || speed > FastestLikely(mode))
    notes.warnings.push_back(absl::StrCat(
        table.file_name(), ": its edges come to ", Figure(std::round(speed * 100) / 100),
        " km/h, which is odd for ", Travelling(mode), "; check the units and --travel-mode"));
}

}  // namespace

EdgeCosts ReadEdgeCosts(const Table& table, const std::vector<double>& drawn,
                        const RoadOptions& roads, Speeds& speeds, Notes& notes) {
  const bool minutes = roads.measure == Measure::kMinutes;
  const auto times = AmountColumn::Find(table, Measure::kMinutes, roads.mode);
  const auto lengths = AmountColumn::Find(table, Measure::kKilometres, roads.mode);
  const auto bare = AmountColumn::FindBare(table, roads.measure);
  const bool timed = minutes && (times || bare);
  std::optional<AmountColumn> amounts = timed ? (times ? times : bare) : lengths;
  if (!amounts && drawn.empty()) amounts = bare;
  if (!amounts && drawn.empty()) table.Lacks(minutes ? "minutes" : "km", "");
  if (amounts) amounts->SettleUnit(drawn, notes);
  // A cost that is not used may still say which ways are closed.
  std::optional<AmountColumn> signs;
  for (const auto& column : {lengths, bare, times, amounts}) {
    if (column && column->has_reverse()) signs = column;
  }
  Directions directions(table, notes);
  EdgeSpeeds edge_speeds(table, roads, times || bare, speeds);

  EdgeCosts costs = {.directed = signs || directions.given()};
  costs.rows.assign(table.row_count(), {HUGE_VAL, HUGE_VAL});
  for (int row = 0; row < table.row_count(); ++row) {
    const double speed = edge_speeds.Of(row);
    costs.prominences.push_back(edge_speeds.ProminenceAt(row));
    const Ways ways =
        signs ? Ways{std::isfinite(signs->Read(row, false)), std::isfinite(signs->Read(row, true))}
              : directions.Of(row);
    for (const bool back : {false, true}) {
      if (speed == 0 || !ways[back]) continue;
      double& cost = costs.rows[row][back] = amounts ? amounts->Read(row, back) : drawn[row];
      if (minutes && !timed) cost *= 60 / speed;
      if (std::isfinite(cost) && cost > kMostEdgeCost)
        throw BadInput(table.file_name(), ", ", table.RowName(row), ": takes over 1e9 minutes");
    }
  }
  if (amounts) amounts->NoteThousands(notes);
  edge_speeds.Note(notes);
  if (minutes) CheckPace(table, costs, drawn, roads.mode, notes);
  if (timed) speeds.set_unused();
  costs.source = absl::StrCat(amounts ? amounts->Describe() : "the length of their lines",
                              minutes && !timed ? " at " + edge_speeds.Describe() : "");
  return costs;
}

}  // namespace relocus::io
