/* The part of a bounded solve's memory that does not depend on the precision. */
#ifndef FGLQR_SRC_BOUNDS_SETTINGS_H
#define FGLQR_SRC_BOUNDS_SETTINGS_H

#include "bounds/bounds.h"

enum { FGLQR_DEFAULT_ITERATION_LIMIT = 500 };

/* lqr->bounds points to this, the first member of a bounded_solver. */
typedef struct bounds_settings {
    int iteration_limit;
    bool warm_start;
} bounds_settings;

FGLQR_DECLARE_TYPED(bounds_settings *, fglqr_lay_out_solver,
                    (const fglqr_config *config, fglqr_arena *arena));

#endif
