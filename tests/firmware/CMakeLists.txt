if(NOT TARGET firmware)
  message(FATAL_ERROR "The firmware tests need examples/firmware: use the preset m4f-smallest")
endif()

set(vehicle "${PROJECT_SOURCE_DIR}/examples/path_tracking")
set(CMAKE_EXECUTABLE_SUFFIX_C .elf)

add_executable(figures figures.c ../switches/build_features.c ../switches/static_bound.c
               "${vehicle}/controller.c" "${vehicle}/course.c")
fglqr_strict(figures)
target_include_directories(figures PRIVATE ../switches "${vehicle}")
target_link_libraries(figures PRIVATE firmware_board fglqr m)

# Links every function of a library, with all that it draws from libm, libc and libgcc.
function(fglqr_link_whole image library)
  add_custom_command(OUTPUT ${image}.elf DEPENDS ${library} VERBATIM COMMAND_EXPAND_LISTS
                     COMMAND "${CMAKE_C_COMPILER}" "${cpu_flags}" -o ${image}.elf -nostartfiles
                             --specs=nano.specs --specs=nosys.specs -Wl,--entry=0
                             -Wl,--whole-archive $<TARGET_FILE:${library}> -Wl,--no-whole-archive -lm)
  add_custom_target(${image} ALL DEPENDS ${image}.elf)
endfunction()
separate_arguments(cpu_flags UNIX_COMMAND "${CMAKE_C_FLAGS}")
add_library(forbidden STATIC forbidden.c)
fglqr_link_whole(whole_library fglqr)
fglqr_link_whole(whole_forbidden forbidden)

set(link_check "${CMAKE_CURRENT_SOURCE_DIR}/link_check.sh" "${CMAKE_NM}")
add_test(NAME firmware.link_check COMMAND ${link_check} whole_library.elf $<TARGET_FILE:firmware>)
add_test(NAME firmware.link_check_can_fail COMMAND ${link_check} whole_forbidden.elf)
set_tests_properties(firmware.link_check_can_fail PROPERTIES PASS_REGULAR_EXPRESSION
                     "the heap:.*malloc.*stdio:.*printf.*double precision:.*__aeabi_ddiv")

include(ExternalProject)
ExternalProject_Add(host_drive SOURCE_DIR "${CMAKE_CURRENT_SOURCE_DIR}/host"
                    BINARY_DIR "${CMAKE_CURRENT_BINARY_DIR}/host" BUILD_ALWAYS ON INSTALL_COMMAND ""
                    LOG_CONFIGURE ON LOG_BUILD ON LOG_OUTPUT_ON_FAILURE ON)

set(budgets smallest)
foreach(switch IN LISTS FGLQR_SWITCHES)
  if(FGLQR_WITH_${switch})
    set(budgets memory)
  endif()
endforeach()
find_program(FGLQR_SIZE arm-none-eabi-size REQUIRED)
set(report "${CMAKE_CURRENT_SOURCE_DIR}/report.sh" "${PROJECT_BINARY_DIR}" "${FGLQR_SIZE}" ${budgets}
    ${CMAKE_CROSSCOMPILING_EMULATOR})
add_test(NAME firmware.figures COMMAND ${report})
set_tests_properties(firmware.figures PROPERTIES TIMEOUT 300)
add_custom_target(report COMMAND ${report} USES_TERMINAL VERBATIM)
add_dependencies(report firmware figures whole_library host_drive)
