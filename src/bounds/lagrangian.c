/* The augmented Lagrangian search. For fixed multipliers, Newton steps with a line search find the
 * springs that are taut at their own optimum. Then their forces become the multipliers, which takes
 * the stretch out of them, and those that are slow to give it up are stiffened. */
#include "bounds/solver.h"

#include <string.h>

/* Stiffness in curvatures: to start with, and for inputs after the active-set search. */
#define SOFT 30
#define FIRM BY_BITS(1e4, 1e6)

/* A component is stiffened by this factor, unless an update shrinks its violation by as much. */
#define STIFFENING 30

/* In tolerances: the violation that counts as none, and a move of the inputs that does. */
#define ON_BOUND 8
#define AT_REST 32

/* The origin follows the point once that is this share of a component's size away. */
#define NEAR_ORIGIN BY_BITS(3e-3, 1e-4)

/* Round-off can make an entry seem to belong on neither side. These counts pace the ways out. */
enum {
    STEPS_BEFORE_REVIEW = 6, /* then the origin is moved, or else the slack is doubled */
    MAX_SLACK = 8,
    STALLS_BEFORE_LEAP = 3,   /* then every side follows the trial */
    STALLS_BEFORE_EXCUSE = 8, /* then a force may have the wrong sign */
    MAX_IDLE_UPDATES = 8      /* then the inputs are as near to rest as they will get */
};

/* ---- The origin ---- */

static bool is_near_origin(const bounded_solver *s) {
    for (size_t c = 0; c < s->m + s->n; c++) {
        const entry_run run = run_of(s, c);
        for (size_t i = run.first; i < run.end; i += run.step) {
            if (real_abs(s->point[i]) > NEAR_ORIGIN * s->size[c]) {
                return false;
            }
        }
    }
    return true;
}

static void move_origin_to_point(bounded_solver *s) {
    for (size_t i = 0; i < s->entries; i++) {
        const real origin = s->origin[i] + s->point[i];
        s->point[i] -= origin - s->origin[i];
        s->trial[i] = s->point[i];
        s->origin[i] = origin;
    }
    TYPED(fglqr_springs_changed)(s, FGLQR_CHANGED_DYNAMICS);
}

/* ---- Newton steps ---- */

static bool sides_fit_trial(const bounded_solver *s) {
    for (size_t i = 0; i < s->bounded; i++) {
        const bool excused = s->side[i] != FREE && s->progress.stalls >= STALLS_BEFORE_EXCUSE;
        if (!excused &&
            side_at(s, i, s->trial[i], s->progress.slack * s->tolerance[i]) != s->side[i]) {
            return false;
        }
    }
    return true;
}

/* Holds what is taut at that share of the way to the trial. Returns whether a side changed. */
static bool choose_sides(bounded_solver *s, real share, real slack) {
    bool changed = false;
    for (size_t i = 0; i < s->bounded; i++) {
        const real deviation = s->trial[i] + (1 - share) * (s->point[i] - s->trial[i]);
        const bound_side side = side_at(s, i, deviation, slack * s->tolerance[i]);
        if (side != s->side[i]) {
            TYPED(fglqr_hold)(s, i, side);
            changed = true;
        }
    }
    return changed;
}

/* Returns how far the inputs went, in tolerances. */
static real move_point(bounded_solver *s, real share) {
    real distance = 0;
    if (!s->progress.has_point) {
        memcpy(s->point, s->trial, s->entries * sizeof(real));
        memset(s->force, 0, s->bounded * sizeof(real));
        s->progress.has_point = true;
        distance = REAL_MAX;
    }
    for (size_t i = 0; i < s->first_state; i++) {
        distance = real_max(distance, real_abs(s->trial[i] - s->point[i]) / s->tolerance[i]);
    }
    for (size_t i = 0; i < s->bounded; i++) {
        s->force[i] = (1 - share) * s->force[i] + share * trial_force(s, i);
    }
    for (size_t i = 0; i < s->entries; i++) {
        s->point[i] = (1 - share) * s->point[i] + share * s->trial[i];
    }
    s->progress.travel += share * distance;
    return share * distance;
}

