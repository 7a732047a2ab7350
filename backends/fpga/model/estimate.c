#include "estimate.h"

#include "hardware.h"
#include "hls/capacity.h"
#include "trace.h"

estimate fglqr_fpga_estimate(void) {
    return (estimate){.max_states = MAX_STATES,
                      .max_inputs = MAX_INPUTS,
                      .max_horizon = MAX_HORIZON,
                      .update_units = UPDATE_UNITS,
                      .engine_dsps = engine_dsps(),
                      .engine_brams = engine_brams(),
                      .cycles = trace_cycles(),
                      .transfer_cycles = trace_transfer_cycles(),
                      .forward_trips = trace_engine_trips(0),
                      .backward_trips = trace_engine_trips(1)};
}
