if(NOT TARGET fglqr)
  return()
endif()
if(NOT (FGLQR_WITH_BIDIRECTIONAL AND FGLQR_WITH_WEIGHTS AND FGLQR_WITH_CHOLESKY))
  message(STATUS "fglqr: tests/core needs both orders, weights and Cholesky, so it is left out")
  return()
endif()

foreach(suite IN ITEMS bad_input call_sequences column_major config cost_batches costs extreme_scales
                       failed_solves indefinite invariance kernel_choice known_faults long_horizons
                       memory oracles outputs refused_calls schedule shapes sizes two_ended_reuse
                       uniqueness weighted_reuse weights)
  fglqr_add_test(core_${suite} SOURCES test_${suite}.c LABELS core)
endforeach()

# The linker can redirect the library's calls to the heap only where both are linked into one file.
get_target_property(library_type fglqr TYPE)
if(library_type STREQUAL "STATIC_LIBRARY" AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
  fglqr_add_test(core_allocations SOURCES test_allocations.c LABELS core)
  foreach(call IN ITEMS malloc calloc realloc aligned_alloc free)
    target_link_options(core_allocations PRIVATE LINKER:--wrap=${call})
  endforeach()
endif()
