# include/fglqr/build_options.h describes each of these.
set(FGLQR_SWITCHES FLOAT64 OS BIDIRECTIONAL WEIGHTS CHOLESKY DESIGN_TOOLS BOUNDS)
foreach(switch IN LISTS FGLQR_SWITCHES)
  option(FGLQR_WITH_${switch} "Compile this feature; see fglqr/build_options.h" ON)
endforeach()

option(FGLQR_BUILD_EXAMPLES "Build the examples" ${PROJECT_IS_TOP_LEVEL})
option(FGLQR_WERROR "Treat warnings in the source as errors" OFF)

set(FGLQR_BUILD_TESTS OFF)
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests" ON)
  set(FGLQR_BUILD_TESTS ${BUILD_TESTING})
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()

set(FGLQR_PRECISIONS 32)
if(FGLQR_WITH_FLOAT64)
  list(APPEND FGLQR_PRECISIONS 64)
endif()
