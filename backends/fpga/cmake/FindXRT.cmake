# Finds the Xilinx Runtime. It looks in XRT_ROOT and $XILINX_XRT, then in /opt/xilinx/xrt and the
# system's places. Debian's package has no CMake config, and its pkg-config file is wrong.
#
#   XRT_FOUND
#   XRT::coreutil   the C API and its headers

find_path(XRT_INCLUDE_DIR xclbin.h HINTS ENV XILINX_XRT PATHS /opt/xilinx/xrt
          PATH_SUFFIXES include include/xrt xrt)
find_library(XRT_LIBRARY xrt_coreutil HINTS ENV XILINX_XRT PATHS /opt/xilinx/xrt
             PATH_SUFFIXES lib lib64)
find_path(XRT_UUID_INCLUDE_DIR uuid/uuid.h)
set(XRT_HAS_C_API FALSE)
if(EXISTS "${XRT_INCLUDE_DIR}/xrt/xrt_bo.h" AND EXISTS "${XRT_INCLUDE_DIR}/experimental/xrt_ini.h")
  set(XRT_HAS_C_API TRUE)
endif()
mark_as_advanced(XRT_INCLUDE_DIR XRT_LIBRARY XRT_UUID_INCLUDE_DIR)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(XRT REQUIRED_VARS XRT_LIBRARY XRT_INCLUDE_DIR
                                  XRT_UUID_INCLUDE_DIR XRT_HAS_C_API)

if(XRT_FOUND AND NOT TARGET XRT::coreutil)
  add_library(XRT::coreutil UNKNOWN IMPORTED GLOBAL)
  set_target_properties(XRT::coreutil PROPERTIES IMPORTED_LOCATION "${XRT_LIBRARY}"
                        INTERFACE_INCLUDE_DIRECTORIES "${XRT_INCLUDE_DIR};${XRT_UUID_INCLUDE_DIR}")
endif()
