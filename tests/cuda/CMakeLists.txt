set(module SEMIFLEX_CUDA_MODULE=$<TARGET_FILE:semiflex_cuda>)

foreach(name test_agreement test_features test_groups test_traffic)
  semiflex_test(${name})
  target_link_libraries(${name} PRIVATE test_rig semiflex_emulator)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT ${module})
endforeach()

# Runs one of the solver's tests on this backend too.
function(semiflex_test_on_cuda name order)
  string(COMPARE EQUAL ${order} backwards is_backwards)
  add_test(NAME ${name}_cuda_${order} COMMAND ${name})
  set_tests_properties(${name}_cuda_${order} PROPERTIES ENVIRONMENT
    "${module};SEMIFLEX_TEST_BACKEND=cuda;SEMIFLEX_EMULATOR_BACKWARDS=${is_backwards}")
endfunction()

semiflex_test_on_cuda(test_contact_list backwards)
semiflex_test_on_cuda(test_head_on forwards)
semiflex_test_on_cuda(test_head_on backwards)
semiflex_test_on_cuda(test_pairs backwards)
semiflex_test_on_cuda(test_step forwards)
semiflex_test_on_cuda(test_driven backwards)
semiflex_test_on_cuda(test_net_path backwards)
semiflex_test_on_cuda(test_stress forwards)
