add_library(relocus_server STATIC decode.cc encode.cc job_pool.cc server.cc service.cc)
target_link_libraries(relocus_server
  PUBLIC relocus_proto relocus_solvers
  PRIVATE relocus_settings absl::strings absl::synchronization gRPC::grpc++_reflection)

add_executable(relocus-server main.cc)
target_link_libraries(relocus-server PRIVATE relocus_server relocus_settings CLI11::CLI11)
target_compile_definitions(relocus-server PRIVATE RELOCUS_VERSION="${PROJECT_VERSION}")
