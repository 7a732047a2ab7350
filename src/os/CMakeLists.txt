# The plug-in loader.
add_library(fglqr_loader OBJECT plugins.c search_path.c)
fglqr_library_settings(fglqr_loader)
target_sources(fglqr PRIVATE $<TARGET_OBJECTS:fglqr_loader>)
target_link_libraries(fglqr PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(fglqr_loader PRIVATE _GNU_SOURCE _FILE_OFFSET_BITS=64)

get_target_property(library_type fglqr TYPE)
if(library_type STREQUAL "STATIC_LIBRARY")
  file(RELATIVE_PATH from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
  target_compile_definitions(fglqr_loader PRIVATE FGLQR_LIBRARIES_FROM_BIN="${from_bin}"
                             FGLQR_INSTALLED_LIBRARIES="${CMAKE_INSTALL_FULL_LIBDIR}")
  # CMake puts a link directory into the run path of a program, and takes it out on installing the
  # program. So the loader learns where the static library was, with no path compiled into it.
  target_link_directories(fglqr INTERFACE "$<BUILD_INTERFACE:${FGLQR_LIBRARY_DIR}>"
                          "$<INSTALL_INTERFACE:${CMAKE_INSTALL_LIBDIR}>")
endif()

# The worker stands apart, so that libfglqr needs no threads. Its file name has an underscore
# because libfglqr-NAME.so is a plug-in.
find_package(Threads)
if(CMAKE_USE_PTHREADS_INIT)
  add_library(fglqr-pthread pthread_worker.c)
  add_library(fglqr::pthread ALIAS fglqr-pthread)
  fglqr_library_settings(fglqr-pthread)
  target_compile_definitions(fglqr-pthread PRIVATE _GNU_SOURCE)
  target_link_libraries(fglqr-pthread PUBLIC fglqr PRIVATE Threads::Threads m)
  set_target_properties(fglqr-pthread PROPERTIES OUTPUT_NAME fglqr_pthread EXPORT_NAME pthread
                        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
                        ARCHIVE_OUTPUT_DIRECTORY "${FGLQR_LIBRARY_DIR}"
                        LIBRARY_OUTPUT_DIRECTORY "${FGLQR_LIBRARY_DIR}")
else()
  message(STATUS "fglqr: leaving out fglqr::pthread, as POSIX threads were not found")
endif()
