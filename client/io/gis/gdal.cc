#include "client/io/gis/gdal.h"

#include <dlfcn.h>

#include <atomic>
#include <optional>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "client/io/table/bad_input.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

std::optional<Gdal> Load() {
  void* const library = dlopen(RELOCUS_GDAL_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
  if (library == nullptr) return std::nullopt;
  bool whole = true;
  const auto find = [&]<typename Function>(const char* name, Function& function) {
    function = reinterpret_cast<Function>(dlsym(library, name));
    whole = whole && function != nullptr;
  };
  Gdal gdal;
#define RELOCUS_FIND(name) find(#name, gdal.name);
  RELOCUS_GDAL_FUNCTIONS(RELOCUS_FIND)
#undef RELOCUS_FIND
  for (const char* driver : {"RegisterOGRShape", "RegisterOGRGeoPackage", "RegisterOGRGPX",
                             "RegisterOGRXLSX", "RegisterOGRODS"}) {
    void (*add)() = nullptr;
    find(driver, add);
    if (whole) add();
  }
  if (!whole) return std::nullopt;
  gdal.CPLSetErrorHandler(gdal.CPLQuietErrorHandler);
  gdal.OSRSetPROJEnableNetwork(FALSE);
  // A sheet comes as it stands, and Table finds its header.
  for (const char* key : {"OGR_XLSX_HEADERS", "OGR_ODS_HEADERS"})
    gdal.CPLSetConfigOption(key, "DISABLE");
  for (const char* key : {"OGR_XLSX_FIELD_TYPES", "OGR_ODS_FIELD_TYPES"})
    gdal.CPLSetConfigOption(key, "STRING");
  return gdal;
}

}  // namespace

const Gdal& LoadGdal(const std::string& who) {
  static const std::optional<Gdal> kGdal = Load();
  if (!kGdal)
    throw BadInput(who, ": needs GDAL, but ", RELOCUS_GDAL_LIBRARY,
                   " cannot be loaded; install the package libgdal32, or give a CSV file of "
                   "latitudes and longitudes");
  kGdal->CPLErrorReset();
  return *kGdal;
}

std::string LastComplaint(const Gdal& gdal) {
  const absl::string_view message = gdal.CPLGetLastErrorMsg();
  // The paths in its memory would only puzzle.
  return message.empty() || absl::StrContains(message, "/vsimem/")
             ? ""
             : " (" + Printable(message.substr(0, 200)) + ")";
}

MemoryFolder::MemoryFolder(const Gdal& gdal) : gdal_(gdal) {
  static std::atomic<int> count = 0;
  path_ = absl::StrCat("/vsimem/", count++);
}

MemoryFolder::~MemoryFolder() { gdal_.VSIRmdirRecursive(path_.c_str()); }

std::string MemoryFolder::Add(const std::string& name, std::string bytes) {
  std::string& kept = files_[name] = std::move(bytes);
  std::string path = PathOf(name);
  gdal_.VSIFCloseL(gdal_.VSIFileFromMemBuffer(path.c_str(), reinterpret_cast<GByte*>(kept.data()),
                                              kept.size(), FALSE));
  return path;
}

}  // namespace relocus::io
