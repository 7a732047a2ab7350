if(NOT (FGLQR_WITH_OPTIMALITY AND FGLQR_WITH_BIDIRECTIONAL AND FGLQR_WITH_WEIGHTS
        AND FGLQR_WITH_CHOLESKY))
  message(STATUS "fglqr: tests/accuracy needs both orders, weights, Cholesky and "
                 "FGLQR_WITH_OPTIMALITY, so it is left out")
  return()
endif()

foreach(suite IN ITEMS optimality refinement)
  fglqr_add_test(accuracy_${suite} SOURCES test_${suite}.c LABELS accuracy)
endforeach()

# The survey has its own copy of the oracle, in quadruple precision.
if(CMAKE_CROSSCOMPILING)
  return() # too slow to emulate
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(quadruple __float128)
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64" AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set(quadruple "long double")
else()
  return()
endif()
add_executable(fglqr-survey survey.c badly_scaled.c ../support/riccati.c)
target_compile_definitions(fglqr-survey PRIVATE "ORACLE_NUMBER=${quadruple}")
target_link_libraries(fglqr-survey PRIVATE fglqr_test_models)
fglqr_register_test(accuracy_survey fglqr-survey LABELS accuracy ARGS 2000)
