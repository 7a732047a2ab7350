if(NOT BUILD_SHARED_LIBS)
  message(FATAL_ERROR "The packaging tests need a shared library: use the preset `packaging`")
endif()

get_property(plugins GLOBAL PROPERTY FGLQR_PLUGINS)
set(checks installed static archive fetch_content add_subdirectory bare_metal_subproject single_file
           single_file_hosted single_file_without_heap single_file_as_cpp single_file_shapes
           headers exports)
if(FGLQR_DPKG_SHLIBDEPS)
  list(APPEND checks deb)
endif()
foreach(check IN LISTS checks)
  add_test(NAME packaging.${check}
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check.sh" ${check} "${PROJECT_BINARY_DIR}" ${plugins})
  set_tests_properties(packaging.${check} PROPERTIES ENVIRONMENT "CMAKE_GENERATOR=${CMAKE_GENERATOR}")
endforeach()

add_library(fglqr_frozen_constants OBJECT frozen_constants.c)
target_link_libraries(fglqr_frozen_constants PRIVATE fglqr)

# The descriptions hold for every target with 64-bit pointers.
if(CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(abi "${CMAKE_CURRENT_SOURCE_DIR}/abi.sh")
  add_test(NAME abi.fglqr COMMAND "${abi}" check $<TARGET_FILE:fglqr>)
  add_test(NAME abi.pthread COMMAND "${abi}" check $<TARGET_FILE:fglqr-pthread>)
  add_custom_target(update-abi COMMAND "${abi}" update $<TARGET_FILE:fglqr>
                    COMMAND "${abi}" update $<TARGET_FILE:fglqr-pthread> VERBATIM)
endif()
