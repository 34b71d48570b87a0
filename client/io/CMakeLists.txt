file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(relocus_io STATIC ${sources})
target_link_libraries(relocus_io
  PUBLIC relocus_decode_instance absl::flat_hash_map absl::statusor absl::strings absl::time
  PRIVATE relocus_settings absl::flat_hash_set absl::str_format nlohmann_json::nlohmann_json ZLIB::ZLIB)
