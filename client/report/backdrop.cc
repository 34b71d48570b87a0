#include "client/report/backdrop.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <utility>

#include "absl/strings/str_join.h"
#include "client/io/geometry/quantile.h"
#include "client/io/read/containers.h"
#include "client/io/read/georeference.h"
#include "client/io/roads/roads.h"
#include "client/io/roads/shores.h"
#include "client/io/table/text.h"
#include "client/report/backdrop_sheet.h"

namespace relocus::report {
namespace {

using io::Polyline;
using io::Rectangle;
using io::Vertex;

constexpr size_t kBudget = 2'500'000;  // Bytes of JSON.
constexpr double kUnitsAcross = 40'000;
constexpr size_t kDryPoints = 400;

// Layout::Mapped for lines, which must not break where that wraps round the earth.
class Projection {
 public:
  Projection(const io::Legend& legend, const Layout& layout)
      : earth_(legend.surface.earth()), middle_(layout.middle()) {
    if (!earth_) return;
    const io::Position step = layout.Mapped({middle_.north + 1, middle_.east + 1});
    scale_ = {step.east, step.north};
  }

  Polyline operator()(Polyline line) const {
    double middle = middle_.east;
    if (earth_ && !line.empty()) {
      Unwrap(line);
      const Rectangle box = Rectangle::Around(line);
      middle += 360 * std::round(((box.low[0] + box.high[0]) / 2 - middle) / 360);
    }
    for (Vertex& at : line)
      at = {(at[0] - middle) * scale_[0], (at[1] - middle_.north) * scale_[1]};
    return line;
  }

  Polyline operator()(const std::vector<io::Spot>& spots) const {
    Polyline line(spots.size());
    for (size_t i = 0; i < line.size(); ++i) line[i] = {spots[i].east, spots[i].north};
    return (*this)(std::move(line));
  }

  std::string Json() const {
    if (!earth_) return "null";
    return absl::StrCat(
        "{\"longitude\":", io::Exact(middle_.east), ",\"latitude\":", io::Exact(middle_.north),
        ",\"east\":", io::Exact(scale_[0]), ",\"north\":", io::Exact(scale_[1]), "}");
  }

 private:
  // Each step takes the short way, but for one from edge to edge of a map of the world.
  static void Unwrap(Polyline& line) {
    double turns = 0;
    double last = line[0][0];
    for (Vertex& at : line) {
      const double step = at[0] - std::exchange(last, at[0]);
      if (std::abs(step) > 180 && std::abs(step) < 359.999999) turns -= std::round(step / 360);
      at[0] += 360 * turns;
    }
  }

