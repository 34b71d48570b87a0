#include "client/io/read/containers.h"

#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <numeric>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/io/gis/archive.h"
#include "client/io/gis/dataset.h"
#include "client/io/gis/workbook.h"
#include "client/io/read/axes.h"
#include "client/io/read/distance_columns.h"
#include "client/io/read/frame_in.h"
#include "client/io/read/geojson_in.h"
#include "client/io/read/geometry_in.h"
#include "client/io/read/network_in.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

namespace fs = std::filesystem;

struct File {
  std::string name;
  std::string extension;
  std::string bytes;
  // The file of the same name with this extension.
  std::function<std::optional<std::string>(const std::string&)> beside;
};

std::string ExtensionOf(const std::string& path) {
  const std::string extension = fs::path(path).extension();
  return extension.empty() ? "" : absl::AsciiStrToLower(extension.substr(1));
}

// The usual extension of a GIS format, by the content; or nothing.
std::string GisKind(const File& file) {
  const absl::string_view bytes = file.bytes;
  if (absl::StartsWith(bytes, absl::string_view("\0\0\x27\x0A", 4))) return "shp";
  if (absl::StartsWith(bytes, "SQLite format 3") && bytes.size() > 70 &&
      bytes.substr(68, 2) == "GP")
    return "gpkg";
  const size_t start = bytes.find_first_not_of("\xEF\xBB\xBF \t\r\n");
  if (start < bytes.size() && bytes[start] == '<' &&
      absl::StrContains(bytes.substr(0, 4096), "<gpx"))
    return "gpx";
  return file.extension == "dbf" && absl::StrContains(bytes.substr(0, 32), '\0') ? "dbf" : "";
}

// How likely a member of an archive is the data, by its name.
int RankOf(const std::string& member) {
  const std::string name = absl::AsciiStrToLower(fs::path(member).filename().string());
  if (name.starts_with(".") || absl::StartsWith(member, "__MACOSX/")) return -1;
  const Heading extension(ExtensionOf(member));
  if (extension.Matches("csv|tsv|geojson|shp|gpkg|gpx|xlsx|ods|tsp")) return 2;
  return extension.Matches("txt|json|dat|dbf") && !Heading(name).Matches("readme*|licen*") ? 1 : 0;
}

class Opener {
 public:
  Opener(std::string part, Detail detail, Notes& notes)
      : part_(std::move(part)), detail_(detail), notes_(notes) {}

  Content Open(File file, bool packed) {
    if (absl::StartsWith(file.bytes, "PK\x03\x04") || absl::StartsWith(file.bytes, "PK\x05\x06"))
      return OpenZip(std::move(file), packed);
    if (const std::string kind = GisKind(file); !kind.empty())
      return OpenLayers(std::move(file), kind);
    if (!part_.empty())
      notes_.warnings.push_back(
          absl::StrCat(file.name, ": has no sheets, so ", Quoted(part_), " is not used"));
    if (absl::StartsWith(file.bytes, kFrameMark)) return OpenFrame(std::move(file));
    return {file.name, DecodeText(std::move(file.bytes), file.name, notes_)};
  }

 private:
  std::optional<int> Named(const std::vector<std::string>& names) const {
    for (const bool exact : {true, false}) {
      for (int i = 0; i < names.size(); ++i) {
        const fs::path path = names[i];
        const auto fits = [&](const std::string& name) {
          return exact ? name == part_ : NameKey(name) == NameKey(part_);
        };
        if (fits(path) || (!exact && (fits(path.filename()) || fits(path.stem())))) return i;
      }
    }
    return std::nullopt;
  }

  // The part that the user named, or else the only one of the highest rank. Its name joins the
  // file's where there was a choice.
  int Choose(const std::vector<std::string>& names, absl::string_view noun, std::string& file_name,
             absl::FunctionRef<int(int)> rank) {
    const auto list = [&](const std::vector<int>& some) {
      return ListFirst(some.size(), [&](size_t i) { return Quoted(names[some[i]]); });
    };
    std::vector<int> best(names.size());
    std::iota(best.begin(), best.end(), 0);
    if (!part_.empty()) {
      std::optional<int> chosen = Named(names);
      if (!chosen)
        throw BadInput(file_name, ": has no ", noun, " ", Quoted(part_), " with data; it has ",
                       list(best));
      best = {*chosen};
      part_.clear();
    } else if (names.size() > 1) {
      std::vector<int> ranks(names.size());
      std::ranges::transform(best, ranks.begin(), rank);
      std::erase_if(best, [&, top = std::ranges::max(ranks)](int i) { return ranks[i] < top; });
    }
    if (best.size() > 1)
      throw BadInput(
          file_name, ": has data in the ", noun, "s ", list(best),
          "; name one with --sheet if it is the main file, or as in ",
          Quoted(absl::StrCat(fs::path(file_name).filename().string(), "#", names[best[0]])));
    if (names.size() > 1) absl::StrAppend(&file_name, "#", Printable(names[best[0]]));
    return best[0];
  }

  Content OpenFrame(File file) {
    auto frame =
        std::make_shared<frames::Frame>(ParseFrame(std::exchange(file.bytes, {}), file.name));
    if (IsMatrix(*frame, file.name)) return {.name = file.name, .matrix = std::move(frame)};
    return {file.name, "", TableOfFrame(*frame, file.name, notes_)};
  }

