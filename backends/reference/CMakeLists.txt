set(BLA_VENDOR OpenBLAS)
set(BLA_SIZEOF_INTEGER 4)
find_package(LAPACK QUIET)
if(NOT LAPACK_FOUND)
  message(STATUS "fglqr: leaving out the reference backend, as OpenBLAS (libopenblas-dev) was not found")
  return()
endif()

fglqr_add_plugin(reference chain.c factor.c matrix.c reference.c stage.c uniqueness.c workspace.c)
target_link_libraries(fglqr-reference PRIVATE LAPACK::LAPACK)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # OpenBLAS starts threads and maps buffers when it is loaded, so it stays once it is in.
  target_link_options(fglqr-reference PRIVATE "LINKER:-z,nodelete")
endif()
