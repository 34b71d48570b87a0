add_library(relocus_scheduler STATIC allocator.cc job_pool.cc machine.cc)
target_link_libraries(relocus_scheduler
  PUBLIC absl::status Threads::Threads
  PRIVATE $<BUILD_INTERFACE:relocus_settings> absl::cord absl::strings)

# Replaces operator new. Only programs link it, so that a host of our libraries keeps its own.
add_library(relocus_memory_accounting OBJECT memory_accounting.cc)
add_library(relocus::memory_accounting ALIAS relocus_memory_accounting)
target_link_libraries(relocus_memory_accounting
  PRIVATE relocus_scheduler $<BUILD_INTERFACE:relocus_settings>)

add_library(relocus_decode STATIC decode.cc wire_size.cc)
target_link_libraries(relocus_decode
  PUBLIC relocus_decode_instance relocus_solvers
  PRIVATE $<BUILD_INTERFACE:relocus_settings> absl::strings)

add_library(relocus_service STATIC
  call.cc encode.cc envelope.cc health.cc reflection.cc server.cc service.cc)
target_link_libraries(relocus_service
  PUBLIC relocus_decode relocus_scheduler
  PRIVATE $<BUILD_INTERFACE:relocus_settings> absl::strings absl::synchronization)

# The program around the service: flags, log, metrics and plugins.
file(GLOB sources CONFIGURE_DEPENDS daemon/*.cc)
add_library(relocus_server STATIC ${sources})
add_library(relocus::server ALIAS relocus_server)
target_include_directories(relocus_server PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(relocus_server PUBLIC cxx_std_20)
target_link_libraries(relocus_server
  PUBLIC relocus_proto absl::status
  PRIVATE relocus_service $<BUILD_INTERFACE:relocus_settings> absl::time prometheus-cpp::core
          PkgConfig::Microhttpd spdlog::spdlog
          $<BUILD_INTERFACE:CLI11::CLI11> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_compile_definitions(relocus_server PRIVATE RELOCUS_VERSION="${PROJECT_VERSION}")

add_executable(relocus-server main.cc)
target_link_libraries(relocus-server PRIVATE relocus_server relocus_memory_accounting relocus_settings)
