file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_custom_command(
  OUTPUT frames.pb.cc frames.pb.h
  COMMAND protobuf::protoc -I ${PROJECT_SOURCE_DIR} --cpp_out=${PROJECT_BINARY_DIR}
          ${CMAKE_CURRENT_SOURCE_DIR}/frames.proto
  DEPENDS frames.proto)
add_library(relocus_frames STATIC frames.pb.cc frames.pb.h)
target_include_directories(relocus_frames SYSTEM PUBLIC ${PROJECT_BINARY_DIR})
target_link_libraries(relocus_frames PUBLIC protobuf::libprotobuf)

add_library(relocus_io STATIC ${sources})
target_link_libraries(relocus_io
  PUBLIC relocus_decode_instance relocus_frames absl::flat_hash_map absl::statusor absl::strings absl::time
  PRIVATE relocus_settings absl::flat_hash_set absl::str_format nlohmann_json::nlohmann_json
          EXPAT::EXPAT PkgConfig::Utf8proc ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_include_directories(relocus_io SYSTEM PRIVATE ${OSMIUM_INCLUDE_DIR} ${PROTOZERO_INCLUDE_DIR})
# GDAL is not linked: gis/gdal.cc loads it when a file needs it.
target_include_directories(relocus_io SYSTEM PRIVATE
  $<TARGET_PROPERTY:GDAL::GDAL,INTERFACE_INCLUDE_DIRECTORIES>)
set_property(SOURCE gis/gdal.cc PROPERTY COMPILE_DEFINITIONS
  RELOCUS_GDAL_LIBRARY="$<TARGET_SONAME_FILE_NAME:GDAL::GDAL>")
