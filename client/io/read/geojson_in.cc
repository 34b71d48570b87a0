#include "client/io/read/geojson_in.h"

#include <nlohmann/json.hpp>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

using Json = nlohmann::json;

constexpr int kMostDepth = 64;
constexpr double kMostCells = 100'000'000;

const Json& Member(const Json& object, const char* key) {
  static const Json kNull;
  const auto found = object.find(key);
  return found == object.end() ? kNull : *found;
}

std::string Text(const Json& value) {
  return value.is_string() ? value.get<std::string>() : value.is_null() ? "" : value.dump();
}

// Takes the features one by one, so that the file is never a tree as a whole.
class Collector {
 public:
  explicit Collector(const std::string& file_name) : file_name_(file_name) {}

  void Add(const Json& feature) {
    ++count_;
    const Json& geometry = feature.contains("coordinates") ? feature : Member(feature, "geometry");
    const std::string type = Text(Member(geometry, "type"));
    const Json& coordinates = Member(geometry, "coordinates");
    if (!geometry.is_null() && type != "Point" && type != "MultiPoint")
      Refuse(absl::StrCat("is a ", Quoted(type), ", but only points are read"));
    if (coordinates.empty()) return AddRow(feature, "", "");
    for (const Json& point : type == "Point" ? Json::array({coordinates}) : coordinates) {
      if (!point.is_array() || point.size() < 2 || !point[0].is_number() || !point[1].is_number())
        Refuse("needs two numbers as its coordinates");
      AddRow(feature, point[0].dump(), point[1].dump());
    }
  }

  Table Finish(bool degrees) && {
    if (lines_.empty()) throw BadInput(file_name_, ": has no features");
    if (!degrees) std::tie(names_[0], names_[1]) = std::pair("x", "y");
    std::vector<std::string> cells(lines_.size() * names_.size());
    for (auto& [row, column, text] : entries_)
      cells[row * names_.size() + column] = std::move(text);
    Table table(file_name_, names_, cells, lines_);
    // The geometry wins over properties that repeat it.
    table.Prefer(2);
    return table;
  }

 private:
  [[noreturn]] void Refuse(absl::string_view complaint) const {
    throw BadInput(file_name_, ", feature ", count_, ": ", complaint);
  }

  void AddRow(const Json& feature, const std::string& east, const std::string& north) {
    const auto add = [&](const std::string& name, const Json& value) {
      const auto [found, added] = columns_.try_emplace(name, names_.size());
      if (added) names_.push_back(name);
      entries_.emplace_back(lines_.size(), found->second, Text(value));
    };
    entries_.emplace_back(lines_.size(), 0, east);
    entries_.emplace_back(lines_.size(), 1, north);
    if (feature.contains("id")) add("id", feature["id"]);
    if (const Json& properties = Member(feature, "properties"); properties.is_object()) {
      for (const auto& property : properties.items()) add(property.key(), property.value());
    }
    lines_.push_back(count_);
    if (1.0 * lines_.size() * names_.size() > kMostCells) Refuse("the table is too large");
  }

  const std::string& file_name_;
  int count_ = 0;
  std::vector<std::string> names_ = {"longitude", "latitude"};
  absl::flat_hash_map<std::string, int> columns_;
  std::vector<std::tuple<size_t, int, std::string>> entries_;
  std::vector<int> lines_;
};

}  // namespace

Table ReadGeoJson(const std::string& text, const std::string& file_name, Notes& notes) {
  Collector collector(file_name);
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
    rest = Json::parse(text, visit);
  } catch (const Json::exception& error) {
    const absl::string_view what = error.what();
    throw BadInput(file_name, ": is not JSON: ", Printable(what.substr(what.find(' ') + 1, 200)));
  }
  if (!rest.contains("type"))
    throw BadInput(file_name, ": is JSON, but not GeoJSON; `relocus solve` takes a request");
  if (!Member(rest, "features").empty())
    throw BadInput(file_name, ": features: holds something other than features");
  if (rest["type"] != "FeatureCollection") collector.Add(rest);
  const std::string system = Text(Member(rest, "crs"));
  notes.facts.push_back(file_name + ": is GeoJSON, so its features count as lines.");
  return std::move(collector).Finish(system.empty() || absl::StrContains(system, "CRS84") ||
                                     absl::StrContains(system, "4326") ||
                                     absl::StrContains(system, "4269"));
}

}  // namespace relocus::io
