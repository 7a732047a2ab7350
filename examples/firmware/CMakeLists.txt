# Built with cmake/toolchains/cortex-m4f.cmake, as by the presets m4f-smallest and m4f-fullest.

add_library(firmware_board OBJECT board.c)
fglqr_strict(firmware_board)
target_include_directories(firmware_board PUBLIC .)
target_link_options(firmware_board INTERFACE --specs=nano.specs -nostartfiles
                    "-T${CMAKE_CURRENT_SOURCE_DIR}/mps2.ld")
set_target_properties(firmware_board PROPERTIES
                      INTERFACE_LINK_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/mps2.ld")

add_executable(firmware main.c ../path_tracking/controller.c ../path_tracking/course.c
               ../path_tracking/vehicle.c)
fglqr_strict(firmware)
target_include_directories(firmware PRIVATE ../path_tracking)
target_link_libraries(firmware PRIVATE firmware_board fglqr::fglqr m)
set_target_properties(firmware PROPERTIES SUFFIX .elf)
