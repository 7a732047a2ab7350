# Built with a bare-metal file of cmake/toolchains, as by the presets m4f-*, m7 and rv32.

add_library(firmware_board OBJECT board.c)
fglqr_strict(firmware_board)
target_include_directories(firmware_board PUBLIC .)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^cortex-m")
  set(linker_script "${CMAKE_CURRENT_SOURCE_DIR}/mps2.ld")
  target_link_options(firmware_board INTERFACE --specs=nano.specs)
else()
  set(linker_script "${CMAKE_CURRENT_SOURCE_DIR}/virt.ld")
endif()
target_link_options(firmware_board INTERFACE -nostartfiles "-T${linker_script}")
set_target_properties(firmware_board PROPERTIES INTERFACE_LINK_DEPENDS "${linker_script}")

# Makes NAME.elf from the sources that follow.
function(fglqr_add_image name)
  add_executable(${name} ${ARGN})
  fglqr_strict(${name})
  target_link_libraries(${name} PRIVATE firmware_board fglqr::fglqr m)
  set_target_properties(${name} PROPERTIES SUFFIX .elf)
endfunction()

fglqr_add_image(firmware main.c ../path_tracking/controller.c ../path_tracking/course.c
                ../path_tracking/vehicle.c)
target_include_directories(firmware PRIVATE ../path_tracking)

if(FGLQR_WITH_BOUNDS)
  add_subdirectory(quadrotor)
endif()
