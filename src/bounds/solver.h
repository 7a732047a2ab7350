/* The bounded solve. docs/bounds.md argues the method.
 *
 * An entry z of the trajectory that is held at a bound b gets a spring, one more row in its stage's
 * cost: stiffness (z - b + multiplier / stiffness)^2. The graph with springs is an ordinary one, so
 * any backend solves it. Two searches choose which entries to hold:
 *
 *   active_set.c   stiff springs and full steps: fast, but it may cycle
 *   lagrangian.c   springs that stiffen gradually, and a line search: it always converges
 *
 * A spring's force is a large stiffness times a small stretch. To keep the stretch's digits, the
 * graph is solved for the deviation from an origin that lies on the held bounds. */
#ifndef FGLQR_SRC_BOUNDS_SOLVER_H
#define FGLQR_SRC_BOUNDS_SOLVER_H

#include "base/real.h"
#include "bounds/bounds.h"

#define BY_BITS(in_float32, in_float64) ((real)(FGLQR_BITS == 32 ? (in_float32) : (in_float64)))

/* Where an entry is held. The sign is that of a valid force; a pinned entry's may have either. */
typedef enum bound_side { AT_LOWER = -1, FREE = 0, AT_UPPER = 1, PINNED = 2 } bound_side;

/* What the last solve leaves to the next. */
typedef enum bounds_legacy {
    LEFT_NOTHING = 0,
    LEFT_GUESS,     /* sides and multipliers */
    LEFT_UNFINISHED /* all of a Lagrangian search that met the limit */
} bounds_legacy;

typedef struct lagrangian_progress {
    bool has_point;
    real slack;       /* by how many tolerances a free entry may overstep */
    real travel;      /* of the inputs since the last multiplier update, in tolerances */
    int steps;        /* since then */
    int stalls;       /* steps in a row that got nowhere */
    int idle_updates; /* in a row that found every entry within its bounds */
} lagrangian_progress;

typedef struct bounded_solver {
    fglqr_bounds settings;
    fglqr_graph_solver solver;
    const fglqr_factors *user; /* the graph without springs */
    size_t n, m, horizon;

    /* An array of entries holds all of U, then all of X. */
    size_t first_state, entries;
    size_t bounded; /* no entry from here on has a bound; first_state, or the end of a stage */
    real *lower, *upper;
    real *tolerance; /* the round-off to expect */
    real *origin;
    int8_t *side; /* bound_side */
    real *stiffness, *multiplier;
    real *trial; /* the optimum with the present springs, less the origin */
    real *point; /* the Lagrangian search's iterate, less the origin */
    real *force; /* what holds the point: it minimises the cost plus 2 force'z */

    /* One number for each input, then each state. */
    real *curvature; /* the cost of a unit move, roughly */
    real *size;      /* the magnitude along the trajectory */
    real *violation; /* the worst at the last multiplier update, in tolerances */
    real *scratch;   /* two such arrays */
    real stiffest;   /* the limit for a state, in curvatures */
    real data_cost;  /* the order of the cost that x0, offsets and references bring */

    /* The graph with springs. Stage N's blocks follow the others. */
    real *cost, *vector, *offset, *x0; /* `vector` is the target, or with Hessians the gradient */
    bool *stale;                       /* by stage: it lags behind the springs */
    bool backend_has_springs;          /* the backend saw this graph last, not the user's */

    int limit;           /* on the iterations, for the attempt at hand */
    bool has_trial;      /* some graph of this solve has been solved */
    fglqr_status latest; /* of the latest graph solve */

    /* What lasts from one solve to the next. */
    bounds_legacy legacy;
    bool stopped; /* by the limit, so that the next solve carries on with the same search */
    int spent;    /* graph solves on unchanged data that have not led to its optimum */
    int fewest_moves, setbacks; /* the active-set search's progress */
    lagrangian_progress progress;
    real *last_start; /* x[0] and x[1] of the last solve */
} bounded_solver;

/* ---- One entry ---- */

