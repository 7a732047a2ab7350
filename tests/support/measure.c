#include "measure.h"

#include <float.h>
#include <math.h>

double precision_epsilon(fglqr_precision precision) {
    return precision == FGLQR_FLOAT32 ? FLT_EPSILON : DBL_EPSILON;
}

static double larger(double largest, double value) {
    return isnan(value) ? INFINITY : fmax(largest, fabs(value));
}

double largest_magnitude(const double *values, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = larger(largest, values[i]);
    }
    return largest;
}

double largest_error(const double *actual, const double *expected, size_t count) {
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = larger(largest, actual[i] - expected[i]);
    }
    return largest;
}

double relative_error(const double *actual, const double *expected, size_t count) {
    const double scale = largest_magnitude(expected, count);
    return larger(0, largest_error(actual, expected, count) / (scale > 0 ? scale : 1));
}

double trajectory_error(const lqr_model *model, const lqr_answer *actual,
                        const lqr_answer *expected) {
    const size_t horizon = (size_t)model->horizon;
    return fmax(relative_error(actual->x, expected->x, (horizon + 1) * (size_t)model->n),
                relative_error(actual->u, expected->u, horizon * (size_t)model->m));
}
