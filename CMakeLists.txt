cmake_minimum_required(VERSION 3.25)
project(relocus VERSION 0.1.0 LANGUAGES C CXX)

option(RELOCUS_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
set(RELOCUS_SANITIZE "" CACHE STRING "A value for -fsanitize, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_program(CCACHE ccache)
if(CCACHE)
  # With a base folder, a clone elsewhere finds the same objects.
  set(CMAKE_CXX_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # The kernels keep vectors in structs and use their operators, which SVE's sizeless types forbid.
  # NEON is used instead. A fused multiply-add would price one plan differently in two places.
  add_compile_definitions("HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
  add_compile_options(-ffp-contract=off -Wno-psabi)
endif()
if(RELOCUS_SANITIZE)
  add_compile_options(-fsanitize=${RELOCUS_SANITIZE} -fno-sanitize-recover=all -g1)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    add_compile_options(-O1)  # Builds in little over half the time.
  endif()
  add_link_options(-fsanitize=${RELOCUS_SANITIZE})
endif()

find_package(Threads REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)
pkg_check_modules(Microhttpd REQUIRED IMPORTED_TARGET libmicrohttpd)
pkg_check_modules(Utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
find_package(GDAL CONFIG REQUIRED)
find_package(EXPAT REQUIRED)
find_path(OSMIUM_INCLUDE_DIR osmium/version.hpp REQUIRED)
find_path(PROTOZERO_INCLUDE_DIR protozero/version.hpp REQUIRED)

# What every hand-written target shares. Indices are ints and container sizes are not, and
# validation caps the sizes, so signed comparisons are allowed. GCC 12 gives false
# -Wrestrict warnings inside std::string (its bug 105651).
add_library(relocus_settings INTERFACE)
target_include_directories(relocus_settings INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(relocus_settings INTERFACE
  -Wall -Wextra -Wshadow -Werror -Wno-sign-compare -Wno-missing-field-initializers -Wno-restrict)

add_subdirectory(proto)
add_subdirectory(solvers)
add_subdirectory(server)
add_subdirectory(client)

if(PROJECT_IS_TOP_LEVEL)
  include(deploy/install.cmake)
  add_subdirectory(client/python)
  add_subdirectory(examples)
endif()
if(RELOCUS_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
