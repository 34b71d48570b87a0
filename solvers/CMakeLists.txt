file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(relocus_solvers STATIC ${sources})
target_link_libraries(relocus_solvers
  PUBLIC absl::function_ref absl::status absl::statusor Threads::Threads
  PRIVATE $<BUILD_INTERFACE:relocus_settings> $<BUILD_INTERFACE:Boost::headers>
          absl::fixed_array absl::flat_hash_map absl::strings hwy::hwy PkgConfig::Clp)

# See coordinate_kernel.h.
set_source_files_properties(space/coordinate_kernel.cc PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
