add_executable(test_features test_features.c build_features.c static_bound.c)
fglqr_strict(test_features)
target_link_libraries(test_features PRIVATE fglqr m)
add_test(NAME switches.this_build COMMAND test_features 17) # past two of the widest vectors
if(NOT FGLQR_TESTS STREQUAL "switches")
  return()
endif()

# Builds the project afresh with these options, and tests that build.
function(fglqr_test_build name)
  add_test(NAME switches.${name}
           COMMAND "${CMAKE_CTEST_COMMAND}" --build-and-test "${PROJECT_SOURCE_DIR}" ${name}
                   --build-generator "${CMAKE_GENERATOR}" --build-target test_features --build-noclean
                   --build-options -DFGLQR_TESTS=switches -DFGLQR_WERROR=ON -DCMAKE_BUILD_TYPE=Debug
                                   -DFGLQR_BUILD_EXAMPLES=OFF ${ARGN}
                   --test-command tests/switches/test_features)
endfunction()

fglqr_test_build(fullest)
foreach(switch IN LISTS FGLQR_SWITCHES)
  string(TOLOWER without_${switch} name)
  fglqr_test_build(${name} -DFGLQR_WITH_${switch}=OFF)
endforeach()
