/* One drive along the course with one variant of the method, recorded tick by tick. */
#ifndef PATH_TRACKING_DRIVE_H
#define PATH_TRACKING_DRIVE_H

#include "course.h"

#include <fglqr/fglqr.h>

typedef enum drive_variant {
    DRIVE_RICCATI,       /* without libfglqr */
    DRIVE_EXACT,         /* exact dynamics, in the automatic order */
    DRIVE_BACKWARD,      /* P = 2^10, from one end */
    DRIVE_BIDIRECTIONAL, /* P = 2^10, from both ends */
    DRIVE_VARIANTS
} drive_variant;

enum { DRIVE_MAX_TICKS = 500 };

typedef struct drive_record {
    fglqr_status status;
    char why[FGLQR_MESSAGE_SIZE];
    bool arrived;
    size_t ticks;
    size_t swap_tick;     /* the first on the second backend, or 0 */
    double tracking_cost; /* the sum of the squared distances, m^2 */
    double time[DRIVE_MAX_TICKS], x[DRIVE_MAX_TICKS], y[DRIVE_MAX_TICKS];
    double distance[DRIVE_MAX_TICKS];
    double median_solve_microseconds;
} drive_record;

/* Starts on the `first` backend, and swaps to `second` (unless that is NULL) at half way. */
void drive(const course *road, drive_variant variant, fglqr_backend *first, fglqr_backend *second,
           drive_record *record);

/* How far apart two drives ever were at the same tick, in metres. */
double drive_largest_gap(const drive_record *a, const drive_record *b);

#endif
