#include "client/report/backdrop_sheet.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "client/io/table/text.h"

namespace relocus::report {
namespace {

using absl::StrAppend;
using absl::StrCat;
using io::Polyline;
using io::Rectangle;
using io::Vertex;

constexpr size_t kMostLabels = 3000;
constexpr size_t kLongestLabel = 80;  // In bytes.
// Shorter lines than so many units are left out once the sheet is too large.
constexpr double kLeastSize = 4;

const char* Comma(const std::string& json) { return json.back() == '[' ? "" : ","; }

std::string Shortened(const std::string& text) {
  if (text.size() <= kLongestLabel) return text;
  size_t end = kLongestLabel;
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;
  return text.substr(0, end) + "…";
}

std::string LabelsJson(const std::vector<Sheet::Label>& labels, const Frame& frame, size_t budget) {
  std::vector<const Sheet::Label*> order;
  for (const Sheet::Label& label : labels) {
    if (frame.wide.Holds(label.from) || frame.wide.Holds(label.to)) order.push_back(&label);
  }
  std::ranges::stable_sort(order, std::greater<>(), [&](const Sheet::Label* label) {
    return std::pair(frame.near.Holds(label->from) || frame.near.Holds(label->to), label->merit);
  });
  std::string json = "[";
  for (size_t i = 0; i < std::min(order.size(), kMostLabels) && json.size() < budget; ++i) {
    const auto& [text, kind, from, to, slack, merit] = *order[i];
    StrAppend(&json, Comma(json), "[", io::JsonText(Shortened(text)), ",\"", kind, "\",", from[0],
              ",", from[1], ",", to[0], ",", to[1], ",", slack, "]");
  }
  return json + "]";
}

// One attempt to write the lines of a sheet.
class Encoder {
 public:
  Encoder(const Rectangle& box, double unit, double coarse)
      : box_(box), unit_(unit * coarse), coarse_(coarse) {}

  // Nothing if it takes more than the budget.
  std::optional<std::string> Encode(const Sheet& sheet, size_t budget) && {
    json_ = StrCat("\"unit\":", io::Exact(unit_), ",\"areas\":[");
    for (const std::vector<Polyline>& area : sheet.areas) {
      AddArea(area);
      if (json_.size() > budget) return std::nullopt;
    }
    json_ += "],\"layers\":[";
    std::string omitted = "[";
    for (const Sheet::Layer& layer : sheet.layers) {
      if (layer.lines.empty()) continue;
      if (coarse_ > layer.most_coarse) {
        StrAppend(&omitted, Comma(omitted), "\"", layer.kind, "\"");
        continue;
      }
      StrAppend(&json_, Comma(json_), "{\"kind\":\"", layer.kind, "\",\"lines\":[");
      for (const Polyline& line : layer.lines) {
        if (line.size() == 1 && box_.Holds(line[0]) && points_.insert(Rounded(line[0])).second)
          Add(line, 1);
        for (const Polyline& part : io::ClippedLine(line, box_)) Add(part, 2);
        if (json_.size() > budget) return std::nullopt;
      }
      json_ += "]}";
    }
    return StrCat(json_, "],\"omitted\":", omitted, "]");
  }

 private:
  using Cell = std::array<int64_t, 2>;

  Cell Rounded(Vertex at) const {
    return {std::llround(at[0] / unit_), std::llround(at[1] / unit_)};
  }

  void AddArea(const std::vector<Polyline>& rings) {
    const size_t before = json_.size();
    StrAppend(&json_, Comma(json_), "[");
    for (const Polyline& ring : rings) Add(io::ClippedRing(ring, box_), 4);
    json_.back() == '[' ? json_.resize(before) : json_.push_back(']');
  }

  // Unless fewer than `least` vertices are left of it.
  void Add(const Polyline& line, size_t least) {
    if (coarse_ > 1 && line.size() > 1 && Rectangle::Around(line).size() < kLeastSize * unit_)
      return;
    std::vector<Cell> cells;
    for (const Vertex& at : io::Simplified(line, unit_)) {
      if (cells.empty() || cells.back() != Rounded(at)) cells.push_back(Rounded(at));
    }
    if (cells.size() < least) return;
    StrAppend(&json_, Comma(json_), "[");
    for (const Cell& cell : cells) {
      StrAppend(&json_, Comma(json_), cell[0] - last_[0], ",", cell[1] - last_[1]);
      last_ = cell;
    }
    json_ += "]";
  }

  const Rectangle box_;
  const double unit_;
  const double coarse_;
  std::string json_;
  Cell last_{};
  absl::flat_hash_set<Cell> points_;
};

}  // namespace

void Sheet::AddLabels(const std::string& text, const Polyline& line, const Frame& frame,
                      double weight) {
  for (const Polyline& part : io::ClippedLine(line, frame.wide)) {
    // For the whole map, and for a closer look.
    for (const double slack : {frame.near.size() / 400, frame.near.size() / 4000}) {
      const Polyline corners = io::Simplified(part, slack);
      for (size_t i = 1; i < corners.size(); ++i) {
        const Vertex from = corners[i - 1];
        const double length = std::hypot(corners[i][0] - from[0], corners[i][1] - from[1]);
        if (length > 12 * slack)
          labels.push_back({text, "line", from, corners[i], slack, weight * length});
      }
    }
  }
}

bool Sheet::Touches(const Rectangle& box) const {
  return std::ranges::any_of(layers, [&](const Layer& layer) {
    return std::ranges::any_of(layer.lines, [&](const Polyline& line) {
      return box.Holds(line[0]) || !io::ClippedLine(line, box).empty();
    });
  });
}

std::string Sheet::Json(const Frame& frame, size_t budget) const {
  const std::string names = LabelsJson(labels, frame, budget / 4);
  const size_t rest = budget - std::min(names.size(), budget / 2);
  std::optional<std::string> lines = Encoder(frame.wide, frame.unit, 1).Encode(*this, rest);
  const bool reduced = !lines;
  // Nothing is left of a sheet whose unit is the whole map, so this ends.
  for (double coarse = 1; !lines; coarse *= 2)
    lines = Encoder(frame.near, frame.unit, coarse).Encode(*this, std::max<size_t>(rest, 1000));
  return StrCat("{\"name\":", io::JsonText(name), ",\"reduced\":", reduced ? "true" : "false", ",",
                *lines, ",\"labels\":", names, "}");
}

}  // namespace relocus::report
