# Compiles a target as the kernel is compiled. A `vector` of 3 is AVX-512, emulated.
function(fglqr_as_kernel target bits vector)
  if(vector EQUAL 3)
    set(vector 2)
    target_compile_options(${target} PRIVATE -O0 -mavx2 -mfma -Wno-psabi
                           "-include${CMAKE_CURRENT_SOURCE_DIR}/emulated_avx512.h")
  endif()
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/include"
                             "${PROJECT_SOURCE_DIR}/backends")
  target_compile_definitions(${target} PRIVATE FGLQR_BITS=${bits} FGLQR_VECTOR=${vector})
  foreach(switch IN LISTS FGLQR_SWITCHES)
    target_compile_definitions(${target} PRIVATE FGLQR_WITH_${switch}=$<BOOL:${FGLQR_WITH_${switch}}>)
  endforeach()
endfunction()

set(widths plain vector)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND widths avx512)
  find_path(SIMDE_INCLUDE_DIR simde/x86/avx512.h)
  cmake_host_system_information(RESULT system QUERY OS_NAME)
  if(system STREQUAL "Linux")
    file(STRINGS /proc/cpuinfo has_avx2 REGEX " avx2 " LIMIT_COUNT 1)
  endif()
  if(SIMDE_INCLUDE_DIR AND has_avx2)
    list(APPEND widths emulated_avx512)
  else()
    message(STATUS "fglqr: AVX-512 is not emulated, which needs AVX2 and SIMDe (libsimde-dev)")
  endif()
endif()

foreach(width IN LISTS widths)
  list(FIND widths ${width} vector)
  foreach(bits 32 64)
    set(name kernel_linalg_${width}_f${bits})
    fglqr_add_test(${name} SOURCES test_linalg.c LABELS kernel)
    fglqr_as_kernel(${name} ${bits} ${vector})
    if(width STREQUAL "plain") # which has code for constant sizes only if some shape is named
      target_compile_definitions(${name} PRIVATE FGLQR_SHAPES=5x2)
    endif()
  endforeach()
endforeach()

# The objects below take the place of the archive's.
get_target_property(library_type fglqr TYPE)
if(NOT library_type STREQUAL "STATIC_LIBRARY")
  return()
endif()
set(portable "${PROJECT_SOURCE_DIR}/backends/portable")

# The kernels with named shapes: on both sides of each size at which their code changes form.
if(CMAKE_BUILD_TYPE STREQUAL "Release" AND TARGET core_shapes)
  foreach(vector 0 1)
    foreach(bits 32 64)
      set(object fglqr_named_${vector}_f${bits})
      add_library(${object} OBJECT "${portable}/kernel.c")
      fglqr_library_settings(${object})
      target_compile_definitions(${object} PRIVATE FGLQR_BITS=${bits} FGLQR_VECTOR=${vector}
                                 FGLQR_SHAPES=2x1,3x2,5x2,7x3,12x4,16x6,17x6)
      list(APPEND named_kernels ${object})
    endforeach()
  endforeach()
  fglqr_add_test(kernel_named_shapes SOURCES ../core/test_shapes.c LIBRARIES ${named_kernels}
                 LABELS kernel)
endif()

# The whole backend on emulated AVX-512.
if(NOT "emulated_avx512" IN_LIST widths)
  return()
endif()
add_library(fglqr_emulated_f32 OBJECT "${portable}/kernel.c" "${portable}/portable.c")
add_library(fglqr_emulated_f64 OBJECT "${portable}/kernel.c")
fglqr_as_kernel(fglqr_emulated_f32 32 3)
fglqr_as_kernel(fglqr_emulated_f64 64 3)

get_target_property(sources fglqr-conformance SOURCES)
list(TRANSFORM sources PREPEND ../conformance/)
fglqr_add_test(conformance_emulated_avx512 SOURCES ${sources}
               LIBRARIES fglqr_emulated_f32 fglqr_emulated_f64 LABELS conformance
               ARGS portable kernel=avx512)
target_include_directories(conformance_emulated_avx512 PRIVATE "${PROJECT_SOURCE_DIR}/src")
