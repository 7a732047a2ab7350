# Bounds and their independent answer. The benchmark uses these too, so no cmocka.
add_library(fglqr_test_boxes STATIC box.c dense_qp.c hard_problems.c judge.c known_case.c)
target_include_directories(fglqr_test_boxes PUBLIC .)
target_compile_definitions(fglqr_test_boxes PRIVATE
                           DEFAULT_CASES_FOLDER="${PROJECT_SOURCE_DIR}/../shared/constrained/box")
target_link_libraries(fglqr_test_boxes PUBLIC fglqr_test_models)

if(NOT TARGET cmocka::cmocka OR NOT FGLQR_WITH_BOUNDS)
  return()
endif()
foreach(suite backends known_cases multipliers optimum outcomes)
  fglqr_add_test(constraints_${suite} SOURCES test_${suite}.c checks.c LIBRARIES fglqr_test_boxes
                 LABELS constraints ENVIRONMENT "FGLQR_BACKEND_PATH=${FGLQR_LIBRARY_DIR}")
endforeach()

if(FGLQR_WITH_CHOLESKY AND FGLQR_WITH_WEIGHTS AND NOT CMAKE_CROSSCOMPILING)
  add_executable(fglqr-bounded-survey survey.c)
  target_link_libraries(fglqr-bounded-survey PRIVATE fglqr_test_boxes)
  fglqr_register_test(constraints_survey fglqr-bounded-survey LABELS constraints ARGS 800)
endif()
