#include "solution/costates.h"

static const sum_vector zero = {NULL, NULL};

static sum_vector take(real **memory, int count, bool doubled) {
    const sum_vector piece = {*memory, doubled ? *memory + count : NULL};
    *memory += doubled ? 2 * count : count;
    return piece;
}

real *costates_start(costate_sweep *sweep, real *memory, int n, int m, bool doubled) {
    sweep->scale = 1;
    sweep->costate = take(&memory, n, doubled);
    sweep->slack_residual = take(&memory, n, doubled);
    sweep->input_residual = take(&memory, m, doubled);
    sweep->deviation = take(&memory, m + n, doubled);
    sweep->next = take(&memory, n, doubled);
    return memory;
}

static void add_transposed(sum_vector y, real factor, const block_view *a, sum_vector x) {
    const block_view transpose = transpose_of(*a);
    sum_add_product(y, factor, &transpose, x);
}

/* Q and R are stored as they were given, and may be asymmetric by round-off. */
static void add_symmetric(sum_vector y, const block_view *a, sum_vector x) {
    sum_add_product(y, (real)0.5F, a, x);
    add_transposed(y, (real)0.5F, a, x);
}

void costates_pass_slack(const costate_sweep *sweep, const stage_view *stage, sum_vector d) {
    if (stage->weight == NULL) {
        return;
    }
    sum_set(sweep->next, sweep->scale, d, stage->n);
    sum_set(sweep->slack_residual, 1, sweep->costate, stage->n);
    for (int i = 0; i < stage->n; i++) {
        const sum_vector residual = tail_of(sweep->slack_residual, (size_t)i);
        const block_view weight = {has_slack(stage, i) ? stage->weight + i : NULL, 1, 1, 0, 0};
        sum_add_product(residual, 1, &weight, tail_of(sweep->next, (size_t)i));
    }
    for (int i = 0; i < stage->n; i++) {
        if (slack_has_feedback(stage, i)) {
            const sum_vector residual = tail_of(sweep->slack_residual, (size_t)i);
            const block_view row = {stage->map.data + i * stage->map.row_step, stage->map.columns,
                                    1, 1, 0};
            sum_add(tail_of(sweep->costate, (size_t)i), -1, residual, 1);
            sum_add_product(sweep->costate, 1, &row, residual);
        }
    }
}

/* Adds the terms in p and g_u to the cost's gradient, which stands in input_residual and next. */
static void pass_dynamics(const costate_sweep *sweep, const stage_view *stage) {
    add_transposed(sweep->input_residual, 1, &stage->b, sweep->costate);
    sum_add(sweep->input_residual, 1, tail_of(sweep->costate, (size_t)stage->n),
            stage->m > 0 ? stage->rates : 0);
    add_transposed(sweep->next, 1, &stage->a, sweep->costate);
    add_transposed(sweep->next, -1, &stage->gain, sweep->input_residual);
    sum_set(sweep->costate, 1, sweep->next, stage->n + stage->rates);
}

/* Adds the gradient of the rates' terms in u to input_residual, and puts that in v in next. */
static void pass_rates(const costate_sweep *sweep, const stage_view *stage, sum_vector u) {
    const sum_vector rate = tail_of(sweep->deviation, (size_t)stage->m + (size_t)stage->n);
    const sum_vector gradient = tail_of(sweep->next, (size_t)stage->n);
    sum_set(gradient, sweep->scale, stage->m > 0 ? stage->rate_multiplier : zero, stage->rates);
    sum_set(rate, sweep->scale, u, stage->m);
    sum_add(rate, -sweep->scale, stage->previous_input, stage->m);
    add_symmetric(gradient, &stage->rate_weight, rate);
    sum_add(sweep->input_residual, 1, gradient, stage->m);
    sum_set(gradient, -1, gradient, stage->m);
}

void costates_pass_stage(const costate_sweep *sweep, const stage_view *stage, sum_vector u,
                         sum_vector x) {
    const real scale = sweep->scale;
    const sum_vector du = sweep->deviation;
    const sum_vector dx = tail_of(du, (size_t)stage->m);
    sum_set(du, scale, u, stage->m);
    sum_add(du, -scale, stage->u_ref, stage->m);
    sum_set(dx, scale, x, stage->n);
    sum_add(dx, -scale, stage->x_ref, stage->n);

    sum_set(sweep->input_residual, scale, stage->u_linear, stage->m);
    sum_add(sweep->input_residual, scale, stage->u_multiplier, stage->m);
    add_symmetric(sweep->input_residual, &stage->r, du);
    add_transposed(sweep->input_residual, 1, &stage->s, dx);
    sum_set(sweep->next, scale, stage->x_linear, stage->n);
    sum_add(sweep->next, scale, stage->x_multiplier, stage->n);
    add_symmetric(sweep->next, &stage->q, dx);
    sum_add_product(sweep->next, 1, &stage->s, du);
    add_transposed(sweep->input_residual, scale, &stage->d, stage->row_multiplier);
    add_transposed(sweep->next, scale, &stage->c, stage->row_multiplier);
    if (stage->rates > 0) {
        pass_rates(sweep, stage, u);
    }
    pass_dynamics(sweep, stage);
}

void costates_pass_closed_loop(const costate_sweep *sweep, const stage_view *stage) {
    sum_set(sweep->input_residual, 1, zero, stage->m);
    sum_set(sweep->next, 1, zero, stage->n + stage->rates);
    pass_dynamics(sweep, stage);
}
