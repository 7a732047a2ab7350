/* Whether the backward sweep's pivots are more than rounding error. */
#ifndef FGLQR_REFERENCE_UNIQUENESS_H
#define FGLQR_REFERENCE_UNIQUENESS_H

#include "workspace.h"

/* Call it once a stage, from N-1 down, while w->cost_to_go is still that of the next stage. */
void measure_terms(const workspace *w, int stage);

/* Once w->stack has been eliminated: the first input that the cost leaves undetermined, or -1. */
int undetermined_input(const workspace *w);

#endif
