file(GLOB sources CONFIGURE_DEPENDS *.cc help/*.cc)
add_executable(relocus ${sources})
target_link_libraries(relocus
  PRIVATE relocus_client relocus_report relocus_service relocus_memory_accounting relocus_settings
          absl::str_format CLI11::CLI11)
target_compile_definitions(relocus PRIVATE RELOCUS_VERSION="${PROJECT_VERSION}")
