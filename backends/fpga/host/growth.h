/* The guard on the two-ended order. */
#ifndef FGLQR_FPGA_GROWTH_H
#define FGLQR_FPGA_GROWTH_H

#include "scaling.h"

/* Past this ratio of P^1/2 to the costs the guard would mostly trip, so a launch is saved. */
#define HEAVIEST_PLANNED_FORWARD 128

/* Whether the error of a two-ended solve is small beside both X and U. `errors` is room for
 * trajectory_words() numbers. */
bool forward_sweep_held(const fglqr_task *task, const scaling *scale, const uint32_t *reply,
                        const fglqr_solution *solution, double *errors);

#endif
