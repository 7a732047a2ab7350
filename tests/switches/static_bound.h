/* A check of FGLQR_STATIC_MEMORY_SIZE, with no heap or stdio, so that it runs on bare metal too. */
#ifndef FGLQR_TESTS_STATIC_BOUND_H
#define FGLQR_TESTS_STATIC_BOUND_H

#include <stdbool.h>

typedef struct static_bound_case {
    int states, inputs, horizon, rows, uses;
} static_bound_case;

/* Compares the bound with fglqr_memory_size() for every combination of features that the build
 * has, at every n and m up to `small` and at a spread of larger ones up to the limits. Each is
 * tried again with some rows, rates or soft limits. Returns false, with the case at fault, if the
 * bound is short. */
bool static_bound_holds(int small, static_bound_case *fault);

#endif
