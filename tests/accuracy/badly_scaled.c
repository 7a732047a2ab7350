#include "badly_scaled.h"
#include "random_model.h"

#include <math.h>

enum { MAX_STATES = 8, MAX_INPUTS = 4, MAX_HORIZON = 30 };

const char *hazard_name(hazard kind) {
    static const char *const names[HAZARDS] = {
        "scales only",      "unobserved growth", "R = 0, finite P", "tiny costs",
        "redundant inputs", "nearly ambiguous",  "rank-1 terminal", "rounded costs"};
    return names[kind];
}

/* From about 10^low to 10^high. A power of four rounds nothing, so a singular cost stays singular.
 */
static double random_scale(random_state *state, double low, double high) {
    return ldexp(1, 2 * (int)lround(random_uniform(state, low, high) * 1.66));
}

/* Entry (i, j) of every stage is multiplied by rows[i] columns[j]. NULL stands for ones. */
static void scale_entries(lqr_model *model, fglqr_field field, const double *rows, int row_count,
                          const double *columns) {
    const int size = (int)model_block_size(model, field);
    const int width = size / row_count;
    for (int k = 0; k < model_stages(model, field); k++) {
        for (int i = 0; i < size; i++) {
            model_block(model, field, k)[i] *=
                rows[i / width] * (columns != NULL ? columns[i % width] : 1);
        }
    }
}

/* The same problem in other units. */
static void change_units(random_state *state, lqr_model *model) {
    const int n = model->n;
    const int m = model->m;
    const double decades = random_uniform(state, 0, 3);
    double unit[MAX_STATES + MAX_INPUTS] = {0};
    double inverse[MAX_STATES + MAX_INPUTS] = {0};
    for (int i = 0; i < n + m; i++) {
        unit[i] = random_scale(state, -decades, decades);
        inverse[i] = 1 / unit[i];
    }
    scale_entries(model, FGLQR_A, unit, n, inverse);
    scale_entries(model, FGLQR_B, unit, n, inverse + n);
    scale_entries(model, FGLQR_Q, inverse, n, inverse);
    scale_entries(model, FGLQR_R, inverse + n, m, inverse + n);
    scale_entries(model, FGLQR_S, inverse, n, inverse + n);
    scale_entries(model, FGLQR_OFFSET, unit, n, NULL);
    scale_entries(model, FGLQR_X0, unit, n, NULL);
    scale_entries(model, FGLQR_X_REF, unit, n, NULL);
    scale_entries(model, FGLQR_U_REF, unit + n, m, NULL);
    scale_entries(model, FGLQR_X_LINEAR, inverse, n, NULL);
    scale_entries(model, FGLQR_U_LINEAR, inverse + n, m, NULL);
    scale_entries(model, FGLQR_DYNAMICS_WEIGHT, inverse, n, NULL);
    scale_entries(model, FGLQR_DYNAMICS_WEIGHT, inverse, n, NULL);
}

static void scale_input_cost(lqr_model *model, double factor) {
    model_scale(model, FGLQR_R, factor);
    model_scale(model, FGLQR_S, sqrt(factor));
}

void scale_objective(lqr_model *model, double factor) {
    const fglqr_field costs[] = {FGLQR_Q,        FGLQR_R,        FGLQR_S,
                                 FGLQR_X_LINEAR, FGLQR_U_LINEAR, FGLQR_DYNAMICS_WEIGHT};
    for (size_t i = 0; i < sizeof costs / sizeof *costs; i++) {
        model_scale(model, costs[i], factor);
    }
}

/* The last state drives no other and has no cost, and grows. */
static void add_unobserved_growth(random_state *state, lqr_model *model) {
    const int n = model->n;
    const int last = n - 1;
    const double growth = pow(random_scale(state, 2, 8), 1.0 / model->horizon);
    for (int k = 0; k <= model->horizon; k++) {
        double *q = model_block(model, FGLQR_Q, k);
        for (int i = 0; i < n; i++) {
            q[i * n + last] = q[last * n + i] = 0;
        }
        for (int i = 0; k < model->horizon && i < n; i++) {
            model_block(model, FGLQR_A, k)[i * n + last] = i == last ? growth : 0;
        }
    }
    /* Then x[0] becomes x[0] + x[last], so that the direction is along no axis. */
    for (int k = 0; k <= model->horizon; k++) {
        double *q = model_block(model, FGLQR_Q, k);
        for (int i = 0; i < last; i++) {
            q[i * n + last] = q[last * n + i] = -q[i * n];
        }
        q[last * n + last] = q[0];
    }
    for (int k = 0; k < model->horizon; k++) {
        double *a = model_block(model, FGLQR_A, k);
        double *b = model_block(model, FGLQR_B, k);
        for (int i = 0; i < n; i++) {
            a[i * n + last] -= a[i * n];
        }
        for (int j = 0; j < n; j++) {
            a[j] += a[last * n + j];
        }
        for (int j = 0; j < model->m; j++) {
            b[j] += b[last * model->m + j];
        }
    }
}

