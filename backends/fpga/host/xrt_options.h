/* The options of the backend "fpga". */
#ifndef FGLQR_FPGA_XRT_OPTIONS_H
#define FGLQR_FPGA_XRT_OPTIONS_H

#include <fglqr/fglqr.h>

enum { XCLBIN_PATH_SIZE = 4096 };

typedef struct xrt_options {
    char xclbin[XCLBIN_PATH_SIZE];
    unsigned device, timeout_ms;
} xrt_options;

fglqr_status parse_xrt_options(const char *text, xrt_options *options, char *why);

#endif
