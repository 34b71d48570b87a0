#include "client/io/roads/way_rules.h"

#include <algorithm>
#include <initializer_list>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "client/io/roads/maxspeed.h"

namespace relocus::io {
namespace {

using Words = std::initializer_list<absl::string_view>;

constexpr Words kAllowed = {"yes",      "designated", "permissive",       "destination",
                            "official", "customers",  "discouraged",      "public",
                            "allowed",  "true",       "optional_sidepath"};
constexpr Words kForbidden = {"no",         "private",  "agricultural", "forestry",  "delivery",
                              "emergency",  "military", "permit",       "residents", "employees",
                              "restricted", "psv",      "bus",          "taxi",      "use_sidepath",
                              "hov",        "false"};
// Barriers that stop everybody, that also stop bicycles, and that also stop cars.
constexpr Words kWalls = {"wall", "fence", "hedge", "retaining_wall"};
constexpr Words kStiles = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"};
constexpr Words kBollards = {"bollard", "block",       "jersey_barrier", "cycle_barrier",
                             "chain",   "bus_trap",    "sump_buster",    "planter",
                             "log",     "debris",      "guard_rail",     "motorcycle_barrier",
                             "rope",    "horse_stile", "wicket_gate"};

bool IsAny(absl::string_view value, Words words) {
  return std::ranges::any_of(
      words, [&](absl::string_view word) { return absl::EqualsIgnoreCase(value, word); });
}

// From the least to the most that is granted.
enum class Access { kUnsaid, kUnclear, kNo, kDismount, kYes };

// Of a list such as "delivery;destination", the most.
Access ParseAccess(absl::string_view text) {
  Access most = Access::kUnsaid;
  if (text.empty()) return most;
  for (absl::string_view word : absl::StrSplit(text, ';', absl::SkipWhitespace())) {
    word = absl::StripAsciiWhitespace(word);
    most = std::max(most, IsAny(word, kAllowed)     ? Access::kYes
                          : IsAny(word, kForbidden) ? Access::kNo
                          : word == "dismount"      ? Access::kDismount
                          : word == "unknown"       ? Access::kUnsaid
                                                    : Access::kUnclear);
  }
  return most;
}

std::optional<std::array<bool, 2>> ParseOneway(absl::string_view text) {
  if (IsAny(text, {"yes", "true", "1"})) return {{true, false}};
  if (IsAny(text, {"-1", "reverse"})) return {{false, true}};
  if (IsAny(text, {"no", "false", "0", "alternating"})) return {{true, true}};
  // It runs one way for hours and then the other, so neither can be counted on.
  if (IsAny(text, {"reversible"})) return {{false, false}};
  return std::nullopt;
}

// Whether a lane or a track lets bicycles go against the cars, which go `forward` or not.
bool HasContraflow(const Tags& tags, bool forward) {
  return std::ranges::any_of(tags.pairs, [&](const auto& tag) {
    const auto& [key, value] = tag;
    if (!absl::StartsWith(key, "cycleway")) return false;
    if (!absl::EndsWith(key, ":oneway")) return absl::StartsWith(value, "opposite");
    return value == "no" || value == (forward ? "-1" : "yes");
  });
}

Words KeysOf(TravelMode mode) {
  static constexpr Words kDrive = {"motorcar", "motor_vehicle", "vehicle", "access"};
  static constexpr Words kWalk = {"foot", "access"};
  static constexpr Words kBike = {"bicycle", "vehicle", "access"};
  return mode == TravelMode::kDrive ? kDrive : mode == TravelMode::kWalk ? kWalk : kBike;
}

}  // namespace

WayRules::WayRules(const RoadOptions& roads, Speeds& speeds)
    : mode_(roads.mode),
      reads_limits_(mode_ == TravelMode::kDrive && roads.measure == Measure::kMinutes),
      speeds_(speeds) {
  for (const absl::string_view key : KeysOf(mode_)) {
    levels_.push_back({std::string(key),
                       {absl::StrCat(key, ":forward"), absl::StrCat(key, ":backward")},
                       key == "access" ? "oneway" : absl::StrCat("oneway:", key)});
  }
}

void WayRules::Doubt(absl::string_view key, absl::string_view value) {
  std::string tag = absl::StrCat(key, "=", value);
  if (std::ranges::count(own_doubts_, tag) > 0) return;
  own_doubts_.push_back(tag);
  doubts_.Add(std::move(tag));
}

std::array<bool, 2> WayRules::Directions(const Tags& tags) {
  const bool implied =
      IsAny(tags["junction"], {"roundabout", "circular"}) || tags["highway"] == "motorway";
  std::array<bool, 2> open = {true, !implied || mode_ == TravelMode::kWalk};
  for (const Level& level : levels_) {
    const bool own = &level == &levels_.front();
    if (mode_ == TravelMode::kWalk && !own) break;
    const absl::string_view value = tags[level.oneway];
    if (value.empty()) continue;
    if (const auto said = ParseOneway(value)) {
      if (own) return *said;
      open = *said;
      break;
    }
    Doubt(level.oneway, value);
  }
  if (mode_ == TravelMode::kBike && open[0] != open[1] && HasContraflow(tags, open[0]))
    return {true, true};
  return open;
}

double WayRules::SpeedOf(const Tags& tags, const RoadClass& road, int direction,
                         bool with_the_flow) {
  const bool motors_only =
      mode_ != TravelMode::kDrive &&
      (tags["motorroad"] == "yes" || (!road.open && absl::StartsWith(tags["highway"], "motorway")));
  const bool open = road.open && !motors_only;
  for (const Level& level : levels_) {
    // "access=yes" lets no car onto a footway, and "vehicle=yes" no bicycle onto a motorway.
    const bool opens = motors_only ? &level == &levels_.front() : &level != &levels_.back();
    for (const std::string* key : {&level.directed[direction], &level.access}) {
      const Access access = ParseAccess(tags[*key]);
      if (access == Access::kUnclear) Doubt(*key, tags[*key]);
      if (access <= Access::kUnclear) continue;
      if (access == Access::kNo || (!open && !opens)) return 0;
      if (!with_the_flow && !(opens && key != &level.access)) return 0;
      if (access == Access::kYes) return road.speed;
      return mode_ == TravelMode::kDrive ? 0 : std::min(road.speed, kWalkingSpeed);
    }
  }
  const bool reserved = mode_ == TravelMode::kDrive && tags["service"] == "emergency_access";
  return open && with_the_flow && !reserved ? road.speed : 0;
}

std::array<double, 2> WayRules::Limits(const Tags& tags) {
  const auto read = [&](absl::string_view key, double otherwise) {
    const absl::string_view value = tags[key];
    if (value.empty()) return otherwise;
    const std::optional<double> limit = ParseMaxspeed(value);
    if (!limit) Doubt(key, value);
    return limit.value_or(otherwise);
  };
  const double both = read("maxspeed", HUGE_VAL);
  return {read("maxspeed:forward", both), read("maxspeed:backward", both)};
}

Passage WayRules::OfWay(const Tags& tags) {
  const absl::string_view name = tags["highway"];
  if (name.empty()) return {};
  const RoadClass* const road = speeds_.Find(name);
  if (road == nullptr) unknown_classes_.Add(std::string(name));
  // The way is then the outline of a square, along which one can at least walk.
  const bool area = tags["area"] == "yes" && mode_ != TravelMode::kWalk;
  if (road == nullptr || road->speed == 0 || area) return {};
  own_doubts_.clear();
  Passage passage;
  const std::array<bool, 2> directions = Directions(tags);
  for (const int d : {0, 1}) passage.speeds[d] = SpeedOf(tags, *road, d, directions[d]);
  if (reads_limits_ && passage.open()) {
    const std::array<double, 2> limits = Limits(tags);
    for (const int d : {0, 1}) {
      if (passage.speeds[d] == 0) continue;
      passage.speeds[d] = road->Under(limits[d]);
      passage.has_limit |= std::isfinite(limits[d]);
    }
  }
  passage.tunnel = !IsAny(tags["tunnel"], {"", "no", "building_passage"});
  return passage;
}

bool WayRules::Blocks(const Tags& tags) const {
  const absl::string_view barrier = tags["barrier"];
  if (barrier.empty() || barrier == "no") return false;
  const bool solid = IsAny(barrier, kWalls) ||
                     (mode_ != TravelMode::kWalk && IsAny(barrier, kStiles)) ||
                     (mode_ == TravelMode::kDrive && IsAny(barrier, kBollards));
  for (const Level& level : levels_) {
    const Access access = ParseAccess(tags[level.access]);
    if (access == Access::kNo) return true;
    if (access > Access::kNo) return solid && &level == &levels_.back();
  }
  return solid;
}

void WayRules::Note(const std::string& file_name, Notes& notes) const {
  if (unknown_classes_.total() > 0)
    notes.facts.push_back(
        absl::StrCat(file_name, ": left out ", Count(unknown_classes_.total(), "way"),
                     " of a class that has no speed: ", unknown_classes_.List(), "."));
  if (doubts_.total() > 0)
    notes.facts.push_back(absl::StrCat(file_name, ": passed over ", Count(doubts_.total(), "tag"),
                                       " that could not be understood: ", doubts_.List(), "."));
}

}  // namespace relocus::io
