# find_package(relocus) gives relocus::client for callers, and relocus::server for plugins,
# which may link relocus::memory_accounting too.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(absl CONFIG)
find_dependency(Protobuf)
find_dependency(gRPC CONFIG)
find_dependency(hwy CONFIG)
find_dependency(prometheus-cpp CONFIG)
find_dependency(spdlog CONFIG)
find_dependency(PkgConfig)
pkg_check_modules(Clp REQUIRED QUIET IMPORTED_TARGET clp)
pkg_check_modules(Microhttpd REQUIRED QUIET IMPORTED_TARGET libmicrohttpd)
include(${CMAKE_CURRENT_LIST_DIR}/relocus-targets.cmake)
