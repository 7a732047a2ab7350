if(NOT FGLQR_WITH_DESIGN_TOOLS)
  message(STATUS "fglqr: tests/control needs FGLQR_WITH_DESIGN_TOOLS, so it is left out")
  return()
endif()

foreach(suite IN ITEMS discretise recipes steady_calls steady_faults steady_properties)
  fglqr_add_test(control_${suite} SOURCES test_${suite}.c steady.c LABELS control)
endforeach()
target_compile_definitions(control_steady_calls
                           PRIVATE FGLQR_TESTS_HAVE_WEIGHTS=$<BOOL:${FGLQR_WITH_WEIGHTS}>)
