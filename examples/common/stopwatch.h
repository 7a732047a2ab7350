/* Timing for the examples' tables. tests/bench has the careful measurements. */
#ifndef EXAMPLES_STOPWATCH_H
#define EXAMPLES_STOPWATCH_H

#include <stddef.h>

/* A monotonic clock. Only differences mean anything. */
double stopwatch_microseconds(void);

/* Sorts the `count` (at least one) samples, and returns the middle one. */
double stopwatch_median(double *samples, size_t count);

#endif
