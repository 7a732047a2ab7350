# Finds an installed HPIPM and the BLASFEO under it, for the benchmark. It looks in HPIPM_ROOT and
# BLASFEO_ROOT (CMake or environment variables), then in CMAKE_PREFIX_PATH and the system's places.
#
#   HPIPM_FOUND
#   HPIPM::HPIPM           both libraries and their headers
#   HPIPM_BLASFEO_TARGET   the CPU that BLASFEO was built for, such as X64_INTEL_HASWELL

find_path(HPIPM_INCLUDE_DIR hpipm_d_ocp_qp_ipm.h PATH_SUFFIXES hpipm/include include/hpipm)
find_library(HPIPM_LIBRARY hpipm PATH_SUFFIXES hpipm/lib)
find_path(BLASFEO_INCLUDE_DIR blasfeo_target.h HINTS ${BLASFEO_ROOT} ENV BLASFEO_ROOT
          PATH_SUFFIXES include blasfeo/include include/blasfeo)
find_library(BLASFEO_LIBRARY blasfeo HINTS ${BLASFEO_ROOT} ENV BLASFEO_ROOT
             PATH_SUFFIXES lib blasfeo/lib)
mark_as_advanced(HPIPM_INCLUDE_DIR HPIPM_LIBRARY BLASFEO_INCLUDE_DIR BLASFEO_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(HPIPM REQUIRED_VARS HPIPM_LIBRARY HPIPM_INCLUDE_DIR
                                  BLASFEO_LIBRARY BLASFEO_INCLUDE_DIR)
if(NOT HPIPM_FOUND)
  return()
endif()

file(STRINGS "${BLASFEO_INCLUDE_DIR}/blasfeo_target.h" HPIPM_BLASFEO_TARGET
     REGEX "^#define TARGET_" LIMIT_COUNT 1)
string(REGEX REPLACE "^#define TARGET_([A-Z0-9_]+).*" "\\1" HPIPM_BLASFEO_TARGET
       "${HPIPM_BLASFEO_TARGET}")

if(NOT TARGET HPIPM::HPIPM)
  add_library(HPIPM::HPIPM UNKNOWN IMPORTED)
  set_target_properties(HPIPM::HPIPM PROPERTIES IMPORTED_LOCATION "${HPIPM_LIBRARY}"
                        INTERFACE_INCLUDE_DIRECTORIES "${HPIPM_INCLUDE_DIR};${BLASFEO_INCLUDE_DIR}"
                        INTERFACE_LINK_LIBRARIES "${BLASFEO_LIBRARY};m")
endif()
