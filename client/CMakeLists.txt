add_library(relocus_client STATIC client.cc)
target_include_directories(relocus_client PUBLIC include)
target_compile_features(relocus_client PUBLIC cxx_std_20)
target_link_libraries(relocus_client
  PUBLIC relocus_proto absl::status absl::statusor absl::time
  PRIVATE relocus_settings absl::synchronization)

add_subdirectory(io)
add_subdirectory(cli)
