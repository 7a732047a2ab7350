/* What a traced build of fpga-sim exports besides its backend. */
#ifndef FGLQR_FPGA_ESTIMATE_H
#define FGLQR_FPGA_ESTIMATE_H

#include <fglqr/fglqr.h>

typedef struct estimate {
    int max_states, max_inputs, max_horizon, update_units;
    int engine_dsps;
    double engine_brams;
    /* Of the latest launch: */
    long cycles, transfer_cycles;
    long forward_trips, backward_trips;
} estimate;

FGLQR_API estimate fglqr_fpga_estimate(void);

/* Asks the plug-in at `path`, which must be open as a backend. All zeros if it is not traced. */
estimate estimate_of(const char *path);

#endif
