# Bounds and their independent answer. The benchmark uses these too, so no cmocka.
add_library(fglqr_test_boxes STATIC box.c dense_qp.c)
target_include_directories(fglqr_test_boxes PUBLIC .)
target_link_libraries(fglqr_test_boxes PUBLIC fglqr_test_models)

if(NOT TARGET cmocka::cmocka OR NOT FGLQR_WITH_BOUNDS)
  return()
endif()
foreach(suite optimum outcomes)
  fglqr_add_test(bounds_${suite} SOURCES test_${suite}.c checks.c LIBRARIES fglqr_test_boxes
                 LABELS bounds ENVIRONMENT "FGLQR_BACKEND_PATH=${FGLQR_LIBRARY_DIR}")
endforeach()
