/* The shortest vector within hard and soft limits, by Goldfarb and Idnani's dual method. */
#ifndef FGLQR_TESTS_LEAST_DISTANCE_H
#define FGLQR_TESTS_LEAST_DISTANCE_H

#include "model.h"

#include <float.h>

/* A long double of 128 bits is emulated, and takes five times as long. */
#if LDBL_MANT_DIG > 64
typedef double wide;
#else
typedef long double wide;
#endif

static inline wide *zeros(int rows, int columns) {
    return allocate_zeros((size_t)rows * (size_t)columns, sizeof(wide));
}

static inline wide dot(const wide *left, const wide *right, int count) {
    wide sum = 0;
    for (int i = 0; i < count; i++) {
        sum += left[i] * right[i];
    }
    return sum;
}

static inline void add_scaled(wide *sum, wide scale, const wide *row, int count) {
    for (int i = 0; i < count && scale != 0; i++) {
        sum[i] += scale * row[i];
    }
}

/* low <= row'(y, 1) <= high. Breaking it by s costs linear s or quadratic s^2, but not both. With
 * neither it is hard. */
typedef struct dense_limit {
    const wide *row;
    double low, high, linear, quadratic;
    double multiplier; /* written if the limit is hard: its magnitude */
} dense_limit;

/* Minimises y'y plus those costs. Returns FGLQR_OK, FGLQR_ERROR_INFEASIBLE, or
 * FGLQR_ITERATION_LIMIT if round-off has made it cycle. */
fglqr_status least_distance(dense_limit *limits, int count, int size, wide *y);

#endif
