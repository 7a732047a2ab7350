if(NOT FGLQR_WITH_OS OR NOT FGLQR_WITH_FLOAT64)
  message(STATUS "fglqr: the tests need FGLQR_WITH_OS and FGLQR_WITH_FLOAT64, so they are left out")
  return()
endif()

# A toolchain file or a preset may supply its own cmocka::cmocka, or preset these two paths.
if(NOT TARGET cmocka::cmocka)
  find_path(CMOCKA_INCLUDE_DIR cmocka.h)
  find_library(CMOCKA_LIBRARY cmocka)
  if(CMOCKA_INCLUDE_DIR AND CMOCKA_LIBRARY)
    add_library(cmocka::cmocka UNKNOWN IMPORTED)
    set_target_properties(cmocka::cmocka PROPERTIES IMPORTED_LOCATION "${CMOCKA_LIBRARY}"
                          INTERFACE_INCLUDE_DIRECTORIES "${CMOCKA_INCLUDE_DIR}")
  endif()
endif()

set(CMAKE_C_STANDARD 11)

# All that the tests with the label `threads` need, which is all that ThreadSanitizer builds.
add_custom_target(threaded-tests)
get_property(plugins GLOBAL PROPERTY FGLQR_PLUGINS)
foreach(plugin IN LISTS plugins)
  add_dependencies(threaded-tests fglqr-${plugin})
endforeach()

# Runs the executable `target` as the test `name`, through the emulator in a cross build.
# Exit code 77 is a skip.
function(fglqr_register_test name target)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "LABELS;ARGS;ENVIRONMENT")
  add_test(NAME ${name} COMMAND ${target} ${arg_ARGS})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 900
                       LABELS "${arg_LABELS}" ENVIRONMENT "${arg_ENVIRONMENT}")
  if("threads" IN_LIST arg_LABELS)
    add_dependencies(threaded-tests ${target})
  endif()
endfunction()

# Builds SOURCES into the executable `name`, with libfglqr and tests/support, and registers it.
function(fglqr_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES;LABELS;ARGS;ENVIRONMENT")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE fglqr_test_support fglqr ${arg_LIBRARIES})
  fglqr_register_test(${name} ${name} LABELS ${arg_LABELS} ARGS ${arg_ARGS}
                      ENVIRONMENT ${arg_ENVIRONMENT})
endfunction()

if(TARGET cmocka::cmocka)
  set(folders support core accuracy conformance kernel plugins control constraints fpga package bench)
else()
  message(STATUS "fglqr: cmocka (libcmocka-dev) was not found, so the tests are left out")
  set(folders support constraints bench)
endif()
foreach(folder IN LISTS folders)
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${folder})
  endif()
endforeach()
