/* Seeded problems with rows, rates and soft limits, the same on every machine. */
#ifndef FGLQR_TESTS_GENERAL_PROBLEMS_H
#define FGLQR_TESTS_GENERAL_PROBLEMS_H

#include "bounded_problem.h"

/* Each has up to 6 states, 4 inputs, 6 rows and 25 stages. Some have no bounds. Half of them then
 * get units from 1e-4 to 1e4. */
typedef enum general_kind {
    MIXED,          /* rows, rates and soft limits, which a sluggish controller can meet */
    RATE_LIMITED,   /* bang-bang; some have R = 0, and some must hold the input */
    REDUNDANT_ROWS, /* equalities, and rows that are zero, or multiples or sums of others */
    FRICTION_CONES, /* pyramids, whose inputs are pinned to the apex at some stages */
    VARYING_ROWS,   /* their size and variables differ by stage; some fix the last state */
    GIVING_WAY,     /* soft limits that cannot be met, at prices from 1e-4 to 1e8 */
    EXACT_PENALTY,  /* linear prices around the largest multiplier, or far above it */
    JUST_IN_REACH,  /* a row must get within 1e-1 to 1e-4 of the most that bounds or rates allow */
    JUST_OUT_OF_REACH, /* or as far beyond that */
    ANY_LIMITS,        /* drawn with no regard to the plant. Many are infeasible */
    GENERAL_KINDS
} general_kind;

const char *general_kind_name(general_kind kind);

/* Problem number `seed`, of the kind seed % GENERAL_KINDS, and rounded to float32. */
bounded_problem general_problem(uint64_t seed);

#endif
