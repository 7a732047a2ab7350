#include "whitening.h"

static int model_at(const model_store *store, int n, int m, int stage) {
    const int constant = stage == store->horizon ? 1 : 0;
    return (store->time_varying ? stage : constant) * model_words(n, m);
}

/* Entry (i, j) of T, whose rows and columns run over z = (u, x). */
static float cost_entry(const model_store *store, int n, int m, int stage, int i, int j) {
    return j < i ? 0 : store->models[model_at(store, n, m, stage) + cost_row_at(n, m, i) + j];
}

static float target_entry(const model_store *store, int n, int m, int stage, int i) {
    return store->vectors[2 * stage * (m + n) + i];
}

static float gradient_entry(const model_store *store, int n, int m, int stage, int i) {
    return store->vectors[(2 * stage + 1) * (m + n) + i];
}

float dynamics_entry(const model_store *store, step s, int i, int column) {
    return store->models[model_at(store, s.n, s.m, s.stage) + i * (s.m + s.n + 1) + column];
}

void load_start(const model_store *store, int n, state_factor *factor) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            PIPELINE(copy, 1, j);
            factor->cholesky[i][j] = i == j ? 1.0F : 0.0F;
        }
        factor->target[i] = store->x0[i];
        factor->gradient[i] = 0;
    }
    factor->exact = true;
}

void load_state_cost(const model_store *store, int n, int m, int stage, state_factor *factor) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            PIPELINE(copy, 1, j);
            factor->cholesky[i][j] = cost_entry(store, n, m, stage, m + i, m + j);
        }
        factor->target[i] = target_entry(store, n, m, stage, m + i);
        factor->gradient[i] = gradient_entry(store, n, m, stage, m + i);
    }
    factor->exact = false;
}

/* Where a column of the stack lies in this stage's (u, x, right-hand side); -1 for x[k+1]. */
static int place_in_stage(step s, int column) {
    if (column == width_of(s)) {
        return s.m + s.n;
    }
    return stage_of_column(s, column) == s.stage ? place_of_column(s, column) : -1;
}

/* Row i of P^1/2 (x[k+1] - B u[k] - A x[k] = offset). */
static float whitened_dynamics(const model_store *store, step s, int i, int column) {
    const int place = place_in_stage(s, column);
    const int next_at = s.forward ? far_at(s) : near_at(s);
    float entry = column == next_at + i ? 1.0F : 0.0F;
    if (place >= 0) {
        entry = dynamics_entry(store, s, i, place);
        entry = column == width_of(s) ? entry : -entry;
    }
    return add_exponent(entry, store->exponents[i] == EXACT_ROW ? 0 : store->exponents[i]);
}

static float input_cost(const model_store *store, step s, int i, int column) {
    const int place = place_in_stage(s, column);
    return column == width_of(s) ? target_entry(store, s.n, s.m, s.stage, i)
                                 : cost_entry(store, s.n, s.m, s.stage, i, place);
}

/* Row i of a factor on the state whose columns begin at `at`. */
static float state_cost(const state_factor *factor, step s, int at, int i, int column) {
    if (within(column, at, s.n)) {
        return factor->cholesky[i][column - at];
    }
    return column == width_of(s) ? factor->target[i] : 0;
}

static float gradient_on(const model_store *store, step s, const state_factor *near,
                         const state_factor *far, int column) {
    if (within(column, input_at(s), s.m)) {
        return gradient_entry(store, s.n, s.m, s.stage, column - input_at(s));
    }
    if (within(column, near_at(s), s.n)) {
        return near->gradient[column - near_at(s)];
    }
    return within(column, far_at(s), s.n) ? far->gradient[column - far_at(s)] : 0;
}

void whiten(const model_store *store, step s, const state_factor *near, const state_factor *far,
            triangle *top, panel *dense) {
    for (int i = 0; i < s.n; i++) {
        const int near_row = near_at(s) + i;
        for (int column = 0; column <= width_of(s); column++) {
            PIPELINE(whiten, 2, column);
            const float dynamics = whitened_dynamics(store, s, i, column);
            const float message = state_cost(near, s, near_at(s), i, column);
            top->rows[near_row].entry[column] = s.forward ? message : dynamics;
            dense->entry[i][column] = s.forward ? dynamics : message;
            top->rows[far_at(s) + i].entry[column] = state_cost(far, s, far_at(s), i, column);
        }
        top->rows[near_row].exact = s.forward ? near->exact : store->exponents[i] == EXACT_ROW;
        top->rows[far_at(s) + i].exact = false;
    }
    for (int i = 0; i < s.m; i++) {
        for (int column = 0; column <= width_of(s); column++) {
            PIPELINE(copy, 1, column);
            top->rows[input_at(s) + i].entry[column] = input_cost(store, s, i, column);
        }
        top->rows[input_at(s) + i].exact = false;
    }
    for (int column = 0; column <= width_of(s); column++) {
        PIPELINE(copy, 1, column);
        dense->gradient[column] = gradient_on(store, s, near, far, column);
    }
}