static void step_toward_trial(bounded_solver *s) {
    const real share = s->progress.has_point ? TYPED(fglqr_line_search)(s) : 1;
    const bool stalled = move_point(s, share) <= AT_REST || share < (real)1e-5;
    s->progress.stalls = stalled ? s->progress.stalls + 1 : 0;

    /* The least often lies just past a kink, nearer than round-off can tell. The sides must change,
     * or the next trial would be this one. */
    real beyond = s->progress.stalls >= STALLS_BEFORE_LEAP ? 1 : share / 1024 + REAL_EPSILON;
    while (!choose_sides(s, real_min(beyond, 1), 0) && beyond < 1) {
        beyond *= 16;
    }
    if (++s->progress.steps % STEPS_BEFORE_REVIEW == 0) {
        if (is_near_origin(s)) {
            s->progress.slack = real_min(2 * s->progress.slack, MAX_SLACK);
        } else {
            move_origin_to_point(s);
        }
    }
}

/* ---- Multiplier updates ---- */

/* Of one component, in tolerances. */
static real worst_violation(const bounded_solver *s, size_t c) {
    const entry_run run = run_of(s, c);
    real worst = 0;
    for (size_t i = run.first; i < run.end; i += run.step) {
        worst = real_max(worst, trial_violation(s, i) / s->tolerance[i]);
    }
    return worst;
}

static bool has_converged(bounded_solver *s, real worst, real worst_before) {
    if (worst > ON_BOUND * s->progress.slack) {
        s->progress.idle_updates = 0;
        return false;
    }
    /* Small updates that each gain little may still add up to much. */
    const bool creeping =
        worst > 1 && worst > worst_before / 2 && worst < worst_before * (real)0.999;
    const bool at_rest = s->progress.travel <= AT_REST && is_near_origin(s);
    return (++s->progress.idle_updates > MAX_IDLE_UPDATES || at_rest) && !creeping;
}

/* For a trial that fits its sides. FGLQR_ITERATION_LIMIT means that the search goes on. */
static fglqr_status update_multipliers(bounded_solver *s) {
    move_point(s, 1);
    real worst = 0;
    real worst_before = 0;
    for (size_t c = 0; c < s->m + s->n; c++) {
        worst = real_max(worst, worst_violation(s, c));
        worst_before = real_max(worst_before, s->violation[c]);
    }
    memcpy(s->multiplier, s->force, s->bounded * sizeof(real));
    if (has_converged(s, worst, worst_before)) {
        return FGLQR_OK;
    }
    if (s->progress.idle_updates == 0 && worst > worst_before / 4 &&
        TYPED(fglqr_check_feasible)(s) != FGLQR_OK) {
        return FGLQR_ERROR_INFEASIBLE;
    }

    for (size_t c = 0; c < s->m + s->n; c++) {
        const real violation = worst_violation(s, c);
        if (violation > 1 && violation > s->violation[c] / STIFFENING) {
            TYPED(fglqr_stiffen)(s, c, STIFFENING);
        }
        s->violation[c] = violation;
    }
    if (!is_near_origin(s)) {
        move_origin_to_point(s);
    }
    TYPED(fglqr_springs_changed)(s, FGLQR_CHANGED_VECTORS);
    choose_sides(s, 1, s->progress.slack);
    s->progress.travel = 0;
    s->progress.steps = s->progress.stalls = 0;
    return FGLQR_ITERATION_LIMIT;
}

fglqr_status TYPED(fglqr_search_lagrangian)(bounded_solver *s, lagrangian_start start) {
    fglqr_status status = FGLQR_ITERATION_LIMIT;
    if (start != START_RESUMED) {
        s->progress = (lagrangian_progress){.slack = 1};
        for (size_t c = 0; c < s->m + s->n; c++) {
            s->violation[c] = start == START_SETTLED ? REAL_MAX : 0;
        }
    }
    if (start == START_SOFT) {
        TYPED(fglqr_restart_from_multipliers)(s);
        TYPED(fglqr_set_stiffness)(s, SOFT, SOFT);
    } else if (start == START_SETTLED) {
        status = update_multipliers(s);
        TYPED(fglqr_relax_inputs)(s, FIRM); /* a line search moves rigid ones one at a time */
    }
    while (status == FGLQR_ITERATION_LIMIT && s->solver.outputs->iterations < s->limit) {
        const fglqr_status solved = TYPED(fglqr_solve_with_springs)(s);
        if (solved == FGLQR_OK) {
            TYPED(fglqr_measure_trial)(s);
            if (sides_fit_trial(s)) {
                status = update_multipliers(s);
            } else {
                step_toward_trial(s);
            }
        } else if (!is_numerical(solved) || !TYPED(fglqr_soften_states)(s)) {
            return solved;
        }
    }
    if (s->progress.has_point) {
        memcpy(s->trial, s->point, s->entries * sizeof(real));
    }
    return status;
}
