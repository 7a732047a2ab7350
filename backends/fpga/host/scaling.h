/* The kernel takes weights that are powers of four, and flushes subnormals. Scaling the whole
 * objective changes no answer, and scaling every vector only scales it. So the host does both, to
 * bring the weights to powers of four and all numbers to the middle of float32's range. */
#ifndef FGLQR_FPGA_SCALING_H
#define FGLQR_FPGA_SCALING_H

#include "hls/layout.h"

#include <fglqr/backend.h>

typedef struct scaling {
    double rows;    /* multiplies every factor's rows */
    double vectors; /* a power of two that multiplies x0, offsets, targets and gradients */
    int32_t exponents[LAYOUT_SIZE_LIMIT]; /* rows * P^1/2 = 2^exponent, or EXACT_ROW */
    double largest_weight_root;           /* the largest P^1/2; infinite if a row is exact */
    double largest_cost;                  /* the largest entry of any T */
} scaling;

/* Refuses finite weights whose ratios are not powers of four. */
fglqr_status check_weight_ratios(const float *weight, int n, char *why);

fglqr_status choose_scaling(const fglqr_task *task, scaling *chosen, char *why);

#endif
