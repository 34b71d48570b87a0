# `cmake --install`, and two Debian packages: the programs, and what it takes to build against them.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/relocus)

install(TARGETS relocus relocus-server COMPONENT programs)
install(FILES README.md LICENSE TYPE DOC COMPONENT programs)
install(DIRECTORY docs examples TYPE DOC COMPONENT programs)
install(DIRECTORY proto/relocus DESTINATION ${CMAKE_INSTALL_DATADIR}/relocus/proto COMPONENT programs)

# A sanitizer's runtime does not start everywhere, and another machine's program needs an emulator.
if(RELOCUS_SANITIZE OR (CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR))
  message(STATUS "This build will install no man page and no shell completion")
else()
  install(CODE "
    set(relocus [[${CMAKE_CROSSCOMPILING_EMULATOR}]] [[$<TARGET_FILE:relocus>]])
    set(build [[${PROJECT_BINARY_DIR}]])
    set(data [[${CMAKE_INSTALL_DATADIR}]])
    set(man [[${CMAKE_INSTALL_MANDIR}]])
    include([[${CMAKE_CURRENT_LIST_DIR}/install-help.cmake]])" COMPONENT programs)
endif()

set_target_properties(relocus_client PROPERTIES EXPORT_NAME client)
set_target_properties(relocus_server PROPERTIES EXPORT_NAME server)
set_target_properties(relocus_memory_accounting PROPERTIES EXPORT_NAME memory_accounting)
install(TARGETS relocus_client relocus_server relocus_proto relocus_service relocus_decode relocus_scheduler
  relocus_decode_instance relocus_solvers relocus_space relocus_memory_accounting
  EXPORT relocus-targets COMPONENT dev
  OBJECTS DESTINATION ${CMAKE_INSTALL_LIBDIR}/relocus COMPONENT dev
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY client/include/relocus server/include/relocus ${PROJECT_BINARY_DIR}/proto/relocus
  TYPE INCLUDE COMPONENT dev FILES_MATCHING PATTERN "*.h")
install(EXPORT relocus-targets NAMESPACE relocus:: DESTINATION ${config_folder} COMPONENT dev)
write_basic_package_version_file(relocus-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES deploy/relocus-config.cmake ${PROJECT_BINARY_DIR}/relocus-config-version.cmake
  DESTINATION ${config_folder} COMPONENT dev)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Relocus project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Decides where k things should be over time, with a proven gap")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_NAME relocus)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_DEPENDS tzdata)
# The command loads it for workbooks, GIS files and --crs. A server goes without.
set(CPACK_DEBIAN_PROGRAMS_PACKAGE_RECOMMENDS libgdal32)
set(CPACK_DEBIAN_PROGRAMS_DESCRIPTION "The server and the command line.")
set(CPACK_DEBIAN_DEV_PACKAGE_NAME librelocus-dev)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEV_DESCRIPTION "The C++ libraries for callers and plugins.")
set(CPACK_DEBIAN_DEV_PACKAGE_DEPENDS "coinor-libclp-dev, libabsl-dev, libgrpc++-dev, libhwy-dev, \
libmicrohttpd-dev, libprotobuf-dev, libspdlog-dev, pkg-config, prometheus-cpp-dev, \
protobuf-compiler-grpc, zlib1g-dev")
include(CPack)
