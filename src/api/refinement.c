/* Turning iterative refinement on and off. */
#include "solution/refinement.h"
#include "api/instance.h"
#include "backend/policy.h"

#if FGLQR_WITH_OPTIMALITY
#if FGLQR_WITH_HEAP
#include <stdlib.h>

static fglqr_status allocate(fglqr_problem *lqr) {
    fglqr_arena arena = {NULL, 0};
    fglqr_lay_out_refinement(&lqr->data.config, &arena);
    arena = (fglqr_arena){arena.used <= SIZE_MAX / 2 ? calloc(arena.used, 1) : NULL, 0};
    if (arena.base == NULL) {
        return fglqr_report(lqr->message, FGLQR_ERROR_MEMORY, "no memory for refinement");
    }
    lqr->refinement_allocation = arena.base;
    lqr->refinement = fglqr_lay_out_refinement(&lqr->data.config, &arena);
    return FGLQR_OK;
}
#else
static fglqr_status allocate(fglqr_problem *lqr) {
    return fglqr_report(lqr->message, FGLQR_ERROR_UNSUPPORTED,
                        "there is no heap, so refinement needs config.refinement");
}
#endif

fglqr_status fglqr_set_refinement(fglqr_problem *lqr, int steps) {
    if (lqr == NULL) {
        return FGLQR_ERROR_ARGUMENT;
    }
    if (steps < 0) {
        return fglqr_report(lqr->message, FGLQR_ERROR_ARGUMENT,
                            "the number of refinement steps is %d, but must be at least 0", steps);
    }
    const fglqr_status status = lqr->refinement == NULL && steps > 0 ? allocate(lqr) : FGLQR_OK;
    fglqr_refinement *refinement = lqr->refinement;
    if (refinement != NULL) {
        refinement->steps = steps;
        refinement->refine = FGLQR_TYPED(&lqr->data.config, fglqr_refine);
        fglqr_keep_pivot_factors(&lqr->backend, steps > 0 ? refinement->pivot_factors : NULL);
    }
    return status;
}
#endif
