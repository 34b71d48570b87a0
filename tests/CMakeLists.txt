find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

file(GLOB sources CONFIGURE_DEPENDS support/*.cc)
add_library(relocus_test_support STATIC ${sources})
target_link_libraries(relocus_test_support
  PUBLIC relocus_settings relocus_solvers absl::strings GTest::gmock GTest::gtest_main)
target_compile_definitions(relocus_test_support PUBLIC
  RELOCUS_SOURCE_DIR="${PROJECT_SOURCE_DIR}" RELOCUS_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# One program for the tests of each folder.
function(relocus_tests folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  add_executable(${folder}_test ${sources})
  target_link_libraries(${folder}_test PRIVATE relocus_test_support ${ARGN})
  set_target_properties(${folder}_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  gtest_discover_tests(${folder}_test DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)
endfunction()

relocus_tests(solvers Boost::headers hwy::hwy)
relocus_tests(server relocus_client relocus_io relocus_server)
relocus_tests(client relocus_client relocus_io)
add_dependencies(client_test relocus relocus-server)
