# A project of its own against an installed Relocus: cmake -S examples -B build-examples
cmake_minimum_required(VERSION 3.25)
project(relocus_examples LANGUAGES C CXX)
if(NOT TARGET relocus::client)
  find_package(relocus REQUIRED)
endif()

add_executable(example-caller caller.cc)
target_link_libraries(example-caller PRIVATE relocus::client)

add_executable(example-plugin plugin.cc)
target_link_libraries(example-plugin PRIVATE relocus::server relocus::memory_accounting)
