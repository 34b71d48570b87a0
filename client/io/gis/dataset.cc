#include "client/io/gis/dataset.h"

#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "client/io/gis/gdal.h"
#include "client/io/gis/workbook.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

void RequireNoFailure(const Gdal& gdal, const std::string& file_name) {
  if (gdal.CPLGetLastErrorType() >= CE_Failure)
    throw BadInput(file_name, ": is damaged or cut short", LastComplaint(gdal));
}

template <typename Take>
void ForEachFeature(const Gdal& gdal, OGRLayerH layer, const std::string& file_name,
                    const Take& take) {
  gdal.OGR_L_ResetReading(layer);
  while (true) {
    gdal.CPLErrorReset();
    const auto feature = Owned(gdal.OGR_L_GetNextFeature(layer), gdal.OGR_F_Destroy);
    RequireNoFailure(gdal, file_name);
    if (!feature) return;
    take(feature.get());
  }
}

// Empty unless it places things on the earth.
std::string WktOf(const Gdal& gdal, OGRSpatialReferenceH system) {
  if (system == nullptr || (gdal.OSRIsGeographic(system) == 0 && gdal.OSRIsProjected(system) == 0))
    return "";
  // GeoPackage has a stand-in for none.
  if (const char* name = gdal.OSRGetName(system);
      name != nullptr && absl::StartsWith(name, "Undefined"))
    return "";
  char* text = nullptr;
  const std::array<const char*, 2> options = {"FORMAT=WKT2", nullptr};
  gdal.OSRExportToWktEx(system, &text, options.data());
  const auto owner = Owned(text, gdal.VSIFree);
  return text == nullptr ? "" : text;
}

}  // namespace

Dataset::Dataset(std::map<std::string, std::string> files, const std::string& main,
                 std::string file_name)
    : file_name_(std::move(file_name)),
      kind_(main),
      gdal_(LoadGdal(file_name_)),
      folder_(std::make_unique<MemoryFolder>(gdal_)) {
  std::string path;
  for (auto& [extension, bytes] : files) {
    const std::string added = folder_->Add("file." + extension, std::move(bytes));
    if (extension == main) path = added;
  }
  const std::string driver =
      main == "shp" || main == "dbf" ? "ESRI Shapefile" : absl::AsciiStrToUpper(main);
  const std::array<const char*, 2> allowed = {driver.c_str(), nullptr};
  handle_ = gdal_.GDALOpenEx(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, allowed.data(),
                             nullptr, nullptr);
  if (handle_ == nullptr)
    throw BadInput(file_name_, ": cannot be read as ", driver, LastComplaint(gdal_),
                   "; it may be damaged or cut short");
}

Dataset::~Dataset() { gdal_.GDALClose(handle_); }

std::vector<Dataset::Part> Dataset::Parts() const {
  std::vector<Part> parts;
  for (int number = 0; number < gdal_.GDALDatasetGetLayerCount(handle_); ++number) {
    OGRLayerH layer = gdal_.GDALDatasetGetLayer(handle_, number);
    const std::string name = gdal_.OGR_L_GetName(layer);
    // The points of routes and tracks have layers of their own.
    if (kind_ == "gpx" ? name == "routes" || name == "tracks" : name == "layer_styles") continue;

    if (Owned(gdal_.OGR_L_GetNextFeature(layer), gdal_.OGR_F_Destroy))
      parts.push_back({number, name, gdal_.OGR_L_GetGeomType(layer) != wkbNone});
    RequireNoFailure(gdal_, file_name_);
  }
  if (parts.empty()) throw BadInput(file_name_, ": has no rows of data");
  return parts;
}

std::string Dataset::SheetText(const Part& part, bool from_1904) const {
  OGRLayerH layer = gdal_.GDALDatasetGetLayer(handle_, part.number);
  const int width = gdal_.OGR_FD_GetFieldCount(gdal_.OGR_L_GetLayerDefn(layer));
  std::string text;
  int64_t line = 1;
  ForEachFeature(gdal_, layer, file_name_, [&](OGRFeatureH feature) {
    for (; line < gdal_.OGR_F_GetFID(feature); ++line) text += '\n';
    for (int field = 0; field < width; ++field) {
      const std::string cell = PlainCell(gdal_.OGR_F_GetFieldAsString(feature, field), from_1904);
      absl::StrAppend(&text, field > 0 ? ",\"" : "\"",
                      absl::StrReplaceAll(cell, {{"\"", "\"\""}, {"\n", " "}, {"\r", " "}}), "\"");
    }
    if (text.size() > kMostBytes) throw BadInput(file_name_, ": ", kTooLarge);
  });
  return text;
}

Layer Dataset::ReadLayer(const Part& part, const std::string& name, Detail detail,
                         Notes& notes) const {
  OGRLayerH layer = gdal_.GDALDatasetGetLayer(handle_, part.number);
  OGRFeatureDefnH definition = gdal_.OGR_L_GetLayerDefn(layer);
  std::vector<int> fields;
  std::vector<bool> used(gdal_.OGR_FD_GetFieldCount(definition), kind_ != "gpx");
  // Every GPX file has the same fields, and leaves most of them empty.
  if (kind_ == "gpx") {
    ForEachFeature(gdal_, layer, name, [&](OGRFeatureH feature) {
      for (int field = 0; field < used.size(); ++field)
        used[field] = used[field] || gdal_.OGR_F_IsFieldSetAndNotNull(feature, field) != 0;
    });
  }
  // A Shapefile need not say what its text is in.
  Notes decoding;
  const auto text_of = [&](const char* text) {
    return IsAscii(text) ? std::string(text) : DecodeText(text, name, decoding);
  };
  std::vector<std::string> cells;
  for (int field = 0; field < used.size(); ++field) {
    if (!used[field]) continue;
    fields.push_back(field);
    cells.push_back(
        text_of(gdal_.OGR_Fld_GetNameRef(gdal_.OGR_FD_GetFieldDefn(definition, field))));
  }
  const std::string key = gdal_.OGR_L_GetFIDColumn(layer);
  if (!key.empty()) cells.push_back(text_of(key.c_str()));
  Layer read = {Table(name, cells),
                part.has_geometry ? std::optional(Shapes(name, detail)) : std::nullopt,
                WktOf(gdal_, gdal_.OGR_L_GetSpatialRef(layer))};
  ForEachFeature(gdal_, layer, name, [&](OGRFeatureH feature) {
    for (size_t c = 0; c < fields.size(); ++c)
      cells[c] = text_of(gdal_.OGR_F_GetFieldAsString(feature, fields[c]));
    if (!key.empty()) cells.back() = absl::StrCat(gdal_.OGR_F_GetFID(feature));
    read.table.AddRow(cells, read.table.row_count() + 1);
    if (!read.shapes) return;
    read.shapes->AddOgr(gdal_.OGR_F_GetGeometryRef(feature));
    read.shapes->EndRow();
  });
  if (!decoding.warnings.empty())
    notes.warnings.push_back(name + ": text that is not UTF-8 was read as Windows-1252");
  return read;
}

}  // namespace relocus::io
