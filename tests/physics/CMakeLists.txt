foreach(name test_beam test_noise test_contact test_moving_cut test_point_contact test_safe_path
             test_slide test_link test_rebound)
  semiflex_test(${name})
endforeach()