/* Columns 0 and 1 of B become parallel but for a part `gap`. With `in_r`, so do those of R. */
static void align_inputs(lqr_model *model, double gap, bool in_r) {
    const int m = model->m;
    for (int k = 0; k < model->horizon; k++) {
        double *b = model_block(model, FGLQR_B, k);
        double *r = model_block(model, FGLQR_R, k);
        for (int i = 0; i < model->n; i++) {
            b[i * m + 1] = b[i * m] + gap * b[i * m + 1];
        }
        for (int i = 0; in_r && i < m; i++) {
            r[i * m + 1] = r[i * m] + gap * r[i * m + 1];
        }
        for (int j = 0; in_r && j < m; j++) {
            r[m + j] = r[j] + gap * r[m + j];
        }
    }
}

static void set_rank_one_terminal(random_state *state, lqr_model *model) {
    const int n = model->n;
    const double weight = random_scale(state, 3, 9);
    double row[MAX_STATES];
    random_fill(state, row, (size_t)n);
    for (int i = 0; i < n * n; i++) {
        model_block(model, FGLQR_Q, model->horizon)[i] = weight * row[i / n] * row[i % n];
    }
}

static unsigned choose_features(random_state *state, hazard kind) {
    unsigned features = (unsigned)random_below(state, WITH_EVERY_TERM + 1);
    const unsigned rare[] = {WITH_SEMIDEFINITE_Q, WITH_SINGULAR_R,     WITH_SINGULAR_A,
                             WITH_UNSTABLE_A,     WITH_DIAGONAL_COSTS, WITH_ROW_WEIGHTS,
                             WITH_SOME_EXACT_ROWS};
    for (size_t i = 0; i < sizeof rare / sizeof *rare; i++) {
        features |= random_below(state, 5) == 0 ? rare[i] : 0;
    }
    switch (kind) {
    case UNOBSERVED_GROWTH: return features & ~(unsigned)(WITH_CROSS_TERM | WITH_LINEAR_TERMS);
    case FREE_INPUTS:
        return (features | WITH_LINEAR_TERMS | WITH_ROW_WEIGHTS) & ~(unsigned)WITH_SEMIDEFINITE_Q;
    case TINY_COSTS: return features | WITH_LINEAR_TERMS;
    case NEARLY_AMBIGUOUS: return features & ~(unsigned)WITH_CROSS_TERM;
    default: return features;
    }
}

lqr_model badly_scaled_model(uint64_t seed, hazard *kind) {
    random_state state = seed;
    const int draw = random_below(&state, 2 * (HAZARDS - 1));
    *kind = draw < HAZARDS - 1 ? (hazard)(draw + 1) : SCALES_ONLY;
    const int least_inputs = *kind == REDUNDANT_INPUTS || *kind == NEARLY_AMBIGUOUS ? 2 : 1;
    const int n = 2 + random_below(&state, MAX_STATES - 1);
    const int m = least_inputs + random_below(&state, MAX_INPUTS + 1 - least_inputs);
    const int horizon = 2 + random_below(&state, MAX_HORIZON - 1);
    const unsigned features = choose_features(&state, *kind);
    lqr_model model = random_model(n, m, horizon, features, state);

    const double decades = *kind == SCALES_ONLY || *kind == ROUNDED_COSTS ? 8 : 5;
    scale_input_cost(&model, *kind == FREE_INPUTS ? 0 : random_scale(&state, -decades, 4));
    const double terminal = random_scale(&state, -2, decades);
    for (int i = 0; i < n * n; i++) {
        model_block(&model, FGLQR_Q, horizon)[i] *= terminal;
    }
    model_scale(&model, FGLQR_DYNAMICS_WEIGHT, random_scale(&state, -4, 12));
    if (*kind == UNOBSERVED_GROWTH) {
        add_unobserved_growth(&state, &model);
    } else if (*kind == REDUNDANT_INPUTS || *kind == NEARLY_AMBIGUOUS) {
        align_inputs(&model, random_scale(&state, -6, -1), *kind == NEARLY_AMBIGUOUS);
    } else if (*kind == RANK_ONE_TERMINAL) {
        set_rank_one_terminal(&state, &model);
    } else if (*kind == ROUNDED_COSTS) {
        scale_objective(&model, random_uniform(&state, 1, 2));
    }
    change_units(&state, &model);
    scale_objective(&model, *kind == TINY_COSTS ? random_scale(&state, -36, -25)
                                                : random_scale(&state, -6, 6));
    model_round(&model, FGLQR_FLOAT32);
    return model;
}
