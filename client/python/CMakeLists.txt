# Assembles the importable package in python/relocus of the build folder. The wheel is that folder.
set(root ${PROJECT_BINARY_DIR}/python)
set(package ${root}/relocus)
# Every file of the package. A command that generates one adds it here, or it is removed as stale.
set(files "")

function(copy_into_package source name)
  add_custom_command(OUTPUT ${package}/${name}
    COMMAND ${CMAKE_COMMAND} -E copy ${source} ${package}/${name}
    DEPENDS ${source} COMMENT "Copying relocus/${name}" VERBATIM)
  set(files ${files} ${package}/${name} PARENT_SCOPE)
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/relocus relocus/*)
list(FILTER sources EXCLUDE REGEX "(^|/)(\\.|__pycache__/)|~$")
foreach(name IN LISTS sources)
  copy_into_package(${CMAKE_CURRENT_SOURCE_DIR}/relocus/${name} ${name})
endforeach()

file(CONFIGURE OUTPUT _version.py CONTENT
  "\"\"\"Generated from CMakeLists.txt.\"\"\"\n\n__version__ = \"${PROJECT_VERSION}\"\n")
copy_into_package(${CMAKE_CURRENT_BINARY_DIR}/_version.py _version.py)

file(GLOB protos CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/relocus/v1/*.proto)
list(TRANSFORM protos REPLACE ".*/(.+)\\.proto" "${package}/v1/\\1_pb2.py" OUTPUT_VARIABLE modules)
list(APPEND modules ${package}/v1/service_pb2_grpc.py ${package}/_frames_pb2.py)
set(frames ${PROJECT_SOURCE_DIR}/client/io/frames.proto)
list(TRANSFORM modules APPEND i OUTPUT_VARIABLE types)
add_custom_command(OUTPUT ${modules} ${types}
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/generate-messages
          $<TARGET_FILE:protobuf::protoc> ${PROJECT_SOURCE_DIR}/proto ${frames} ${root}
  DEPENDS generate-messages ${protos} ${frames} COMMENT "Generating the wire contract in Python" VERBATIM)
list(APPEND files ${modules} ${types})

add_custom_command(OUTPUT ${package}/_bin/relocus
  COMMAND ${CMAKE_COMMAND} -E make_directory ${package}/_bin
  COMMAND ${CMAKE_COMMAND} -E create_symlink $<TARGET_FILE:relocus> ${package}/_bin/relocus
  DEPENDS relocus COMMENT "Linking relocus/_bin/relocus to the program" VERBATIM)
list(APPEND files ${package}/_bin/relocus)

add_custom_command(OUTPUT ${package}/_libraries.py
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/generate-libraries
          $<TARGET_FILE:relocus> ${package}/_libraries.py
  DEPENDS generate-libraries relocus COMMENT "Finding the program's Debian packages" VERBATIM)
list(APPEND files ${package}/_libraries.py)

add_custom_command(OUTPUT ${package}/_commands.py ${package}/_flags.py
  COMMAND relocus manual --describe > commands.json
  COMMAND /usr/bin/python3 -B -E ${CMAKE_CURRENT_SOURCE_DIR}/generator/generate.py commands.json
          ${package}
  DEPENDS generator/generate.py generator/examples.py relocus/_wording.py relocus
          ${package}/_version.py
  COMMENT "Generating the Python functions from the program's flags" VERBATIM)
list(APPEND files ${package}/_commands.py ${package}/_flags.py)

# Removing a source changes the glob above, so this runs before the next build.
file(GLOB_RECURSE present LIST_DIRECTORIES true ${package}/*)
foreach(path IN LISTS present)
  string(FIND "${files}" "${path}/" folder_at)
  if(NOT path IN_LIST files AND folder_at EQUAL -1)
    file(REMOVE_RECURSE ${path})
  endif()
endforeach()

# Without the Python tools `all` still builds, and this target says what to install.
find_program(PROTOC_GEN_MYPY protoc-gen-mypy NO_CACHE)
if(PROTOC_GEN_MYPY)
  add_custom_target(relocus_python ALL DEPENDS ${files})
else()
  message(STATUS "`all` leaves out the Python package, which needs the package mypy-protobuf")
  add_custom_target(relocus_python DEPENDS ${files})
endif()
