#include "static_bound.h"

#include <fglqr/static_memory.h>

enum { EVERY_USE = 2 * FGLQR_USES_LEAN_BOUNDS - 1 };

static fglqr_config config_for(static_bound_case c) {
    fglqr_config config = fglqr_default_config(c.states, c.inputs, c.horizon);
    config.precision = c.uses & FGLQR_USES_FLOAT32 ? FGLQR_FLOAT32 : FGLQR_FLOAT64;
    config.elimination =
        c.uses & FGLQR_USES_CHOLESKY ? FGLQR_ELIMINATION_CHOLESKY : FGLQR_ELIMINATION_QR;
    config.time_varying = c.uses & FGLQR_USES_TIME_VARYING;
    config.gains = c.uses & FGLQR_USES_GAINS;
    config.bounds = c.uses & (FGLQR_USES_BOUNDS | FGLQR_USES_LEAN_BOUNDS);
    config.references = c.uses & FGLQR_USES_REFERENCES;
    config.linear_terms = c.uses & FGLQR_USES_LINEAR_TERMS;
    config.dynamics_weight = c.uses & FGLQR_USES_DYNAMICS_WEIGHT;
    config.bidirectional = c.uses & FGLQR_USES_BIDIRECTIONAL;
    config.fast_resolve = c.uses & FGLQR_USES_FAST_RESOLVE;
    config.refinement = c.uses & FGLQR_USES_REFINEMENT;
    config.constraint_rows = c.rows;
    config.input_rates = c.uses & FGLQR_USES_INPUT_RATES;
    config.soft_limits = c.uses & FGLQR_USES_SOFT_LIMITS;
    return config;
}

static bool holds_for(static_bound_case c) {
    const fglqr_config config = config_for(c);
    const unsigned long long bound =
        FGLQR_STATIC_MEMORY_SIZE_WITH_ROWS(c.states, c.inputs, c.horizon, c.rows, c.uses);
    size_t bytes = 0;
    switch (fglqr_memory_size(&config, &bytes)) {
    case FGLQR_OK: return bound >= bytes;
    case FGLQR_ERROR_MEMORY: return bound > SIZE_MAX / 2;
    case FGLQR_ERROR_UNSUPPORTED:
        return c.uses != FGLQR_USES_FLOAT32 || c.rows > 0; /* that one is in every build */
    case FGLQR_ERROR_ARGUMENT: return config.input_rates && c.states + c.inputs > FGLQR_MAX_STATES;
    default: return false;
    }
}

/* Adds the next of 23 mixes. That count is prime, so that each meets every other feature. */
static void add_general_constraints(static_bound_case *c, unsigned turn) {
    static const int rows[] = {0, 1, 3, 16, 100, FGLQR_MAX_CONSTRAINT_ROWS};
    const unsigned mix = 1 + turn % 23;
    c->rows = rows[mix / 4];
    c->uses |= (mix & 1 ? FGLQR_USES_INPUT_RATES : 0) | (mix & 2 ? FGLQR_USES_SOFT_LIMITS : 0);
}

bool static_bound_holds(int small, static_bound_case *fault) {
    /* Both sizes are linear in N, but for rounding and one step: so its two ends, and some between.
     */
    static const int horizons[] = {1, 17, 50, FGLQR_MAX_HORIZON};
    static const int large[] = {33, 257, FGLQR_MAX_STATES};
    const int sides = small + (int)(sizeof large / sizeof *large);
    unsigned turn = 0;
    for (int shape = 0; shape < sides * sides; shape++) {
        const int row = shape / sides;
        const int column = shape % sides;
        fault->states = row < small ? row + 1 : large[row - small];
        fault->inputs = column < small ? column + 1 : large[column - small];
        for (size_t i = 0; i < sizeof horizons / sizeof *horizons; i++) {
            fault->horizon = horizons[i];
            for (int uses = 0; uses <= EVERY_USE; uses++) {
                fault->rows = 0;
                fault->uses = uses;
                if (!holds_for(*fault)) {
                    return false;
                }
                add_general_constraints(fault, turn++);
                if (!holds_for(*fault)) {
                    return false;
                }
            }
        }
    }
    return true;
}
