# Limits and their independent answer. The benchmark uses these too, so no cmocka.
add_library(fglqr_test_boxes STATIC
            bounded_problem.c box.c box_measures.c dense_qp.c general_problems.c hard_problems.c
            judge.c known_case.c least_distance.c random_box.c random_limits.c)
target_include_directories(fglqr_test_boxes PUBLIC .)
target_compile_definitions(fglqr_test_boxes PRIVATE
                           DEFAULT_CASES_FOLDER="${PROJECT_SOURCE_DIR}/../shared/constrained")
target_link_libraries(fglqr_test_boxes PUBLIC fglqr_test_models)

if(NOT TARGET cmocka::cmocka OR NOT FGLQR_WITH_BOUNDS)
  return()
endif()
add_library(fglqr_test_constraint_checks STATIC checks.c counting_backend.c general_checks.c)
target_link_libraries(fglqr_test_constraint_checks PUBLIC fglqr_test_boxes fglqr_test_support)

set(suites backends known_cases multipliers optimum outcomes tail)
if(FGLQR_WITH_GENERAL_CONSTRAINTS)
  list(APPEND suites at_rest general_backends general_fields general_multipliers general_ticks
       rate_weight soft_limits)
endif()
if(NOT CMAKE_CROSSCOMPILING)
  list(APPEND suites dense_qp)
endif()
foreach(suite IN LISTS suites)
  fglqr_add_test(constraints_${suite} SOURCES test_${suite}.c LIBRARIES fglqr_test_constraint_checks
                 LABELS constraints ENVIRONMENT "FGLQR_BACKEND_PATH=${FGLQR_LIBRARY_DIR}")
endforeach()
target_compile_definitions(constraints_known_cases PRIVATE
                           WITH_GENERAL_CONSTRAINTS=$<BOOL:${FGLQR_WITH_GENERAL_CONSTRAINTS}>)

if(FGLQR_WITH_CHOLESKY AND FGLQR_WITH_WEIGHTS AND NOT CMAKE_CROSSCOMPILING)
  add_executable(fglqr-bounded-survey survey.c)
  target_link_libraries(fglqr-bounded-survey PRIVATE fglqr_test_boxes)
  fglqr_register_test(constraints_survey fglqr-bounded-survey LABELS constraints ARGS 800)
  if(FGLQR_WITH_GENERAL_CONSTRAINTS)
    fglqr_register_test(constraints_general_survey fglqr-bounded-survey LABELS constraints
                        ARGS general 300)
  endif()
endif()
