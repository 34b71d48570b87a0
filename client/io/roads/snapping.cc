#include "client/io/roads/snapping.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

#include "client/io/geometry/quantile.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

std::string Far(double kilometres) {
  return kilometres < 1 ? Figure(std::round(kilometres * 1000)) + " m"
                        : Figure(std::round(kilometres * 10) / 10) + " km";
}

std::string Degrees(const Position& at) {
  return absl::StrCat(std::round(at.north * 100) / 100, ", ", std::round(at.east * 100) / 100);
}

// `line 4 "Mill Rd" (1.2 km), line 9 (640 m) and 17 more`.
std::string List(const Places& places, const std::vector<int>& chosen,
                 const std::vector<double>& snaps) {
  return ListFirst(chosen.size(), [&](size_t c) {
    const int i = chosen[c];
    return absl::StrCat(places.RowName(i), places.has_own_id(i) ? " " + Quoted(places.id(i)) : "",
                        " (", Far(snaps[i]), ")");
  });
}

bool Holds(const Streets::Box& box, const Position& at) {
  const double width = box.north_east.east - box.south_west.east;
  return at.north >= box.south_west.north && at.north <= box.north_east.north &&
         std::fmod(at.east - box.south_west.east + 720, 360) <= (width < 0 ? width + 360 : width);
}

[[noreturn]] void RefuseAll(const Roads& roads, const Places& places,
                            const std::vector<double>& snaps) {
  const int nearest = std::ranges::min_element(snaps) - snaps.begin();
  const Spot foot = roads.Join(places.positions[nearest]).foot;
  throw BadInput(places.table.file_name(), ": no row is within ", Far(roads.options().max_snap),
                 " of a street of ", roads.streets().file_name, ". The nearest is ",
                 List(places, {nearest}, snaps), ", at latitude and longitude ",
                 Degrees(places.positions[nearest]), ", and its street is at ",
                 Degrees({foot.north, foot.east}),
                 "; check that the streets are of the same place and that no columns are swapped, "
                 "or raise --max-snap");
}

void NoteSnaps(const Roads& roads, const Places& places, const std::vector<int>& kept,
               const std::vector<double>& snaps, Notes& notes) {
  const Streets& streets = roads.streets();
  std::vector<double> own;
  std::vector<int> outside;
  own.reserve(kept.size());
  for (const int i : kept) {
    own.push_back(snaps[i]);
    if (streets.bounds && !Holds(*streets.bounds, places.positions[i])) outside.push_back(i);
  }
  const int worst = kept[std::ranges::max_element(own) - own.begin()];
  notes.facts.push_back(
      absl::StrCat(places.table.file_name(), ": the way to the nearest street is ",
                   Far(Quantile(own, 0.5)), " at the median and ", Far(snaps[worst]), " at worst (",
                   places.RowName(worst), "), and counts ",
                   roads.options().measure == Measure::kMinutes
                       ? absl::StrCat("at ", Figure(streets.off_street_speed), " km/h.")
                       : "in full."));
  if (outside.empty()) return;
  notes.warnings.push_back(absl::StrCat(
      places.table.file_name(), ": kept ", Count(outside.size(), "row"), " outside the area of ",
      streets.file_name, ", which may lack nearer streets: ", List(places, outside, snaps)));
}

std::string OffStreetsCsv(const Places& places, const std::vector<int>& far,
                          const std::vector<double>& snaps) {
  CsvSheet sheet;
  sheet.Columns({{"line", Sheet::kWhole}, {"id", Sheet::kRow}});
  places.surface.AddColumns(sheet);
  sheet.Columns({{"demand"}, {"snap"}});
  for (const int i : far) {
    sheet.Number(places.line(i)).Text(places.id(i));
    places.surface.AddCells(places.positions[i], sheet);
    sheet.Number(places.weights[i]).Length(snaps[i], places.surface.earth());
  }
  return std::move(sheet).Csv();
}

}  // namespace

std::string KeepNearStreets(const Roads& roads, bool needed, Places& places, Notes& notes) {
  if (roads.by_name()) return "";
  const std::string& file = places.table.file_name();
  std::vector<double> snaps(places.size());
  std::vector<int> kept;
  std::vector<int> far;
  for (int i = 0; i < places.size(); ++i) {
    snaps[i] = roads.Join(places.positions[i]).snap;
    (snaps[i] <= roads.options().max_snap ? kept : far).push_back(i);
  }
  if (kept.empty()) RefuseAll(roads, places, snaps);
  const std::string beyond =
      absl::StrCat(" over ", Far(roads.options().max_snap), " from the connected streets of ",
                   roads.streets().file_name, ": ", List(places, far, snaps));
  if (needed && !far.empty())
    throw BadInput(file, ": has ", Count(far.size(), "row"), beyond,
                   "; use a wider extract, or raise --max-snap");
  NoteSnaps(roads, places, kept, snaps, notes);
  std::string csv = OffStreetsCsv(places, far, snaps);
  if (far.empty()) return csv;
  double lost = 0;
  for (const int i : far) lost += places.weights[i];
  const double all = std::accumulate(places.weights.begin(), places.weights.end(), 0.0);
  notes.warnings.push_back(absl::StrCat(
      file, ": left out ", Count(far.size(), "row"), beyond, "; no figure counts them",
      all > 0 ? absl::StrCat(" (", Percent(lost / all), all == places.size() ? ")" : " by weight)")
              : "",
      ", and --max-snap sets the limit"));
  for (size_t k = 0; k < kept.size(); ++k) {
    places.rows[k] = places.rows[kept[k]];
    std::swap(places.positions[k], places.positions[kept[k]]);
    places.weights[k] = places.weights[kept[k]];
  }
  places.rows.resize(kept.size());
  places.positions.resize(kept.size());
  places.weights.resize(kept.size());
  return csv;
}

std::string MeetStreets(Roads& roads, Places& places, Notes& notes) {
  if (roads.by_name()) return "";
  if (!places.surface.earth())
    throw BadInput("--roads: needs latitudes and longitudes, but ", places.table.file_name(),
                   " has other coordinates; --crs converts x and y");
  roads.Connect(places.positions, notes);
  return KeepNearStreets(roads, /*needed=*/false, places, notes);
}

}  // namespace relocus::io
