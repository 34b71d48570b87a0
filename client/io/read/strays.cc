#include "client/io/read/strays.h"

#include <algorithm>
#include <map>

#include "client/io/geometry/quantile.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

constexpr double kLeastKilometres = 100;

// Where most rows are.
class Region {
 public:
  explicit Region(const Places& places)
      : surface_(places.surface), middle_(Middle(places.positions)) {
    std::vector<double> distances(places.size());
    std::ranges::transform(places.positions, distances.begin(),
                           [&](const Position& at) { return Distance(at); });
    const double least = surface_.earth() ? kLeastKilometres : 0;
    reach_ = std::max(6 * Quantile(distances, 0.9), least);
    core_ = std::max(6 * Quantile(std::move(distances), 0.5), least);
  }

  const Position& middle() const { return middle_; }
  double Distance(const Position& at) const { return surface_.Project(at, middle_).Length(); }

  // Null for a position that is no stray. Slips may be so common that they widen the reach.
  const char* Slip(const Position& at) const {
    const double distance = Distance(at);
    if (surface_.earth() && distance > core_) {
      const auto fits = [&](double north, double east) {
        return Distance({north, east}) < std::min(core_, distance / 10);
      };
      if (at.north == 0 && at.east == 0) return "at 0,0";
      if (fits(-at.north, at.east) || fits(at.north, -at.east) || fits(-at.north, -at.east))
        return "that would fit with a flipped sign";
      if (fits(at.east, at.north)) return "that would fit with swapped columns";
    }
    return reach_ > 0 && distance > reach_ ? "far from the rest" : nullptr;
  }

  bool Holds(const Position& at) const { return reach_ == 0 || Distance(at) <= reach_; }

 private:
  const Surface& surface_;
  const Position middle_;
  double reach_ = 0;
  double core_ = 0;
};

void WarnIfElsewhere(const Places& places, const Places& main, Notes& notes) {
  const Region region(main);
  if (!places.surface.earth() ||
      std::ranges::any_of(places.positions, [&](const Position& at) { return region.Holds(at); }))
    return;
  notes.warnings.push_back(absl::StrCat(
      places.table.file_name(), ": lies ",
      Figure(std::round(places.surface.Distance(Middle(places.positions), region.middle()))),
      " km from ", main.table.file_name(), "; check for swapped columns or a flipped sign"));
}

}  // namespace

void HandleStrays(Places& places, const PlaceRules& rules, Notes& notes) {
  if (rules.like != nullptr) WarnIfElsewhere(places, *rules.like, notes);
  const Region region(places);
  std::map<absl::string_view, std::vector<int>> lines;
  int kept = 0;
  for (int i = 0; i < places.size(); ++i) {
    const char* const slip = region.Slip(places.positions[i]);
    if (slip != nullptr) lines[slip].push_back(places.line(i));
    if (slip != nullptr && rules.drop_strays) continue;
    places.rows[kept] = places.rows[i];
    std::swap(places.positions[kept++], places.positions[i]);
  }
  places.rows.resize(kept);
  places.positions.resize(kept);
  for (const auto& [slip, list] : lines) {
    notes.warnings.push_back(absl::StrCat(
        places.table.file_name(), rules.drop_strays ? ": left out " : ": kept ",
        Count(list.size(), "stray row"), " ", slip, ": ", places.table.row_names().List(list),
        rules.drop_strays || rules.like != nullptr
            ? ""
            : "; strays can draw a facility, and --drop-strays leaves them out"));
  }
}

}  // namespace relocus::io
