#include "client/io/roads/streets_in.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "absl/strings/match.h"
#include "client/io/read/containers.h"
#include "client/io/roads/edges_in.h"
#include "client/io/roads/osm_in.h"
#include "client/io/table/files.h"
#include "client/io/table/summary_rows.h"

namespace relocus::io {
namespace {

constexpr size_t kHead = 4096;

constexpr absl::string_view kLayer =
    "is a GIS or JSON file, whose lines cannot be read; save them as CSV, for instance with "
    "ogr2ogr edges.csv FILE -lco GEOMETRY=AS_WKT";

// By how they begin.
constexpr auto kOtherFormats = std::to_array<std::pair<absl::string_view, absl::string_view>>(
    {{"\xFF\xE0\x04o5m", "is an o5m file; convert it with osmium cat FILE -o map.osm.pbf"},
     {"\xFF\xE0\x04o5c", kChanges},
     {"BZh", "is packed with bzip2; unpack it, or use gzip or .osm.pbf"},
     {{"\0\0\x27\x0A", 4}, kLayer},
     {"SQLite format 3", kLayer}});

// By its first member, whose name follows a header of 30 bytes.
void CheckZip(const std::string& name, absl::string_view head) {
  if (!absl::StartsWith(head, "PK\x03\x04") || head.size() < 30) return;
  const std::filesystem::path member =
      std::string(head.substr(30, static_cast<unsigned char>(head[26])));
  const Heading extension(member.extension().string());
  if (extension.Matches("osm|pbf")) throw BadInput(name, ": is a map in a zip file; unpack it");
  if (extension.Matches("shp|shx|dbf|prj|cpg|gpkg|geojson")) throw BadInput(name, ": ", kLayer);
}

// Unlike ReadTable, this leaves a column of WKT as it is.
Table OpenEdges(const std::string& path, const FileOptions& files, Notes& notes) {
  Content content = OpenFile(path, "", notes);
  Table table = content.table ? std::move(*content.table)
                              : Table(std::move(content.text), content.name, notes);
  table.set_decimal_mark(files.decimal_mark);
  DropSummaryRows(table, notes);
  return table;
}

// It is opened once to tell its format, and once or twice to read it.
void RequireFile(const std::string& path) {
  std::error_code ignored;
  if (path == "-" || std::filesystem::is_other(path, ignored))
    throw BadInput(FileName(path), ": streets cannot come from a pipe; save them to a file");
}

// Null for what may be a table.
OsmFormat FormatOf(const std::string& path) {
  std::error_code ignored;
  // As in "book.xlsx#Edges".
  if (absl::StrContains(path, '#') && !std::filesystem::exists(path, ignored)) return nullptr;
  std::string head;
  ByteStream(path).Read(kHead, head);
  if (head.empty()) throw BadInput(FileName(path), ": is empty");
  if (head.starts_with(std::string(2, '\0')) && absl::StrContains(head.substr(0, 32), "OSM"))
    return VisitPbf;
  for (const auto& [start, advice] : kOtherFormats) {
    if (absl::StartsWith(head, start)) throw BadInput(FileName(path), ": ", advice);
  }
  CheckZip(FileName(path), head);
  // Without the zeros of UTF-16, and without a byte order mark.
  std::erase(head, '\0');
  head.erase(0, head.find_first_not_of("\xEF\xBB\xBF\xFF\xFE \t\r\n"));
  for (const absl::string_view start : {"<?xml", "<osm", "<!", "<html", "<graphml"}) {
    if (absl::StartsWithIgnoreCase(head, start)) return VisitXml;
  }
  if (head.starts_with('{'))
    throw BadInput(FileName(path), ": ",
                   absl::StrContains(head, "\"elements\"")
                       ? "is Overpass's JSON; ask it for XML, with [out:xml]"
                       : kLayer);
  return nullptr;
}

}  // namespace

Streets ReadStreets(const RoadOptions& roads, const FileOptions& files, Notes& notes) {
  RequireFile(roads.file);
  const OsmFormat format = FormatOf(roads.file);
  Speeds speeds(roads, files, notes);
  Streets streets = format != nullptr ? ReadOsm(format, roads, speeds, notes)
                                      : ReadEdges(OpenEdges(roads.file, files, notes), roads, files,
                                                  speeds, notes);
  streets.off_street_speed = speeds.off_street();
  speeds.Note(notes);
  return streets;
}

}  // namespace relocus::io
