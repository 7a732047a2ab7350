# Finds a TinyMPC that was built for the target, for the firmware's race. It looks in TinyMPC_ROOT (a
# CMake or environment variable), then in CMAKE_PREFIX_PATH and the system's places. A prefix holds
# include/tinympc/*.hpp, lib/libtinympcstatic.a, and TinyMPC's own copy of Eigen in include/Eigen.
#
#   TinyMPC_FOUND
#   TinyMPC::TinyMPC   the library and its headers

find_path(TinyMPC_INCLUDE_DIR tinympc/tiny_api.hpp)
find_path(TinyMPC_EIGEN_DIR Eigen.h PATH_SUFFIXES Eigen)
find_library(TinyMPC_LIBRARY NAMES tinympcstatic tinympc)
mark_as_advanced(TinyMPC_INCLUDE_DIR TinyMPC_EIGEN_DIR TinyMPC_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(TinyMPC REQUIRED_VARS TinyMPC_LIBRARY TinyMPC_INCLUDE_DIR
                                  TinyMPC_EIGEN_DIR)

if(TinyMPC_FOUND AND NOT TARGET TinyMPC::TinyMPC)
  add_library(TinyMPC::TinyMPC STATIC IMPORTED)
  set_target_properties(TinyMPC::TinyMPC PROPERTIES IMPORTED_LOCATION "${TinyMPC_LIBRARY}"
                        INTERFACE_INCLUDE_DIRECTORIES "${TinyMPC_INCLUDE_DIR};${TinyMPC_EIGEN_DIR}")
endif()
