add_library(relocus_client STATIC client.cc replicas.cc)
add_library(relocus::client ALIAS relocus_client)
target_include_directories(relocus_client PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(relocus_client PUBLIC cxx_std_20)
target_link_libraries(relocus_client
  PUBLIC relocus_proto absl::status absl::statusor absl::time
  PRIVATE $<BUILD_INTERFACE:relocus_settings> absl::strings absl::synchronization)

add_subdirectory(io)
add_subdirectory(report)
add_subdirectory(cli)
