/* The guard on the two-ended order. */
#ifndef FGLQR_FPGA_GROWTH_H
#define FGLQR_FPGA_GROWTH_H

#include "scaling.h"

/* Past this ratio of P^1/2 to the heaviest cost the guard often trips, and the launch is lost. */
#define HEAVIEST_PLANNED_FORWARD 1024

/* The numbers that the guard needs room for. */
size_t growth_room(const fglqr_config *config);

/* Whether the error of a two-ended solve is small beside both X and U. */
bool forward_sweep_held(const fglqr_task *task, const scaling *scale, const uint32_t *reply,
                        const fglqr_solution *solution, double *room);

#endif
