#include "client/io/read/geojson_in.h"

#include <nlohmann/json.hpp>

#include "absl/container/flat_hash_map.h"
#include "client/io/gis/reference_system.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using Json = nlohmann::json;

constexpr int kMostDepth = 64;
constexpr double kMostProperties = 100'000'000;

const Json& Member(const Json& object, const char* key) {
  static const Json kNull;
  const auto found = object.find(key);
  return found == object.end() ? kNull : *found;
}

std::string Text(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.is_null() ? "" : value.dump();
}

// RFC 7946 has dropped this member, but GIS programs still write it.
std::string CrsOf(const Json& crs, const std::string& file_name, Notes& notes) {
  if (crs.is_null()) return "";
  const Json& properties = Member(crs, "properties");
  for (const Json* name : {&crs, &Member(properties, "name"), &Member(properties, "code"),
                           &Member(properties, "href")}) {
    if (const auto code = name->is_primitive() ? ParseCrsCode(Text(*name)) : std::nullopt)
      return *code;
  }
  notes.warnings.push_back(file_name +
                           ": its crs has no EPSG code, and is not used; --crs can give one");
  return "";
}

// Takes the features one by one, so that the file is never a tree as a whole.
class Collector {
 public:
  Collector(const std::string& file_name, Detail detail)
      : file_name_(file_name), shapes_(file_name, detail) {}

  void Add(const Json& feature) {
    ++count_;
    const bool bare = feature.contains("coordinates") || feature.contains("geometries");
    AddGeometry(bare ? feature : Member(feature, "geometry"));
    shapes_.EndRow();
    AddRow(feature);
  }

  Layer Finish(std::string crs) && {
    if (count_ == 0) throw BadInput(file_name_, ": has no features");
    Layer layer = {Table(file_name_, names_), std::move(shapes_), std::move(crs)};
    auto entry = entries_.begin();
    for (int line = 1; line <= count_; ++line) {
      std::vector<std::string> cells(names_.size());
      for (; entry != entries_.end() && entry->line == line; ++entry)
        cells[entry->column] = std::move(entry->text);
      layer.table.AddRow(cells, line);
    }
    return layer;
  }

 private:
  struct Entry {
    int line = 0;
    int column = 0;
    std::string text;
  };

  void AddGeometry(const Json& geometry) {
    if (geometry.is_null()) return;
    const std::string type = Text(Member(geometry, "type"));
    const bool several = type.starts_with("Multi");
    const std::string single = type.substr(several ? 5 : 0);
    // GDAL passes over the parts that it cannot read, so it only finds centroids.
    const bool outlines = shapes_.detail() == Detail::kOutlines;
    if (single == "Point" || (outlines && (single == "LineString" || single == "Polygon"))) {
      const Json& coordinates = Member(geometry, "coordinates");
      if (coordinates.empty()) return;
      if (!several) return AddPart(single, coordinates);
      for (const Json& part : coordinates) AddPart(single, part);
    } else if (outlines && type == "GeometryCollection") {
      for (const Json& part : Member(geometry, "geometries")) AddGeometry(part);
    } else if (outlines || !shapes_.AddGeoJson(geometry.dump())) {
      Refuse(absl::StrCat("has a geometry of the type ", Quoted(type), " that cannot be read"));
    }
  }

  void AddPart(const std::string& type, const Json& coordinates) {
    if (type == "Point") return shapes_.AddPoint(VertexOf(coordinates));
    if (type == "LineString") return shapes_.AddOutline(1, {LineOf(coordinates)});
    std::vector<Polyline> rings;
    for (const Json& ring : coordinates) rings.push_back(LineOf(ring));
    shapes_.AddOutline(2, std::move(rings));
  }

  Polyline LineOf(const Json& points) const {
    Polyline line;
    for (const Json& point : points) line.push_back(VertexOf(point));
    return line;
  }

  Vertex VertexOf(const Json& point) const {
    if (!point.is_array() || point.size() < 2 || !point[0].is_number() || !point[1].is_number())
      Refuse(absl::StrCat("needs two numbers as its coordinates, not ", Quoted(point.dump())));
    return {point[0].get<double>(), point[1].get<double>()};
  }

  [[noreturn]] void Refuse(absl::string_view complaint) const {
    throw BadInput(file_name_, ", feature ", count_, ": ", complaint);
  }

  void AddRow(const Json& feature) {
    const auto add = [&](const std::string& name, const Json& value) {
      const auto [found, added] = columns_.try_emplace(name, names_.size());
      if (added) names_.push_back(name);
      entries_.push_back({count_, found->second, Text(value)});
    };
    if (feature.contains("id")) add("id", feature["id"]);
    if (const Json& properties = Member(feature, "properties"); properties.is_object()) {
      for (const auto& property : properties.items()) add(property.key(), property.value());
    }
    if (1.0 * count_ * names_.size() > kMostProperties) Refuse("the table is too large");
  }

  const std::string& file_name_;
  int count_ = 0;
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, int> columns_;
  std::vector<Entry> entries_;
  Shapes shapes_;
};

}  // namespace

Layer ReadGeoJson(const std::string& text, const std::string& file_name, Notes& notes,
                  Detail detail) {
  Collector collector(file_name, detail);
  bool in_features = false;
  const auto visit = [&](int depth, Json::parse_event_t event, const Json& value) {
    if (depth > kMostDepth) throw BadInput(file_name, ": is nested too deeply");
    if (depth == 1 && event == Json::parse_event_t::key) in_features = value == "features";
    if (!in_features || depth != 2 || event != Json::parse_event_t::object_end) return true;
    collector.Add(value);
    return false;
  };
  Json rest;
  try {
    rest = Json::parse(text, visit, /*allow_exceptions=*/true, /*ignore_comments=*/true);
  } catch (const Json::exception& error) {
    const absl::string_view what = error.what();
    throw BadInput(file_name, ": is not JSON: ", Printable(what.substr(what.find(' ') + 1, 200)));
  }
  if (!rest.contains("type"))
    throw BadInput(file_name, ": is JSON, but not GeoJSON",
                   detail == Detail::kCentroids ? "; `relocus solve` takes a request" : "");
  if (rest["type"] == "Topology")
    throw BadInput(file_name, ": is TopoJSON; convert it with ogr2ogr out.geojson FILE");
  if (!Member(rest, "features").empty())
    throw BadInput(file_name, ": features: holds something other than features");
  if (rest["type"] != "FeatureCollection") collector.Add(rest);
  if (detail == Detail::kCentroids)
    notes.facts.push_back(file_name + ": is GeoJSON, so its features count as lines.");
  return std::move(collector).Finish(CrsOf(Member(rest, "crs"), file_name, notes));
}

}  // namespace relocus::io
