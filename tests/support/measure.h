/* Error measures. Each is infinite if it meets a NaN, so no comparison lets one through. */
#ifndef FGLQR_TESTS_MEASURE_H
#define FGLQR_TESTS_MEASURE_H

#include "model.h"

#ifdef __cplusplus
extern "C" {
#endif

/* FLT_EPSILON or DBL_EPSILON. */
double precision_epsilon(fglqr_precision precision);

double largest_magnitude(const double *values, size_t count);
double largest_error(const double *actual, const double *expected, size_t count);

/* The largest error over the largest expected magnitude (or over 1, if all are zero). */
double relative_error(const double *actual, const double *expected, size_t count);

/* The larger of the relative errors of X and of U. */
double trajectory_error(const lqr_model *model, const lqr_answer *actual,
                        const lqr_answer *expected);

#ifdef __cplusplus
}
#endif

#endif