  bool earth_;
  io::Position middle_;
  Vertex scale_ = {1, 1};
};

Frame FrameOf(const Layout& layout, bool earth) {
  Rectangle most;
  Rectangle all;
  for (const int a : {0, 1}) {
    std::vector<double> values;
    for (const Dot& dot : layout.dots()) {
      if (std::isfinite(dot.x + dot.y)) values.push_back(a == 0 ? dot.x : dot.y);
    }
    if (values.empty()) values = {0};
    all.low[a] = std::ranges::min(values);
    all.high[a] = std::ranges::max(values);
    most.low[a] = io::Quantile(values, 0.005);
    most.high[a] = values.size() < 200 ? all.high[a] : io::Quantile(std::move(values), 0.995);
  }
  // The page shows about ten units around a plan that is one point.
  const double size = most.size() > 0 ? std::max(most.size(), earth ? 1.0 : 1e-100) : 10;
  Frame frame = {most.Grown(size / 4), all.Grown(1.5 * size), size / kUnitsAcross};
  // Strays must not take the coordinates beyond what an integer holds.
  const Rectangle limit = most.Grown(1e4 * size);
  for (const int a : {0, 1}) {
    frame.wide.low[a] = std::max(frame.wide.low[a], limit.low[a]);
    frame.wide.high[a] = std::min(frame.wide.high[a], limit.high[a]);
  }
  return frame;
}

Sheet StreetSheet(const io::Streets& streets, const Projection& project, const Frame& frame) {
  std::map<std::pair<io::Prominence, uint32_t>, std::vector<Polyline>> ways;
  std::vector<io::Spot> run;
  for (size_t s = 0; s < streets.segments.size(); ++s) {
    const io::Segment& segment = streets.segments[s];
    if (run.empty()) run.push_back(streets.spots[segment.from]);
    run.push_back(streets.spots[segment.to]);
    if (s + 1 < streets.segments.size()) {
      const io::Segment& next = streets.segments[s + 1];
      if (next.from == segment.to && next.prominence == segment.prominence &&
          next.label == segment.label)
        continue;
    }
    Polyline line = project(std::exchange(run, {}));
    if (frame.wide.Holds(line[0]) || !io::ClippedLine(line, frame.wide).empty())
      ways[{segment.prominence, segment.label}].push_back(std::move(line));
  }
  // By prominence.
  Sheet sheet = {
      .layers = {
          {"highway"}, {"main", {}, 128}, {"through", {}, 32}, {"local", {}, 8}, {"path", {}, 2}}};
  for (const auto& [key, lines] : ways) {
    const int rank = static_cast<int>(key.first);
    for (Polyline& line : io::Merged(lines)) {
      if (key.second > 0) sheet.AddLabels(streets.labels[key.second], line, frame, 3 - rank);
      sheet.layers[rank].lines.push_back(std::move(line));
    }
  }
  std::ranges::reverse(sheet.layers);
  return sheet;
}

Sheet WaterSheet(const io::Streets& streets, const Projection& project) {
  const auto merged = [&](const io::Water::Lines& ways) {
    std::vector<Polyline> lines(ways.size());
    std::ranges::transform(ways, lines.begin(), project);
    return io::Merged(lines);
  };
  const io::Water& water = streets.water;
  Sheet sheet = {
      .layers = {{"stream", merged(water.streams), 2}, {"river", merged(water.rivers)}, {"shore"}}};
  Polyline dry;
  for (size_t i = 0; i < streets.spots.size(); i += 1 + streets.spots.size() / kDryPoints)
    dry.push_back(project(std::vector{streets.spots[i]})[0]);
  const Rectangle extract = Rectangle::Around(
      project(streets.bounds ? std::vector{streets.bounds->south_west, streets.bounds->north_east}
                             : streets.spots));
  // A ring of coast may be an island as well as a sea.
  const auto add = [&](std::vector<Polyline> shores, bool coast) {
    if (shores.empty()) return;
    if (!coast && std::ranges::all_of(shores, io::IsRing))
      return sheet.areas.push_back(std::move(shores));
    if (auto rings = io::WaterWithin(shores, extract, dry))
      return sheet.areas.push_back(std::move(*rings));
    std::ranges::move(shores, std::back_inserter(sheet.layers.back().lines));
  };
  add(merged(water.coast), /*coast=*/true);
  for (const io::Water::Lines& area : water.areas) add(merged(area), /*coast=*/false);
  return sheet;
}

// Where the map shows the polygon at first, if it does.
std::optional<std::array<Vertex, 2>> RoomForName(const std::vector<Polyline>& rings,
                                                 const Frame& frame) {
  for (const Rectangle& box : {frame.near, frame.wide}) {
    std::vector<Polyline> clipped(rings.size());
    for (size_t r = 0; r < rings.size(); ++r) clipped[r] = io::ClippedRing(rings[r], box);
    if (const auto chord = io::InnerChord(clipped)) return chord;
  }
  return std::nullopt;
}

Sheet OutlineSheet(const Backdrop::File& file, const Projection& project, const Frame& frame) {
  Sheet sheet = {.name = std::filesystem::path(file.name).filename(),
                 .layers = {{"outline"}, {"point"}}};
  std::map<int, Sheet::Label> widest;  // By feature: of its polygons.
  for (const io::Outline& outline : file.outlines) {
    std::vector<Polyline> lines(outline.lines.size());
    std::ranges::transform(outline.lines, lines.begin(), project);
    const std::string& name = file.labels[outline.row];
    if (outline.dimension == 2) {
      if (const auto chord = RoomForName(lines, frame)) {
        const auto [from, to] = *chord;
        if (Sheet::Label& label = widest[outline.row]; to[0] - from[0] > label.merit)
          label = {name, "area", from, to, 0, to[0] - from[0]};
      }
    } else if (!name.empty() && !lines.empty()) {
      outline.dimension == 1 ? sheet.AddLabels(name, lines[0], frame, 1)
                             : sheet.labels.push_back({name, "point", lines[0][0], lines[0][0]});
    }
    std::ranges::move(lines,
                      std::back_inserter(sheet.layers[outline.dimension == 0 ? 1 : 0].lines));
  }
  for (auto& [row, label] : widest) {
    if (!label.text.empty()) sheet.labels.push_back(std::move(label));
  }
  return sheet;
}

}  // namespace

Backdrop::Backdrop(const std::vector<std::string>& files, const io::Surface& surface,
                   const io::FileOptions& options, io::Notes& notes) {
  if (!files.empty() && !surface.placed())
    throw io::BadInput("--backdrop: the plan has no positions, so its map is only a sketch");
  for (const std::string& path : files) {
    io::Layer layer = io::OpenOutlines(path, notes);
    io::Georeference(layer, surface, options.crs);
    const io::Table& table = layer.table;
    const std::optional<int> names =
        table.First({"name", "label|title|nom|nome|nombre|naam|navn", "name*", "*name",
                     "~name|~nom|~nome|~nm|*nm"},
                    [&](int column) { return !table.Missing(table.FirstFilled(column), column); });
    File& file = files_.emplace_back();
    file = {table.file_name(), std::move(layer.shapes->outlines()),
            std::vector<std::string>(table.row_count())};
    std::vector<bool> drawn(table.row_count());
    for (const io::Outline& outline : file.outlines) drawn[outline.row] = true;
    for (int row = 0; names && row < table.row_count(); ++row) {
      if (!table.Missing(row, *names)) file.labels[row] = std::string(table.cell(row, *names));
    }
    const int blank = std::count(drawn.begin(), drawn.end(), false);
    notes.facts.push_back(absl::StrCat(
        file.name, ": a backdrop of ", io::Count(table.row_count() - blank, "feature"),
        names ? ", named by " + io::Quoted(table.name(*names)) : ", without names",
        blank > 0 ? absl::StrCat("; left out ", io::Figure(blank), " without a geometry") : "",
        "."));
  }
}

std::string Backdrop::Json(const io::Legend& legend, const Layout& layout, io::Notes& notes) const {
  const Projection project(legend, layout);
  const bool placed = std::ranges::any_of(legend.positions, &io::Position::known);
  const bool streets = placed && legend.surface.earth() && legend.roads && !legend.roads->by_name();
  std::string json = absl::StrCat("{\"earth\":", placed ? project.Json() : "null");
  if (!streets && files_.empty()) return json + ",\"files\":[]}";
  const Frame frame = FrameOf(layout, legend.surface.earth());
  std::vector<std::string> sheets;
  // What one sheet leaves of its share goes to the next.
  size_t share = streets ? 2 * kBudget / 5 : kBudget;
  for (size_t i = 0; i < files_.size(); ++i) {
    const Sheet sheet = OutlineSheet(files_[i], project, frame);
    if (!placed || !sheet.Touches(frame.near))
      notes.warnings.push_back(files_[i].name +
                               ": has no outline on the map; check its reference system, and "
                               "whether x and y are swapped");
    if (!placed) continue;
    sheets.push_back(sheet.Json(frame, share / (files_.size() - i)));
    share -= std::min(share, sheets.back().size());
  }
  absl::StrAppend(&json, ",\"files\":[", absl::StrJoin(sheets, ","), "]");
  if (!streets) return json + "}";
  const io::Streets& all = legend.roads->streets();
  if (all.water.damaged)
    notes.warnings.push_back(all.file_name +
                             ": has damaged relations, so the map may lack some water");
  absl::StrAppend(&json, ",\"water\":", WaterSheet(all, project).Json(frame, kBudget / 5));
  return absl::StrCat(json, ",\"streets\":",
                      StreetSheet(all, project, frame)
                          .Json(frame, kBudget - std::min(json.size(), 3 * kBudget / 5)),
                      "}");
}

}  // namespace relocus::report
