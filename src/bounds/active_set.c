/* The primal-dual active-set search: hold every entry that is outside its bounds, free every entry
 * whose bound pulls instead of pushing, and solve again. */
#include "bounds/solver.h"

/* An input's spring is alone on its pivot, so it may be rigid. A state's is mixed with the other
 * rows by the dynamics, and takes their digits. */
#define INPUT_STIFFNESS (1 / (REAL_EPSILON * REAL_EPSILON))
#define STATE_STIFFNESS_BY_QR BY_BITS(1e3, 1e6)
#define STATE_STIFFNESS_BY_CHOLESKY BY_BITS(1e2, 1e4)

/* Rounds that may fail to move fewer entries than any before. */
enum { MAX_SETBACKS = 2 };

static void place_origin(bounded_solver *s, size_t i) {
    const real origin = s->side[i] == FREE ? 0 : held_bound(s, i);
    s->trial[i] += s->origin[i] - origin;
    s->origin[i] = origin;
    fglqr_note_changes(s->solver.backend, FGLQR_CHANGED_DYNAMICS);
}

/* Returns how many entries changed side. */
static int move_entries(bounded_solver *s) {
    int moves = 0;
    for (size_t i = 0; i < s->bounded; i++) {
        const bound_side side = side_at(s, i, s->trial[i], s->tolerance[i]);
        if (side != s->side[i]) {
            TYPED(fglqr_hold)(s, i, s->side[i] == FREE ? side : FREE);
            place_origin(s, i);
            moves++;
        }
    }
    return moves;
}

/* Whether the springs stand in for rigid bounds, and the signs of their forces can be trusted.
 * If so, the forces become the multipliers. */
static bool take_forces_if_exact(bounded_solver *s) {
    for (size_t i = 0; i < s->bounded; i++) {
        if (trial_violation(s, i) > s->tolerance[i]) {
            return false;
        }
        if (s->side[i] != FREE &&
            (is_state(s, i) ||
             real_abs(trial_force(s, i)) < 64 * REAL_EPSILON * real_abs(s->multiplier[i]))) {
            return false;
        }
    }
    for (size_t i = 0; i < s->bounded; i++) {
        s->multiplier[i] = trial_force(s, i);
    }
    return true;
}

search_outcome TYPED(fglqr_search_active_set)(bounded_solver *s, bool solved) {
    const real for_states = uses_hessians(s) ? STATE_STIFFNESS_BY_CHOLESKY : STATE_STIFFNESS_BY_QR;
    TYPED(fglqr_set_stiffness)(s, INPUT_STIFFNESS, for_states);
    for (size_t i = 0; i < s->bounded; i++) {
        if (s->side[i] != FREE) {
            place_origin(s, i);
        }
    }
    for (;; solved = false) {
        if (!solved && s->solver.outputs->iterations >= s->limit) {
            return SEARCH_AT_LIMIT;
        }
        if (s->setbacks > MAX_SETBACKS ||
            (!solved && TYPED(fglqr_solve_with_springs)(s) != FGLQR_OK)) {
            return SEARCH_GAVE_UP;
        }
        TYPED(fglqr_measure_trial)(s);
        const int moves = move_entries(s);
        if (moves == 0) {
            return take_forces_if_exact(s) ? SEARCH_OPTIMAL : SEARCH_SETTLED;
        }
        if (moves < s->fewest_moves) {
            s->fewest_moves = moves;
        } else {
            s->setbacks++;
        }
    }
}
