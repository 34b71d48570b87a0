file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(relocus_io STATIC ${sources})
target_link_libraries(relocus_io
  PUBLIC relocus_decode_instance absl::flat_hash_map absl::statusor absl::strings absl::time
  PRIVATE relocus_settings absl::flat_hash_set absl::str_format nlohmann_json::nlohmann_json
          EXPAT::EXPAT PkgConfig::Utf8proc ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_include_directories(relocus_io SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR} ${PROTOZERO_INCLUDE_DIR})
# GDAL is not linked: gis/gdal.cc loads it when a file needs it.
target_include_directories(relocus_io SYSTEM PRIVATE
  $<TARGET_PROPERTY:GDAL::GDAL,INTERFACE_INCLUDE_DIRECTORIES>)
set_property(SOURCE gis/gdal.cc PROPERTY COMPILE_DEFINITIONS
  RELOCUS_GDAL_LIBRARY="$<TARGET_SONAME_FILE_NAME:GDAL::GDAL>")
