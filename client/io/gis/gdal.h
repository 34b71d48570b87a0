// GDAL's C interface. The library brings over a hundred others, so it is loaded on first use, and
// only the drivers that follow no path or URL within a file are registered.
#pragma once

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <map>
#include <memory>
#include <string>
#include <type_traits>

namespace relocus::io {

#define RELOCUS_GDAL_FUNCTIONS(X)       \
  X(CPLCloseFileInZip)                  \
  X(CPLCloseZip)                        \
  X(CPLCreateFileInZip)                 \
  X(CPLCreateZip)                       \
  X(CPLErrorReset)                      \
  X(CPLGetLastErrorMsg)                 \
  X(CPLGetLastErrorType)                \
  X(CPLQuietErrorHandler)               \
  X(CPLSetConfigOption)                 \
  X(CPLSetErrorHandler)                 \
  X(CPLWriteFileInZip)                  \
  X(CSLDestroy)                         \
  X(GDALClose)                          \
  X(GDALDatasetGetLayer)                \
  X(GDALDatasetGetLayerCount)           \
  X(GDALOpenEx)                         \
  X(OCTDestroyCoordinateTransformation) \
  X(OCTNewCoordinateTransformation)     \
  X(OCTTransformEx)                     \
  X(OGR_FD_GetFieldCount)               \
  X(OGR_FD_GetFieldDefn)                \
  X(OGR_F_Destroy)                      \
  X(OGR_F_GetFID)                       \
  X(OGR_F_GetFieldAsString)             \
  X(OGR_F_GetGeometryRef)               \
  X(OGR_F_IsFieldSetAndNotNull)         \
  X(OGR_Fld_GetNameRef)                 \
  X(OGR_G_Centroid)                     \
  X(OGR_G_CreateFromWkb)                \
  X(OGR_G_CreateFromWkt)                \
  X(OGR_G_CreateGeometry)               \
  X(OGR_G_CreateGeometryFromJson)       \
  X(OGR_G_DestroyGeometry)              \
  X(OGR_G_GetDimension)                 \
  X(OGR_G_GetEnvelope)                  \
  X(OGR_G_GetGeometryCount)             \
  X(OGR_G_GetGeometryName)              \
  X(OGR_G_GetGeometryRef)               \
  X(OGR_G_GetLinearGeometry)            \
  X(OGR_G_GetPointCount)                \
  X(OGR_G_GetX)                         \
  X(OGR_G_GetY)                         \
  X(OGR_G_HasCurveGeometry)             \
  X(OGR_G_IsEmpty)                      \
  X(OGR_G_SetPoint_2D)                  \
  X(OGR_L_GetFIDColumn)                 \
  X(OGR_L_GetGeomType)                  \
  X(OGR_L_GetLayerDefn)                 \
  X(OGR_L_GetName)                      \
  X(OGR_L_GetNextFeature)               \
  X(OGR_L_GetSpatialRef)                \
  X(OGR_L_ResetReading)                 \
  X(OSRExportToWktEx)                   \
  X(OSRGetAreaOfUse)                    \
  X(OSRGetName)                         \
  X(OSRImportFromWkt)                   \
  X(OSRIsGeographic)                    \
  X(OSRIsProjected)                     \
  X(OSRNewSpatialReference)             \
  X(OSRRelease)                         \
  X(OSRSetAxisMappingStrategy)          \
  X(OSRSetFromUserInput)                \
  X(OSRSetPROJEnableNetwork)            \
  X(VSIFCloseL)                         \
  X(VSIFOpenL)                          \
  X(VSIFReadL)                          \
  X(VSIFileFromMemBuffer)               \
  X(VSIFree)                            \
  X(VSIGetMemFileBuffer)                \
  X(VSIReadDirRecursive)                \
  X(VSIRmdirRecursive)                  \
  X(VSIStatL)

struct Gdal {
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares the name.
#define RELOCUS_DECLARE(name) decltype(&::name) name = nullptr;
  RELOCUS_GDAL_FUNCTIONS(RELOCUS_DECLARE)
#undef RELOCUS_DECLARE
};

// Throws BadInput, saying that `who` needs it, if it is not installed.
const Gdal& LoadGdal(const std::string& who);

// What GDAL last complained of, fit for a message.
std::string LastComplaint(const Gdal& gdal);

// Owns a handle of GDAL's.
template <typename Handle, typename Release>
auto Owned(Handle handle, Release release) {
  return std::unique_ptr<std::remove_pointer_t<Handle>, Release>(handle, release);
}

// Files in GDAL's memory. It is given no other, so a user's path is never taken for one of its
// virtual ones.
class MemoryFolder {
 public:
  explicit MemoryFolder(const Gdal& gdal);
  MemoryFolder(const MemoryFolder&) = delete;
  MemoryFolder& operator=(const MemoryFolder&) = delete;
  ~MemoryFolder();

  std::string PathOf(const std::string& name) const { return path_ + "/" + name; }
  // Returns the file's path.
  std::string Add(const std::string& name, std::string bytes);

 private:
  const Gdal& gdal_;
  std::string path_;
  std::map<std::string, std::string> files_;
};

}  // namespace relocus::io
