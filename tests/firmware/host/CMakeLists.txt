# Built with the host's compiler, from inside the cross build.
cmake_minimum_required(VERSION 3.21)
project(host_drive LANGUAGES C)

set(root "${PROJECT_SOURCE_DIR}/../../..")
add_subdirectory("${root}" fglqr EXCLUDE_FROM_ALL)
add_subdirectory("${root}/examples/common" common)

add_executable(host_drive host_drive.c)
foreach(part controller course drive riccati vehicle)
  target_sources(host_drive PRIVATE "${root}/examples/path_tracking/${part}.c")
endforeach()
target_include_directories(host_drive PRIVATE "${root}/examples/path_tracking")
target_link_libraries(host_drive PRIVATE fglqr::fglqr fglqr-example-common)
