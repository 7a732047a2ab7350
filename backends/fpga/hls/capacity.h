/* What the kernel is built to hold. Sizes up to these are given at run time, and neither they nor
 * the number of Update units changes a result. */
#ifndef FGLQR_HLS_CAPACITY_H
#define FGLQR_HLS_CAPACITY_H

#include "layout.h"

#ifndef MAX_STATES
#define MAX_STATES 12
#endif
#ifndef MAX_INPUTS
#define MAX_INPUTS 4
#endif
#ifndef MAX_HORIZON
#define MAX_HORIZON 64
#endif
#ifndef UPDATE_UNITS
#define UPDATE_UNITS 2
#endif

#if MAX_STATES < 1 || MAX_STATES > LAYOUT_SIZE_LIMIT || MAX_INPUTS < 1 ||                          \
    MAX_INPUTS > LAYOUT_SIZE_LIMIT || MAX_HORIZON < 1 || MAX_HORIZON > LAYOUT_HORIZON_LIMIT ||     \
    UPDATE_UNITS < 1
#error "the kernel holds 1 to 64 states and inputs and 1 to 4096 stages, and needs an Update unit"
#endif

/* Macros, since pragmas take them. One step has two states and an input, and a right-hand side. */
#define MAX_VARIABLES (MAX_INPUTS + MAX_STATES)
#define MAX_WIDTH (MAX_VARIABLES + MAX_STATES)
#define MAX_COLUMNS (MAX_WIDTH + 1)

#define MAX_MODEL_WORDS                                                                            \
    ((MAX_HORIZON + 1) *                                                                           \
     (MAX_STATES * (MAX_VARIABLES + 1) + MAX_VARIABLES * (MAX_VARIABLES + 1) / 2))
#define MAX_VECTOR_WORDS ((MAX_HORIZON + 1) * 2 * MAX_VARIABLES)
#define MAX_REQUEST_WORDS (8 + 2 * MAX_STATES + MAX_MODEL_WORDS + MAX_VECTOR_WORDS)
#define MAX_REPLY_WORDS (8 + (MAX_HORIZON + 1) * MAX_VARIABLES * MAX_COLUMNS) /* a bound */
_Static_assert(REQUEST_HEADER_WORDS == 8 && REPLY_HEADER_WORDS == 8, "the headers have 8 words");

#endif