static inline real clamp(real value, real low, real high) {
    return real_min(real_max(value, low), high);
}

/* How far a deviation from the origin lies above (+) or below (-) the entry's bounds. */
static inline real excess(const bounded_solver *s, size_t i, real deviation) {
    return deviation - clamp(deviation, s->lower[i] - s->origin[i], s->upper[i] - s->origin[i]);
}

/* The bound of a held entry. */
static inline real held_bound(const bounded_solver *s, size_t i) {
    return s->side[i] == AT_UPPER ? s->upper[i] : s->lower[i];
}

/* How far the trial lies above the bound of a held entry. */
static inline real trial_stretch(const bounded_solver *s, size_t i) {
    return s->trial[i] - (held_bound(s, i) - s->origin[i]);
}

static inline real trial_force(const bounded_solver *s, size_t i) {
    return s->side[i] == FREE ? 0 : s->multiplier[i] + s->stiffness[i] * trial_stretch(s, i);
}

/* How far the trial is from its held bound, or else outside its bounds. */
static inline real trial_violation(const bounded_solver *s, size_t i) {
    return real_abs(s->side[i] == FREE ? excess(s, i, s->trial[i]) : trial_stretch(s, i));
}

/* The side whose spring is taut at a deviation. A free entry may overstep by `slack`. */
static inline bound_side side_at(const bounded_solver *s, size_t i, real deviation, real slack) {
    if (s->side[i] == PINNED) {
        return PINNED;
    }
    const real lead = s->multiplier[i] == 0 ? 0 : s->multiplier[i] / s->stiffness[i];
    const real above = deviation - (s->upper[i] - s->origin[i]) + lead;
    const real below = deviation - (s->lower[i] - s->origin[i]) + lead;
    if (above > (s->side[i] == AT_UPPER ? 0 : slack)) {
        return AT_UPPER;
    }
    return -below > (s->side[i] == AT_LOWER ? 0 : slack) ? AT_LOWER : FREE;
}

/* ---- Places ---- */

static inline bool is_state(const bounded_solver *s, size_t i) {
    return i >= s->first_state;
}

static inline size_t stage_of(const bounded_solver *s, size_t i) {
    return is_state(s, i) ? (i - s->first_state) / s->n : i / s->m;
}

/* The entry's index in u or x. */
static inline size_t index_of(const bounded_solver *s, size_t i) {
    return is_state(s, i) ? (i - s->first_state) % s->n : i % s->m;
}

/* The entry of component c, inputs first, at stage k. */
static inline size_t entry_at(const bounded_solver *s, size_t k, size_t c) {
    return c < s->m ? k * s->m + c : s->first_state + k * s->n + (c - s->m);
}

/* The entries of one component that may have a bound: first, first + step, ... below end. */
typedef struct entry_run {
    size_t first, step, end;
} entry_run;

static inline entry_run run_of(const bounded_solver *s, size_t c) {
    return c < s->m ? (entry_run){c, s->m, s->first_state}
                    : (entry_run){entry_at(s, 0, c), s->n, s->bounded};
}

static inline void fill_run(entry_run run, real *entries, real value) {
    for (size_t i = run.first; i < run.end; i += run.step) {
        entries[i] = value;
    }
}

static inline const real *block_at(fglqr_blocks blocks, size_t k) {
    return blocks.data == NULL ? NULL : (const real *)blocks.data + k * blocks.stride;
}

static inline bool uses_hessians(const bounded_solver *s) {
    return fglqr_takes_hessians(s->solver.backend);
}

/* Whether a graph with other springs might yet be solved. */
static inline bool is_numerical(fglqr_status failure) {
    return failure == FGLQR_ERROR_SINGULAR || failure == FGLQR_ERROR_OVERFLOW ||
           failure == FGLQR_ERROR_GROWTH || failure == FGLQR_ERROR_CANCELLATION;
}

/* ---- box.c ---- */

/* Copies the user's bounds, and refuses crossed ones. */
fglqr_status TYPED(fglqr_gather_bounds)(bounded_solver *s);

