/* How stiff the springs are, in multiples of their component's curvature. */
#include "bounds/solver.h"

/* Leaves room to add stiffnesses, and to square their roots. */
#define RANGE_LIMIT (REAL_MAX / 1048576)

/* Below this, springs on states are too soft to be worth another try. */
#define SOFTEST ((real)1e-3)

static real limit_of(const bounded_solver *s, size_t c) {
    return c < s->m ? RANGE_LIMIT : real_min(s->stiffest * s->curvature[c], RANGE_LIMIT);
}

void TYPED(fglqr_set_stiffness)(bounded_solver *s, real for_inputs, real for_states) {
    /* A stiff state takes digits from the rows beside it: its root's by QR, all by Cholesky. */
    s->stiffest = uses_hessians(s) ? BY_BITS(1e3, 1e10) : BY_BITS(1e6, 1e13);
    for (size_t c = 0; c < s->m + s->n; c++) {
        const real stiffness = s->curvature[c] * (c < s->m ? for_inputs : for_states);
        fill_run(run_of(s, c), s->stiffness, real_min(stiffness, limit_of(s, c)));
    }
    TYPED(fglqr_springs_changed)(s, FGLQR_CHANGED_COSTS);
}

void TYPED(fglqr_stiffen)(bounded_solver *s, size_t c, real factor) {
    const entry_run run = run_of(s, c);
    const real limit = limit_of(s, c);
    for (size_t i = run.first; i < run.end; i += run.step) {
        const real stiffness = real_min(s->stiffness[i] * factor, limit);
        if (stiffness != s->stiffness[i] && s->side[i] != FREE) {
            TYPED(fglqr_hold)(s, i, (bound_side)s->side[i]);
        }
        s->stiffness[i] = stiffness;
    }
}

void TYPED(fglqr_relax_inputs)(bounded_solver *s, real multiple) {
    for (size_t i = 0; i < s->first_state; i++) {
        const size_t c = i % s->m;
        const real curvature = real_max(s->curvature[c], real_abs(s->multiplier[i]) / s->size[c]);
        s->stiffness[i] = real_min(multiple * curvature, s->stiffness[i]);
    }
    TYPED(fglqr_springs_changed)(s, FGLQR_CHANGED_COSTS);
}

bool TYPED(fglqr_soften_states)(bounded_solver *s) {
    s->stiffest = 0;
    for (size_t i = s->first_state; i < s->bounded; i++) {
        if (s->side[i] != FREE) {
            const real multiple = s->stiffness[i] / s->curvature[s->m + index_of(s, i)];
            s->stiffest = real_max(s->stiffest, multiple / 10);
        }
    }
    for (size_t c = s->m; c < s->m + s->n; c++) {
        TYPED(fglqr_stiffen)(s, c, 1);
    }
    return s->stiffest >= SOFTEST;
}

bool TYPED(fglqr_is_stiffest)(const bounded_solver *s, size_t i) {
    return s->stiffness[i] >= limit_of(s, s->m + index_of(s, i));
}
