add_library(test_rig OBJECT rig.c ../config/fixture.c)
target_link_libraries(test_rig PUBLIC test_support)

foreach(name test_driven test_dynamic test_gel test_kinetics test_static
             test_contact_list test_head_on test_pairs test_repeatable test_solution
             test_net_path test_sparse test_step test_stress)
  semiflex_test(${name})
  target_link_libraries(${name} PRIVATE test_rig)
endforeach()

# Eight lanes in plain vector code. The note that -Wpsabi gives is about linking to other builds.
if(SEMIFLEX_SANITIZE)
  semiflex_kernels(test_wide wide 8 -Wno-psabi)
  target_link_libraries(test_repeatable PRIVATE test_wide_lanes test_wide_items)
  target_compile_definitions(test_repeatable PRIVATE SF_HAS_WIDE_BUILD)
endif()
