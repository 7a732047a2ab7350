/* Constrained problems with proved answers, read in place from a folder of
 * $FGLQR_CONSTRAINED_CASES, or else of ../shared/constrained beside the source tree. */
#ifndef FGLQR_TESTS_KNOWN_CASE_H
#define FGLQR_TESTS_KNOWN_CASE_H

#include "box.h"

/* The problem from one x0. */
typedef struct known_tick {
    const double *x0; /* NULL if the case has no such tick, or it is on the edge of feasibility */
    const double *u_previous;   /* NULL for zero */
    const double *u;            /* NULL if it is infeasible */
    const double *cost;         /* NULL if none is given */
    const double *tolerance[2]; /* by fglqr_precision, one for each input; NULL if none is asked */
} known_tick;

typedef struct known_case {
    const char *name;
    lqr_model model;
    lqr_box box;
    known_tick ticks[2]; /* the second starts where the first leads */
} known_case;

/* Calls visit() for each in the folder, "box" or "general". Returns how many there are: none if it
 * is absent. */
int for_each_known_case(const char *folder, void (*visit)(known_case *known, void *context),
                        void *context);

/* Puts the tick's x0 and last input into the case's model and box. */
void known_tick_start(known_case *known, const known_tick *tick);

/* The largest error of U, in tolerances. */
double known_tick_error(const known_case *known, const known_tick *tick, const double *u,
                        fglqr_precision precision);

#endif
