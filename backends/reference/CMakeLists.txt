set(BLA_VENDOR OpenBLAS)
set(BLA_SIZEOF_INTEGER 4)
find_package(LAPACK QUIET)
find_package(Threads QUIET)
if(NOT LAPACK_FOUND OR NOT CMAKE_USE_PTHREADS_INIT)
  message(STATUS "fglqr: leaving out the reference backend, as OpenBLAS (libopenblas-dev) or POSIX "
                 "threads were not found")
  return()
endif()

fglqr_add_plugin(reference blas_lock.c chain.c factor.c matrix.c reference.c stage.c uniqueness.c
                 workspace.c)
target_link_libraries(fglqr-reference PRIVATE Threads::Threads)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # OpenBLAS maps buffers when it is loaded, and namespaces are few, so it stays once it is in.
  target_link_options(fglqr-reference PRIVATE "LINKER:-z,nodelete")
endif()

include(CheckIncludeFile)
check_include_file(gnu/lib-names.h FGLQR_HAS_GLIBC)
list(GET LAPACK_LIBRARIES 0 openblas)
get_filename_component(openblas_folder "${openblas}" DIRECTORY)

if(FGLQR_HAS_GLIBC AND openblas MATCHES "/libopenblas\\.so[.0-9]*$"
   AND EXISTS "${openblas_folder}/libopenblas.so.0")
  target_sources(fglqr-reference PRIVATE openblas_private.c)
  target_compile_definitions(fglqr-reference PRIVATE _GNU_SOURCE)
  target_link_libraries(fglqr-reference PRIVATE ${CMAKE_DL_LIBS})
  set_target_properties(fglqr-reference PROPERTIES FGLQR_PRIVATE_OPENBLAS "${openblas}")

  # Nothing links OpenBLAS, so neither CMake nor dpkg-shlibdeps can tell that it is needed.
  if(NOT openblas_folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    set_property(TARGET fglqr-reference APPEND PROPERTY BUILD_RPATH "${openblas_folder}")
    set_property(TARGET fglqr-reference APPEND PROPERTY INSTALL_RPATH "${openblas_folder}")
  endif()
  set(CPACK_DEBIAN_REFERENCE_PACKAGE_DEPENDS libopenblas0 PARENT_SCOPE)
else()
  target_sources(fglqr-reference PRIVATE openblas_linked.c)
  target_link_libraries(fglqr-reference PRIVATE LAPACK::LAPACK)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    target_link_options(fglqr-reference PRIVATE "LINKER:--exclude-libs,ALL")
  endif()
endif()
