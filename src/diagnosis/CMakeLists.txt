semiflex_layer(semiflex_diagnosis
  SOURCES batches.c bench.c crowd.c draws.c effort.c gel.c iteration.c lists.c mechanics.c
          sample.c scene.c selftest.c subject.c workloads.c
  USES OpenMP::OpenMP_C Random123)

# The program carries the workloads' configurations, as lists of bytes.
foreach(name actin-solution gel network37 rope)
  set(config ${PROJECT_SOURCE_DIR}/configs/${name}.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${config})
  file(READ ${config} digits HEX)
  string(REGEX REPLACE "(..)" "0x\\1,\n" bytes ${digits})
  file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/${name}.inc CONTENT "${bytes}")
endforeach()
target_include_directories(semiflex_diagnosis PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
