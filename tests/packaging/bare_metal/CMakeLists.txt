# Firmware from outside, which takes libfglqr from the folder SOURCE and sets none of its options.
cmake_minimum_required(VERSION 3.21)
project(image LANGUAGES C)
add_subdirectory("${SOURCE}" fglqr)

add_executable(image.elf main.c)
target_link_libraries(image.elf PRIVATE fglqr::fglqr)
target_link_options(image.elf PRIVATE -nostartfiles LINKER:--entry=main)
