set(private $<BUILD_INTERFACE:relocus_settings> $<BUILD_INTERFACE:Boost::headers>
  absl::fixed_array absl::flat_hash_map absl::inlined_vector absl::strings hwy::hwy)

# Instances and their distances, without any solver. The client links this too.
file(GLOB space_sources CONFIGURE_DEPENDS base/*.cc math/matching*.cc model/*.cc space/*.cc)
add_library(relocus_space STATIC ${space_sources})
target_link_libraries(relocus_space PUBLIC absl::function_ref Threads::Threads PRIVATE ${private})

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM sources ${space_sources})
add_library(relocus_solvers STATIC ${sources})
target_link_libraries(relocus_solvers
  PUBLIC relocus_space absl::status absl::statusor PRIVATE ${private} PkgConfig::Clp)

# See coordinate_kernel.h.
set_source_files_properties(space/coordinate_kernel.cc PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
