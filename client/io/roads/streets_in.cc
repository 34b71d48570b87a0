#include "client/io/roads/streets_in.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "absl/strings/match.h"
#include "client/io/roads/osm_in.h"
#include "client/io/table/files.h"

namespace relocus::io {
namespace {

constexpr size_t kHead = 4096;

// By how they begin.
constexpr auto kOtherFormats = std::to_array<std::pair<absl::string_view, absl::string_view>>(
    {{"\xFF\xE0\x04o5m",
      "is an o5m file, which cannot be read; convert it with osmium cat FILE -o map.osm.pbf"},
     {"\xFF\xE0\x04o5c", "is a change file, not a map; give the extract that it applies to"},
     {"BZh", "is packed with bzip2; unpack it, or use gzip or .osm.pbf"}});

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
  // Without the zeros of UTF-16, and without a byte order mark.
  std::erase(head, '\0');
  head.erase(0, head.find_first_not_of("\xEF\xBB\xBF\xFF\xFE \t\r\n"));
  for (const absl::string_view start : {"<?xml", "<osm", "<!", "<html", "<graphml"}) {
    if (absl::StartsWithIgnoreCase(head, start)) return VisitXml;
  }
  if (head.starts_with('{') && absl::StrContains(head, "\"elements\""))
    throw BadInput(FileName(path), ": is Overpass's JSON; ask it for XML, with [out:xml]");
  return nullptr;
}

}  // namespace

Streets ReadStreets(const RoadOptions& roads, const FileOptions& files, Notes& notes) {
  RequireFile(roads.file);
  const OsmFormat format = FormatOf(roads.file);
  Speeds speeds(roads, files, notes);
  if (format == nullptr) throw BadInput(FileName(roads.file), ": is no OpenStreetMap file");
  Streets streets = ReadOsm(format, roads, speeds, notes);
  streets.off_street_speed = speeds.off_street();
  speeds.Note(notes);
  return streets;
}

}  // namespace relocus::io
