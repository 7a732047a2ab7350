/* The accuracy check of the two-ended order. */
#ifndef FGLQR_FPGA_GROWTH_H
#define FGLQR_FPGA_GROWTH_H

#include "scaling.h"

/* Past this ratio of P^1/2 to the largest cost the check often fails, and wastes a launch. */
#define MAX_FORWARD_WEIGHT_RATIO 1024

/* The doubles of scratch that the check needs. */
size_t growth_scratch_count(const fglqr_config *config);

/* Whether the error of a two-ended solve is small beside both X and U. */
bool forward_sweep_is_accurate(const fglqr_task *task, const scaling *scale, const uint32_t *reply,
                               const fglqr_solution *solution, double *scratch);

#endif
