if(NOT TARGET firmware)
  message(FATAL_ERROR "The firmware tests need examples/firmware: use the preset m4f-smallest")
endif()

set(vehicle "${PROJECT_SOURCE_DIR}/examples/path_tracking")
set(quadrotor "${PROJECT_SOURCE_DIR}/examples/firmware/quadrotor")
set(CMAKE_EXECUTABLE_SUFFIX_C .elf)

set(budgets other)
set(libc_flags --specs=nano.specs --specs=nosys.specs)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "cortex-m4")
  set(board Cortex-M4F)
  set(budgets m4f-smallest)
  foreach(switch IN LISTS FGLQR_SWITCHES)
    if(FGLQR_WITH_${switch})
      set(budgets m4f)
    endif()
  endforeach()
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL "cortex-m7")
  set(board Cortex-M7)
else()
  set(board RV32IMAFC)
  set(libc_flags --oslib=dummyhost -Wl,--no-gc-sections -Wl,--defsym=__flash_size=1M)
endif()

fglqr_add_image(figures figures.c ../switches/build_features.c ../switches/static_bound.c
                "${vehicle}/controller.c" "${vehicle}/course.c")
target_include_directories(figures PRIVATE ../switches "${vehicle}")
# With every feature and at -Os, the static bound's full grid takes minutes to emulate.
set(is_slow $<AND:$<CONFIG:MinSizeRel>,$<BOOL:${FGLQR_WITH_BOUNDS}>>)
target_compile_definitions(figures PRIVATE STATIC_BOUND_SIDES=$<IF:${is_slow},2,8>)

# Links every function of a library, with all that it draws from libm, libc and libgcc.
function(fglqr_link_whole image library)
  add_custom_command(OUTPUT ${image}.elf DEPENDS ${library} VERBATIM COMMAND_EXPAND_LISTS
                     COMMAND "${CMAKE_C_COMPILER}" "${cpu_flags}" -o ${image}.elf -nostartfiles
                             ${libc_flags} -Wl,--entry=0
                             -Wl,--whole-archive $<TARGET_FILE:${library}> -Wl,--no-whole-archive -lm)
  add_custom_target(${image} ALL DEPENDS ${image}.elf)
endfunction()
separate_arguments(cpu_flags UNIX_COMMAND "${CMAKE_C_FLAGS}")
add_library(forbidden STATIC forbidden.c)
fglqr_link_whole(whole_library fglqr)
fglqr_link_whole(whole_forbidden forbidden)

set(link_check "${CMAKE_CURRENT_SOURCE_DIR}/link_check.sh")
if(board STREQUAL "Cortex-M7")
  # With a double FPU, newlib's sinf and cosf call a helper to reduce a large angle.
  set(vehicle_allows --allow-soft-double)
elseif(FGLQR_WITH_FLOAT64)
  # This FPU has no float64, and the build asked for it.
  set(library_allows --allow-soft-double)
  set(vehicle_allows --allow-soft-double)
endif()
set(check_library_links "${link_check}" ${library_allows} "${CMAKE_NM}")
add_test(NAME firmware.link_check COMMAND ${check_library_links} whole_library.elf)
add_test(NAME firmware.link_check_vehicle
         COMMAND ${link_check} ${vehicle_allows} "${CMAKE_NM}" $<TARGET_FILE:firmware>)
add_test(NAME firmware.link_check_can_fail COMMAND ${link_check} "${CMAKE_NM}" whole_forbidden.elf)
set_tests_properties(firmware.link_check_can_fail PROPERTIES PASS_REGULAR_EXPRESSION
                     "the heap:.*malloc.*stdio:.*printf.*double precision:.*__(aeabi_d2lz|fixdfdi)")

include(ExternalProject)
set(race_costs "${CMAKE_CURRENT_BINARY_DIR}/host/race_costs.c")
ExternalProject_Add(host_drive SOURCE_DIR "${CMAKE_CURRENT_SOURCE_DIR}/host"
                    BINARY_DIR "${CMAKE_CURRENT_BINARY_DIR}/host" BUILD_ALWAYS ON INSTALL_COMMAND ""
                    BUILD_BYPRODUCTS "${race_costs}"
                    LOG_CONFIGURE ON LOG_BUILD ON LOG_OUTPUT_ON_FAILURE ON)

string(REGEX REPLACE "nm$" size size_tool "${CMAKE_NM}")
find_program(FGLQR_SIZE "${size_tool}" REQUIRED)
set(script_arguments "${PROJECT_BINARY_DIR}" "${FGLQR_SIZE}" ${board} ${budgets}
    ${CMAKE_CROSSCOMPILING_EMULATOR})

# Makes a script of figures.sh's kind both the test firmware.NAME and a part of the target `report`.
# The targets that it needs follow.
add_custom_target(report)
function(fglqr_add_report name script)
  set(command "${CMAKE_CURRENT_SOURCE_DIR}/${script}" ${script_arguments})
  add_test(NAME firmware.${name} COMMAND ${command})
  set_tests_properties(firmware.${name} PROPERTIES TIMEOUT 300)
  add_custom_target(report_${name} COMMAND ${command} USES_TERMINAL VERBATIM)
  add_dependencies(report_${name} ${ARGN})
  add_dependencies(report report_${name})
endfunction()

fglqr_add_report(figures report.sh firmware figures whole_library host_drive)
if(FGLQR_WITH_CHOLESKY AND FGLQR_WITH_OPTIMALITY)
  add_subdirectory(shapes)
endif()
if(FGLQR_WITH_BOUNDS)
  add_subdirectory(flight)
  if(board STREQUAL "Cortex-M4F")
    add_subdirectory(race)
  endif()
endif()
