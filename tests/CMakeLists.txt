find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS support/*.cc)
add_library(relocus_test_support STATIC ${sources})
target_link_libraries(relocus_test_support
  PUBLIC relocus_settings relocus_solvers absl::strings GTest::gmock GTest::gtest_main)
# Only this file knows where the tree is, so the others' cached objects suit any clone.
set_property(SOURCE support/process.cc PROPERTY COMPILE_DEFINITIONS
  RELOCUS_SOURCE_DIR="${PROJECT_SOURCE_DIR}" RELOCUS_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# One program for the tests of each folder.
function(relocus_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_test ${sources})
  target_link_libraries(${folder}_test PRIVATE relocus_test_support ${ARGN})
  set_target_properties(${folder}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  if(RELOCUS_SANITIZE)
    # Optimising instrumented assertions takes longer than running them.
    target_compile_options(${folder}_test PRIVATE -O0)
  endif()
  gtest_discover_tests(${folder}_test DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
    PROPERTIES TIMEOUT 600 LABELS ${folder})
endfunction()

relocus_tests(solvers Boost::headers hwy::hwy)
relocus_tests(scheduler relocus_scheduler relocus_memory_accounting)
relocus_tests(server relocus_client relocus_io relocus_service relocus_memory_accounting)
relocus_tests(host relocus_server)
relocus_tests(client relocus_client relocus_io absl::str_format nlohmann_json::nlohmann_json)
add_dependencies(client_test relocus relocus-server)

# The programs as a whole, with HAProxy and Chromium. Debian's Python has the modules for these.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/system system/*_test.py)
foreach(script IN LISTS scripts)
  add_test(NAME system/${script} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/system/${script})
  set_tests_properties(system/${script} PROPERTIES TIMEOUT 900
    ENVIRONMENT "TEST_BUILD_DIR=${PROJECT_BINARY_DIR};TEST_SANITIZE=${RELOCUS_SANITIZE}")
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/python python/*_test.py)
foreach(script IN LISTS scripts)
  add_test(NAME python/${script} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/python/${script})
  set_tests_properties(python/${script} PROPERTIES TIMEOUT 900
    ENVIRONMENT "TEST_BUILD_DIR=${PROJECT_BINARY_DIR};TEST_SANITIZE=${RELOCUS_SANITIZE};\
PYTHONPATH=${PROJECT_BINARY_DIR}/python:${CMAKE_CURRENT_SOURCE_DIR}/system")
endforeach()

# For mypy's PYTHONPATH. Debian's python3-typeshed has lost Protobuf's types, but python3-jedi has a copy.
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/stubs)
file(CREATE_LINK /usr/lib/python3/dist-packages/jedi/third_party/typeshed/third_party/2and3/google
  ${CMAKE_CURRENT_BINARY_DIR}/stubs/google-stubs SYMBOLIC)

foreach(name kernels latency)
  add_executable(${name}_bench bench/${name}.cc)
  set_target_properties(${name}_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endforeach()
target_link_libraries(kernels_bench PRIVATE relocus_settings relocus_solvers hwy::hwy)
target_link_libraries(latency_bench PRIVATE relocus_settings relocus_client)

# With -fsanitize=fuzzer-no-link these are libFuzzer programs. Otherwise they only have to compile.
foreach(name request reader)
  if(RELOCUS_SANITIZE MATCHES fuzzer)
    add_executable(${name}_fuzzer fuzz/${name}_fuzzer.cc)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name}_fuzzer OBJECT fuzz/${name}_fuzzer.cc)
  endif()
endforeach()
target_link_libraries(request_fuzzer PRIVATE relocus_settings relocus_decode)
target_link_libraries(reader_fuzzer PRIVATE relocus_settings relocus_io)