  Content OpenZip(File file, bool packed) {
    const Archive archive(std::move(file.bytes), file.name);
    if (IsWorkbook(archive)) return OpenWorkbook(file.name, PrepareWorkbook(archive));
    if (packed) throw BadInput(file.name, ": is an archive within an archive; unpack it");
    const std::vector<std::string> members = archive.Members();
    // The name may be that of a sheet within the only member.
    std::string inner = Named(members) ? "" : std::exchange(part_, "");
    const std::string member =
        members[Choose(members, "member", file.name, [&](int i) { return RankOf(members[i]); })];
    part_ = std::move(inner);
    const auto beside = [&](const std::string& extension) -> std::optional<std::string> {
      const std::string wanted = fs::path(member).replace_extension(extension);
      const auto found = std::ranges::find_if(
          members, [&](const std::string& name) { return absl::EqualsIgnoreCase(name, wanted); });
      return found == members.end() ? std::nullopt : std::optional(archive.Read(*found));
    };
    return Open({file.name, ExtensionOf(member), archive.Read(member), beside}, /*packed=*/true);
  }

  Content OpenWorkbook(std::string name, Workbook workbook) {
    std::map<std::string, std::string> files;
    files[workbook.kind] = std::move(workbook.bytes);
    const Dataset book(std::move(files), workbook.kind, name);
    const std::vector<Dataset::Part> sheets = book.Parts();
    const int chosen = Choose(NamesOf(sheets), "sheet", name, [&](int i) {
      try {
        Notes unused;
        const Table table(book.SheetText(sheets[i], workbook.from_1904), name, unused, ',');
        return table.column_count() < 2 ? 0 : NamesPosition(table) || HoldsDistances(table) ? 2 : 1;
      } catch (const BadInput&) {
        return 0;
      }
    });
    return {name, "", Table(book.SheetText(sheets[chosen], workbook.from_1904), name, notes_, ',')};
  }

  Content OpenLayers(File file, const std::string& kind) {
    std::map<std::string, std::string> files;
    if (kind == "dbf" && file.beside("shp"))
      notes_.facts.push_back(file.name +
                             ": has the attributes alone; the shapes are in the .shp file.");
    for (const std::string extension : {"shx", "dbf", "prj", "cpg"}) {
      if (kind != "shp" && (kind != "dbf" || extension != "cpg")) continue;
      if (std::optional<std::string> bytes = file.beside(extension)) {
        files[extension] = std::move(*bytes);
      } else if (extension == "shx" || extension == "dbf") {
        throw BadInput(file.name, ": is a Shapefile, but its .", extension,
                       " file is not beside it");
      }
    }
    // SQLite needs no write-ahead log for a copy that is only read.
    if (kind == "gpkg") file.bytes[18] = file.bytes[19] = 1;
    const bool has_crs = files.contains("prj");
    files[kind] = std::move(file.bytes);
    const Dataset dataset(std::move(files), kind, file.name);
    const std::vector<Dataset::Part> layers = dataset.Parts();
    const int chosen = Choose(NamesOf(layers), "layer", file.name,
                              [&](int i) { return layers[i].has_geometry ? 1 : 0; });
    Layer layer = dataset.ReadLayer(layers[chosen], file.name, detail_, notes_);
    if (has_crs && layer.crs.empty())
      notes_.warnings.push_back(
          file.name + ": its .prj file names no known reference system; --crs can give one");
    if (detail_ == Detail::kOutlines) return {.name = file.name, .layer = std::move(layer)};
    notes_.facts.push_back(file.name + ": its features count as lines.");
    return {file.name, "", WithCoordinates(std::move(layer), notes_)};
  }

  static std::vector<std::string> NamesOf(const std::vector<Dataset::Part>& parts) {
    std::vector<std::string> names(parts.size());
    std::ranges::transform(parts, names.begin(), &Dataset::Part::name);
    return names;
  }

  std::string part_;  // Empty once it has been used.
  Detail detail_;
  Notes& notes_;
};

}  // namespace

Content OpenFile(const std::string& path, const std::string& part, Notes& notes, Detail detail) {
  std::error_code ignored;
  if (const size_t mark = path.find('#', path.rfind('/') + 1);
      mark != std::string::npos && !fs::exists(path, ignored) &&
      fs::exists(path.substr(0, mark), ignored))
    return OpenFile(path.substr(0, mark), path.substr(mark + 1), notes, detail);
  const auto beside = [&](const std::string& extension) -> std::optional<std::string> {
    for (const std::string& spelt : {extension, absl::AsciiStrToUpper(extension)}) {
      const fs::path other = fs::path(path).replace_extension(spelt);
      if (fs::exists(other, ignored)) return ReadBytes(other);
    }
    return std::nullopt;
  };
  if (const size_t size = fs::file_size(path + "-wal", ignored); !ignored && size > 0)
    throw BadInput(FileName(path),
                   ": is open in a program that has yet to write its changes; close it there");
  return Opener(part, detail, notes)
      .Open({FileName(path), ExtensionOf(path), ReadBytes(path), beside}, /*packed=*/false);
}

Layer OpenOutlines(const std::string& path, Notes& notes) {
  Content content = OpenFile(path, "", notes, Detail::kOutlines);
  const size_t start = content.text.find_first_not_of(" \t\r\n");
  if (!content.layer &&
      (start == std::string::npos || !absl::StrContains("{/", content.text[start])))
    throw BadInput(
        content.name,
        ": is not GeoJSON, a Shapefile or a GeoPackage; convert it with ogr2ogr out.geojson FILE");
  Layer layer = content.layer ? std::move(*content.layer)
                              : ReadGeoJson(content.text, content.name, notes, Detail::kOutlines);
  if (!layer.shapes || layer.shapes->outlines().empty())
    throw BadInput(content.name, ": has no feature with a geometry");
  return layer;
}

}  // namespace relocus::io
