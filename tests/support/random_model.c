#include "random_model.h"

#include <math.h>
#include <stdlib.h>

/* SplitMix64, scaled to [0, 1). */
static double random_fraction(random_state *state) {
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return (double)((bits ^ (bits >> 31)) >> 11) * 0x1p-53;
}

double random_uniform(random_state *state, double low, double high) {
    return low + (high - low) * random_fraction(state);
}

double random_decades(random_state *state, double low, double high) {
    return pow(10, random_uniform(state, low, high));
}

int random_below(random_state *state, int limit) {
    return (int)(random_fraction(state) * limit);
}

void random_fill(random_state *state, double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        values[i] = random_uniform(state, -1, 1);
    }
}

/* Nonzero sixteenths, whose products and sums are exact in float32. */
static void random_sixteenths(random_state *state, double *values, int count) {
    for (int i = 0; i < count; i++) {
        const int size = 1 + random_below(state, 16);
        values[i] = (random_below(state, 2) ? size : -size) / 16.0;
    }
}

static void add_outer_product(double *matrix, const double *left, int rows, const double *right,
                              int columns) {
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            matrix[i * columns + j] += left[i] * right[j];
        }
    }
}

static void random_diagonal(random_state *state, double *matrix, int size, int rank) {
    for (int i = 0; i < rank; i++) {
        matrix[i * size + i] += (4 + random_below(state, 28)) / 16.0;
    }
}

/* Adds `rank` squares (g'v)^2 to the cost v' matrix v. If `q` is given, the squares are
 * (g'v + h'x)^2, which fills Q and S too and keeps [Q S; S' R] semidefinite. */
static void add_squares(random_state *state, double *matrix, int size, int rank, double *q,
                        double *s, int n) {
    double *g = allocate_zeros((size_t)size + (size_t)n, sizeof *g);
    double *h = g + size;
    for (int row = 0; row < rank; row++) {
        random_sixteenths(state, g, size + n);
        add_outer_product(matrix, g, size, g, size);
        if (q != NULL) {
            add_outer_product(q, h, n, h, n);
            add_outer_product(s, h, n, g, size);
        }
    }
    free(g);
}

static void random_costs(random_state *state, lqr_model *model, unsigned features, int k) {
    const int n = model->n;
    const int m = model->m;
    const bool diagonal = features & WITH_DIAGONAL_COSTS;
    const bool state_cost = k == model->horizon || !(features & WITH_TERMINAL_COST_ONLY);
    double *q = model_block(model, FGLQR_Q, k);
    if (state_cost) {
        const int rank = features & WITH_SEMIDEFINITE_Q ? n / 2 : n;
        random_diagonal(state, q, n, diagonal || rank == n ? rank : 0);
        add_squares(state, q, n, diagonal ? 0 : rank, NULL, NULL, 0);
    }
    if (k < model->horizon) {
        const int rank = features & WITH_SINGULAR_R ? m - 1 : m;
        const bool crossed = state_cost && (features & WITH_CROSS_TERM);
        double *r = model_block(model, FGLQR_R, k);
        random_diagonal(state, r, m, diagonal || rank == m ? rank : 0);
        add_squares(state, r, m, diagonal ? 0 : rank, crossed ? q : NULL,
                    model_block(model, FGLQR_S, k), n);
    }
}

static void random_dynamics(random_state *state, lqr_model *model, unsigned features, int k) {
    const int n = model->n;
    const bool unstable = features & WITH_UNSTABLE_A;
    /* Entries of variance 1/n put the eigenvalues in about the unit disc. */
    const double spread = (unstable ? 0.15 : 0.5) * sqrt(3.0 / n);
    const double centre = unstable ? 1.2 : 0.5;
    double *a = model_block(model, FGLQR_A, k);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            const double entry = random_uniform(state, -spread, spread) + (i == j ? centre : 0);
            a[i * n + j] = j == 0 && (features & WITH_SINGULAR_A) ? 0 : entry;
        }
    }
    random_fill(state, model_block(model, FGLQR_B, k), model_block_size(model, FGLQR_B));
    if (features & WITH_OFFSET) {
        random_fill(state, model_block(model, FGLQR_OFFSET, k), (size_t)n);
    }
}

static void random_weights(random_state *state, lqr_model *model, unsigned features) {
    for (int i = 0; i < model->n; i++) {
        const bool own = i == 0 || (features & WITH_ROW_WEIGHTS);
        model->weight[i] = own ? ldexp(4, 2 * random_below(state, 5)) : model->weight[0];
        if (i % 2 == 1 && (features & WITH_SOME_EXACT_ROWS)) {
            model->weight[i] = INFINITY;
        }
    }
}

lqr_model random_model(int n, int m, int horizon, unsigned features, random_state seed) {
    lqr_model model = model_create(n, m, horizon, features & WITH_TIME_VARYING);
    for (int k = 0; k < (model.time_varying ? horizon : 1); k++) {
        random_dynamics(&seed, &model, features, k);
        random_costs(&seed, &model, features, k);
    }
    for (fglqr_field field = 0; model_shares_block(&model, field); field++) {
        for (int k = 1; k < horizon; k++) {
            const double *first = model_block(&model, field, 0);
            double *block = model_block(&model, field, k);
            for (size_t i = 0; i < model_block_size(&model, field); i++) {
                block[i] = first[i];
            }
        }
    }
    random_costs(&seed, &model, features, horizon);
    random_fill(&seed, model.x0, (size_t)n);
    const size_t states = (size_t)n * ((size_t)horizon + 1);
    const size_t inputs = (size_t)m * (size_t)horizon;
    if (features & WITH_REFERENCES) {
        random_fill(&seed, model.x_ref, states);
        random_fill(&seed, model.u_ref, inputs);
    }
    if (features & WITH_LINEAR_TERMS) {
        random_fill(&seed, model.x_linear, states);
        random_fill(&seed, model.u_linear, inputs);
    }
    if (features & (WITH_UNIFORM_WEIGHT | WITH_ROW_WEIGHTS)) {
        random_weights(&seed, &model, features);
    }
    return model;
}
