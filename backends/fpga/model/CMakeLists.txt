include(CheckCCompilerFlag)
# Strict bounds also cover an array that ends a struct. A trap needs no run-time library.
check_c_compiler_flag("-fsanitize=bounds-strict -fsanitize-undefined-trap-on-error"
                      FGLQR_HAS_BOUNDS_STRICT)
if(FGLQR_HAS_BOUNDS_STRICT)
  set(bounds_checks -fsanitize=bounds-strict -fsanitize-undefined-trap-on-error)
elseif(CMAKE_C_COMPILER_ID MATCHES "Clang")
  set(bounds_checks -fsanitize=bounds -fsanitize-trap=bounds)
else()
  message(STATUS "fglqr: this compiler cannot check the array indices of the traced FPGA kernel")
endif()

# fglqr_traced_CONFIGURATION_UNITS is fpga-sim with every FIFO, index and loop watched.
set(traced_files "")
foreach(configuration IN ITEMS small default)
  foreach(units IN ITEMS 1 2 3 4)
    set(target fglqr_traced_${configuration}_${units})
    fglqr_kernel_sources(sources)
    fglqr_kernel_definitions(definitions ${configuration} ${units})
    add_library(${target} MODULE EXCLUDE_FROM_ALL
                ${sources} ../host/sim_backend.c estimate.c hardware.c trace.c)
    fglqr_fpga_part(${target})
    target_compile_definitions(${target} PRIVATE FGLQR_TRACE ${definitions})
    target_link_libraries(${target} PRIVATE fglqr_fpga_host)
    # One of them is left for clang-tidy, which does not know GCC's flags.
    if(NOT target STREQUAL "fglqr_traced_default_4")
      target_compile_options(${target} PRIVATE ${bounds_checks})
      set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    endif()
    list(APPEND traced_files $<TARGET_FILE:${target}>)
  endforeach()
endforeach()

add_library(fglqr_fpga_estimate STATIC EXCLUDE_FROM_ALL estimate_of.c)
fglqr_fpga_part(fglqr_fpga_estimate)
target_link_libraries(fglqr_fpga_estimate PUBLIC ${CMAKE_DL_LIBS})

add_executable(fglqr-fpga-cycles EXCLUDE_FROM_ALL cycles.c)
fglqr_strict(fglqr-fpga-cycles)
target_link_libraries(fglqr-fpga-cycles PRIVATE fglqr fglqr_fpga_estimate)
add_custom_target(fpga-cycles COMMAND fglqr-fpga-cycles ${traced_files} USES_TERMINAL VERBATIM)
