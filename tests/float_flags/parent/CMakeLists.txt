# A project that takes libfglqr from the folder SOURCE, and passes down the flags EARLY and LATE.
# They come before and after the library's own on the command line.
cmake_minimum_required(VERSION 3.21)
project(parent LANGUAGES C)

add_executable(right_answers ../right_answers.c)
target_compile_options(right_answers PRIVATE -O2)
target_link_libraries(right_answers PRIVATE fglqr::fglqr m)

add_compile_options(${EARLY})
add_library(late_flags INTERFACE)
target_compile_options(late_flags INTERFACE ${LATE})
link_libraries(late_flags)
add_subdirectory("${SOURCE}" fglqr EXCLUDE_FROM_ALL)
