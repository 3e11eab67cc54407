semiflex_layer(semiflex_solver
  SOURCES compute.c contact_list.c create.c device.c drive.c frame.c guards.c inspect.c link_frames.c
          links.c loader.c memory.c mesh.c near_pairs.c newton.c pairs.c profile.c quadrature.c
          rescue.c springs.c step.c stress.c ties.c whole.c
  USES OpenMP::OpenMP_C Random123)
target_link_libraries(semiflex_solver PRIVATE semiflex_fingerprint PUBLIC ${CMAKE_DL_LIBS})