/* Writes the trial to the problem's X and U, inside the bounds. Unless `converged`, only the inputs
 * are clipped, and the states follow them. */
fglqr_status TYPED(fglqr_publish)(bounded_solver *s, bool converged);

/* ---- scales.c ---- */

void TYPED(fglqr_estimate_curvature)(bounded_solver *s);

/* Sets sizes and tolerances from the trial. */
void TYPED(fglqr_measure_trial)(bounded_solver *s);

/* ---- stiffness.c ---- */

/* Sets every stiffness to a multiple of the curvature. */
void TYPED(fglqr_set_stiffness)(bounded_solver *s, real for_inputs, real for_states);

/* Multiplies the stiffness of component c, up to its limit. */
void TYPED(fglqr_stiffen)(bounded_solver *s, size_t c, real factor);

/* Lowers each input's to a multiple of its curvature, or of what its multiplier calls for. */
void TYPED(fglqr_relax_inputs)(bounded_solver *s, real multiple);

/* Lowers the limit for states after a graph that was too stiff. False if that cannot help. */
bool TYPED(fglqr_soften_states)(bounded_solver *s);

/* Whether a state entry is at that limit. */
bool TYPED(fglqr_is_stiffest)(const bounded_solver *s, size_t i);

/* ---- springs.c ---- */

/* Says that springs or the origin have changed at any stage. `what` is fglqr_change bits. */
void TYPED(fglqr_springs_changed)(bounded_solver *s, uint32_t what);

void TYPED(fglqr_hold)(bounded_solver *s, size_t i, bound_side side);

/* Each fills the trial and counts an iteration. The first ignores springs and origin. */
fglqr_status TYPED(fglqr_solve_without_springs)(bounded_solver *s, bool want_gains);
fglqr_status TYPED(fglqr_solve_with_springs)(bounded_solver *s);

/* ---- warm_start.c ---- */

/* A warm start that has taken this many graph solves is given up for a cold one. */
enum { WARM_START_PATIENCE = 60 };

/* Cuts the legacy down to what is worth keeping. */
void TYPED(fglqr_review_legacy)(bounded_solver *s);

/* Sets sides and multipliers from the legacy, and zeroes the origin. Returns whether any is held.
 */
bool TYPED(fglqr_recall)(bounded_solver *s);

/* Zeroes the origin, and swaps the sides that this solve has tried for those that the multipliers
 * call for. Sides that it has only inherited stay: they are the progress of earlier ticks. */
void TYPED(fglqr_restart_from_multipliers)(bounded_solver *s);

/* ---- active_set.c ---- */

typedef enum search_outcome {
    SEARCH_OPTIMAL, /* the trial is the answer */
    SEARCH_SETTLED, /* the sides agree with the trial, but its springs are stretched */
    SEARCH_GAVE_UP, /* it cycles, or a guess could not be solved */
    SEARCH_AT_LIMIT
} search_outcome;

/* `solved` says that the trial already answers to the present sides. */
search_outcome TYPED(fglqr_search_active_set)(bounded_solver *s, bool solved);

/* ---- lagrangian.c, line_search.c and certificate.c ---- */

typedef enum lagrangian_start {
    START_SOFT,    /* after SEARCH_GAVE_UP */
    START_SETTLED, /* from the trial of SEARCH_SETTLED */
    START_RESUMED  /* from LEFT_UNFINISHED */
} lagrangian_start;

/* Leaves its answer in the trial, with FGLQR_OK or FGLQR_ITERATION_LIMIT. */
fglqr_status TYPED(fglqr_search_lagrangian)(bounded_solver *s, lagrangian_start start);

/* The share of the way from point to trial at which the augmented Lagrangian is least. */
real TYPED(fglqr_line_search)(const bounded_solver *s);

/* FGLQR_ERROR_INFEASIBLE if the trial's stretched springs prove that, and otherwise FGLQR_OK. */
fglqr_status TYPED(fglqr_check_feasible)(bounded_solver *s);

#endif
