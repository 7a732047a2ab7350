#ifndef FGLQR_FPGA_FAILURE_H
#define FGLQR_FPGA_FAILURE_H

#include <fglqr/fglqr.h>

#include <stdio.h>

/* Words `why` as printf would, and has the value `status`. */
#define FAILURE(status, why, ...) (snprintf(why, FGLQR_MESSAGE_SIZE, __VA_ARGS__), (status))

#endif
