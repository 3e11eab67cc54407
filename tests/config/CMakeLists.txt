semiflex_test(test_settings fixture.c)
semiflex_test(test_defaults fixture.c)
semiflex_test(test_refusals fixture.c)
semiflex_test(test_mechanics fixture.c)
semiflex_test(test_expression)
semiflex_test(test_table fixture.c tables.c)
semiflex_test(test_formats fixture.c tables.c)
target_compile_definitions(test_formats
                           PRIVATE SF_SAMPLES="${PROJECT_SOURCE_DIR}/tests/fuzz/seeds/geometry")
semiflex_test(test_saved fixture.c tables.c)

# These go through the real command.
foreach(name test_limits test_continued)
  semiflex_test(${name} ../cli/program.c)
  target_link_libraries(${name} PRIVATE test_workspace)
  target_compile_definitions(${name} PRIVATE SF_PROGRAM="$<TARGET_FILE:semiflex>")
  add_dependencies(${name} semiflex)
endforeach()

semiflex_test(test_manual)
target_compile_definitions(test_manual
                           PRIVATE SF_MANUAL="${PROJECT_SOURCE_DIR}/docs/configuration.md")

# A locale with a decimal comma, which few machines have installed. It defines numbers only, so
# localedef has to be told to go on despite the missing parts.
semiflex_test(test_text)
execute_process(COMMAND localedef --force --inputfile ${CMAKE_CURRENT_SOURCE_DIR}/comma.locale
                        ${CMAKE_CURRENT_BINARY_DIR}/comma OUTPUT_QUIET ERROR_QUIET)
target_compile_definitions(test_text PRIVATE SF_LOCALES="${CMAKE_CURRENT_BINARY_DIR}")
