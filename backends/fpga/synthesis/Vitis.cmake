# The targets fpga-STEP-BOARD, defined when Vitis is found: source its settings64.sh first.
find_program(FGLQR_VITIS_HLS NAMES vitis_hls vitis-run HINTS ENV XILINX_HLS ENV XILINX_VITIS
             PATH_SUFFIXES bin)
find_program(FGLQR_VITIS_LINKER v++ HINTS ENV XILINX_VITIS PATH_SUFFIXES bin)
mark_as_advanced(FGLQR_VITIS_HLS FGLQR_VITIS_LINKER)
if(NOT FGLQR_VITIS_HLS)
  return()
endif()
if(FGLQR_VITIS_HLS MATCHES "vitis-run[^/]*$")
  set(run_script "${FGLQR_VITIS_HLS}" --mode hls --tcl)
else()
  set(run_script "${FGLQR_VITIS_HLS}" -f)
endif()

set(FGLQR_FPGA_MHZ 167 CACHE STRING "The kernel's clock")
set(FGLQR_ZC706_PLATFORM xilinx_zc706_base_202210_1 CACHE STRING "A platform's name or .xpfm file")
set(FGLQR_KV260_PLATFORM kv260_base CACHE STRING "A platform's name or .xpfm file")

# Further arguments are the board's own compiler definitions.
function(fglqr_add_board board part platform)
  fglqr_kernel_definitions(definitions "${FGLQR_FPGA_CONFIGURATION}" ${FGLQR_FPGA_UPDATE_UNITS})
  list(APPEND definitions FGLQR_VITIS ${ARGN})
  list(JOIN definitions " -D" definitions)
  set(flags "-std=c11 -ffp-contract=off -D${definitions}")
  set(bench_flags "${flags} -I${fpga_folder} -I${CMAKE_CURRENT_BINARY_DIR}/configured")
  set(megahertz ${FGLQR_FPGA_MHZ})
  set(folder "${PROJECT_BINARY_DIR}/fpga/${board}")
  set(object "${folder}/fglqr_kernel.xo")
  foreach(step IN ITEMS csim synth cosim)
    configure_file(vitis_hls.tcl.in "${folder}/${step}/run.tcl" @ONLY)
    add_custom_target(fpga-${step}-${board} COMMAND ${run_script} run.tcl
                      WORKING_DIRECTORY "${folder}/${step}" USES_TERMINAL VERBATIM)
    add_dependencies(fpga-${step}-${board} fglqr_vectors_configured)
  endforeach()
  if(FGLQR_VITIS_LINKER)
    add_custom_target(fpga-xclbin-${board}
                      COMMAND "${FGLQR_VITIS_LINKER}" --link --target hw --platform "${platform}"
                              --clock.defaultFreqHz ${megahertz}000000 --output fglqr.xclbin
                              "${object}"
                      WORKING_DIRECTORY "${folder}" USES_TERMINAL VERBATIM)
    add_dependencies(fpga-xclbin-${board} fpga-synth-${board})
  endif()
endfunction()

fglqr_add_board(zc706 xc7z045ffg900-2 "${FGLQR_ZC706_PLATFORM}")
# The default capacity would just exceed its block RAM.
fglqr_add_board(kv260 xck26-sfvc784-2LV-c "${FGLQR_KV260_PLATFORM}" FGLQR_URAM)
