# How libfglqr appears to other projects: its soname, install rules, CMake package and pkg-config
# files. The library is the install component `core`, and each plug-in is a component of its own.

set_target_properties(fglqr PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# Programs see the library's own switches in <fglqr/build_options.h>.
set(pc_definitions "")
foreach(switch IN LISTS FGLQR_SWITCHES)
  if(NOT FGLQR_WITH_${switch})
    target_compile_definitions(fglqr INTERFACE FGLQR_WITH_${switch}=0)
    string(APPEND pc_definitions " -DFGLQR_WITH_${switch}=0")
  endif()
endforeach()

if(NOT FGLQR_INSTALL)
  return()
endif()

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/fglqr")
get_target_property(library_type fglqr TYPE)

# ---- Libraries and headers ----

install(TARGETS fglqr EXPORT fglqr COMPONENT core)
install(DIRECTORY include/fglqr TYPE INCLUDE COMPONENT core PATTERN pthread_worker.h EXCLUDE)
if(TARGET fglqr-pthread)
  set_target_properties(fglqr-pthread PROPERTIES INSTALL_RPATH "$ORIGIN")
  install(TARGETS fglqr-pthread EXPORT fglqr COMPONENT core)
  install(FILES include/fglqr/pthread_worker.h DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/fglqr"
          COMPONENT core)
endif()
install(EXPORT fglqr FILE fglqr-targets.cmake NAMESPACE fglqr:: DESTINATION "${package_dir}"
        COMPONENT core)

get_property(plugins GLOBAL PROPERTY FGLQR_PLUGINS)
foreach(plugin IN LISTS plugins)
  # The run path keeps a dependency from outside the system's folders, such as /opt/xilinx/xrt.
  set_target_properties(fglqr-${plugin} PROPERTIES EXPORT_NAME ${plugin}
                        INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS fglqr-${plugin} EXPORT fglqr-${plugin} COMPONENT ${plugin})
  install(EXPORT fglqr-${plugin} FILE backend-${plugin}.targets.cmake NAMESPACE fglqr::
          DESTINATION "${package_dir}" COMPONENT ${plugin})
endforeach()

# ---- find_package(fglqr) ----

include(CMakePackageConfigHelpers)
set(needs_threads OFF)
if(TARGET fglqr-pthread AND library_type STREQUAL "STATIC_LIBRARY")
  set(needs_threads ON)
endif()
configure_file(cmake/fglqr-config.cmake.in package/fglqr-config.cmake @ONLY)
write_basic_package_version_file(package/fglqr-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES "${PROJECT_BINARY_DIR}/package/fglqr-config.cmake"
              "${PROJECT_BINARY_DIR}/package/fglqr-config-version.cmake"
        DESTINATION "${package_dir}" COMPONENT core)

# ---- pkg-config ----

# Paths are relative to the .pc file, so that the installed tree can move.
file(RELATIVE_PATH pc_includedir "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig"
     "${CMAKE_INSTALL_FULL_INCLUDEDIR}")

# A static library's dependencies are always needed, with or without `pkg-config --static`.
function(fglqr_install_pc name description requires library dependencies)
  set(libs "-l${library}")
  if(library_type STREQUAL "STATIC_LIBRARY")
    string(APPEND libs " ${dependencies}")
  endif()
  configure_file(cmake/fglqr.pc.in package/${name}.pc @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/package/${name}.pc"
          DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig" COMPONENT core)
endfunction()

set(dependencies -lm)
if(FGLQR_WITH_OS AND CMAKE_DL_LIBS)
  string(APPEND dependencies " -l${CMAKE_DL_LIBS}")
endif()
fglqr_install_pc(fglqr "${PROJECT_DESCRIPTION}" "" fglqr "${dependencies}")
if(TARGET fglqr-pthread)
  fglqr_install_pc(fglqr-pthread "A second core for libfglqr" fglqr fglqr_pthread -pthread)
endif()
