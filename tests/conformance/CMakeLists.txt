if(NOT TARGET fglqr)
  return()
endif()
add_executable(fglqr-conformance
               known_answers.c main.c optimality.c random_problems.c refusals.c
               resolves.c subject.c)
# The suite asks the backend behind a handle what it declares.
target_include_directories(fglqr-conformance PRIVATE "${PROJECT_SOURCE_DIR}/src")
target_link_libraries(fglqr-conformance PRIVATE fglqr_test_support)

fglqr_register_test(conformance_portable fglqr-conformance LABELS conformance ARGS portable)
fglqr_register_test(conformance_portable_plain fglqr-conformance LABELS conformance
                    ARGS portable kernel=plain)

get_property(plugins GLOBAL PROPERTY FGLQR_PLUGINS)
list(REMOVE_ITEM plugins fpga) # needs a device, which tests/fpga stands in for
foreach(plugin IN LISTS plugins)
  add_dependencies(fglqr-conformance fglqr-${plugin})
  fglqr_register_test(conformance_${plugin} fglqr-conformance LABELS conformance
                      ARGS $<TARGET_FILE:fglqr-${plugin}>)
endforeach()
