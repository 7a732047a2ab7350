/* The forward sweep cancels rows of large weight against each other, and gets each input from a
 * difference of states. No rule of thumb tells well enough when that hurts, so the error is
 * measured. With g the objective's gradient at the answer, taken in double, and R the kernel's
 * triangular factor, the answer is off by (R'R)^-1 g. That takes two substitutions and no
 * factorisation. */
#include "growth.h"

#include "blocks.h"
#include "hls/step.h"

#include <math.h>
#include <string.h>

/* Of the largest entry of X, and of U. */
#define ERROR_LIMIT 4e-5

/* R itself is only good to epsilon times P^1/2, so the measurement depends on the ratio of that to
 * the costs and the forward engine's pivots. From the first limit on, the corrected answer is
 * measured again. From the second on, a pivot may be only round-off that hides the error. */
#define MEASURE_TWICE_FROM 0x1p8
#define UNMEASURABLE_FROM 0x1p14

/* Every stage's z = (u, x). */
static void read_answer(const fglqr_config *config, const fglqr_solution *solution, double *z) {
    const float *u = solution->u;
    const float *x = solution->x;
    for (int k = 0; k <= config->horizon; k++) {
        for (int i = 0; i < config->inputs; i++) {
            *z++ = k < config->horizon ? *u++ : 0;
        }
        for (int i = 0; i < config->states; i++) {
            *z++ = *x++;
        }
    }
}

static double dot(const float *row, const double *vector, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += row[i] * vector[i];
    }
    return sum;
}

static void add_multiple(double *vector, double multiple, const float *row, int count) {
    for (int i = 0; i < count; i++) {
        vector[i] += multiple * row[i];
    }
}

static void set_cost_gradient(stage_blocks stage, const double *z, double *g) {
    for (int i = stage.order - 1; i >= 0; i--) {
        const float *row = stage.cost + i * stage.order + i;
        const double residual = dot(row, z + i, stage.order - i) - entry_of(stage.target, i);
        g[i] = entry_of(stage.gradient, i);
        add_multiple(g + i, residual, row, stage.order - i);
    }
}

/* `z` and `g` run on into the next stage. */
static void add_dynamics_gradient(int n, int m, stage_blocks stage, const float *weight,
                                  const double *z, double *g) {
    for (int i = 0; i < n; i++) {
        const int next = 2 * m + n + i;
        const double weighted_residual =
            weight[i] * (z[next] - entry_of(stage.offset, i) - dot(stage.b + i * m, z, m) -
                         dot(stage.a + i * n, z + m, n));
        add_multiple(g, -weighted_residual, stage.b + i * m, m);
        add_multiple(g + m, -weighted_residual, stage.a + i * n, n);
        g[next] += weighted_residual;
    }
}

static void take_gradient(const fglqr_task *task, const double *z, double *g) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    const int last = task->config->horizon * (m + n);
    memset(g + last, 0, (size_t)m * sizeof *g);
    set_cost_gradient(blocks_of(task, task->config->horizon), z + last + m, g + last + m);
    for (int k = task->config->horizon - 1; k >= 0; k--) {
        const stage_blocks stage = blocks_of(task, k);
        set_cost_gradient(stage, z + k * (m + n), g + k * (m + n));
        add_dynamics_gradient(n, m, stage, task->factors->weight, z + k * (m + n), g + k * (m + n));
    }
}

/* The steps in the reply's order, which is also an order of elimination. */
static step step_in_reply(const fglqr_task *task, int number) {
    const int horizon = task->config->horizon;
    const int backward_steps = horizon - task->meeting_stage;
    const bool forward = number >= backward_steps;
    return (step){.n = task->config->states,
                  .m = task->config->inputs,
                  .stage = forward ? number - backward_steps : horizon - 1 - number,
                  .forward = forward,
                  .meets = number == horizon - 1};
}

/* Where each column's variable lies in the z of all stages. */
static void locate_columns(step s, int at[]) {
    for (int c = 0; c < width_of(s); c++) {
        at[c] = stage_of_column(s, c) * (s.m + s.n) + place_of_column(s, c);
    }
}

/* x0 is given, so its rows have infinite weight. */
static double divided_by_pivot(double value, step s, int j, uint32_t pivot) {
    const bool given = s.stage == 0 && within(j, near_at(s), s.n);
    return given ? 0 : value / float_of(pivot);
}

/* vector = (R'R)^-1 vector */
static void substitute_twice(const fglqr_task *task, const uint32_t *row, double *vector) {
    int at[3 * LAYOUT_SIZE_LIMIT] = {0};
    for (int number = 0; number < task->config->horizon; number++) {
        const step s = step_in_reply(task, number);
        locate_columns(s, at);
        for (int j = 0; j < (s.meets ? width_of(s) : far_at(s)); j++) {
            double *own = &vector[at[j]];
            *own = divided_by_pivot(*own, s, j, row[0]);
            for (int c = j + 1; c < width_of(s); c++) {
                vector[at[c]] -= float_of(row[c - j]) * *own;
            }
            row += width_of(s) - j;
        }
    }
    for (int number = task->config->horizon - 1; number >= 0; number--) {
        const step s = step_in_reply(task, number);
        locate_columns(s, at);
        for (int j = (s.meets ? width_of(s) : far_at(s)) - 1; j >= 0; j--) {
            row -= width_of(s) - j;
            double *own = &vector[at[j]];
            for (int c = j + 1; c < width_of(s); c++) {
                *own -= float_of(row[c - j]) * vector[at[c]];
            }
            *own = divided_by_pivot(*own, s, j, row[0]);
        }
    }
}

static double smallest_forward_pivot(const fglqr_task *task, const uint32_t *row) {
    double largest_reciprocal = 0;
    for (int number = 0; number < task->config->horizon; number++) {
        const step s = step_in_reply(task, number);
        for (int j = 0; j < (s.meets ? width_of(s) : far_at(s)); j++) {
            largest_reciprocal =
                larger(largest_reciprocal, s.forward ? fabs(divided_by_pivot(1, s, j, *row)) : 0);
            row += width_of(s) - j;
        }
    }
    return 1 / largest_reciprocal;
}

/* `values` has `count` numbers a stage, and `better` has `stride`. False on a NaN. */
static bool is_accurate(const float *values, const double *better, int stages, int count,
                        int stride) {
    const double largest = largest_in(values, stages * count);
    for (int k = 0; k < stages; k++) {
        for (int i = 0; i < count; i++) {
            if (!(fabs(values[k * count + i] - better[k * stride + i]) <= ERROR_LIMIT * largest)) {
                return false;
            }
        }
    }
    return true;
}

size_t growth_scratch_count(const fglqr_config *config) {
    return 2 * (size_t)trajectory_words(config->states, config->inputs, config->horizon);
}

bool forward_sweep_is_accurate(const fglqr_task *task, const scaling *scale, const uint32_t *reply,
                               const fglqr_solution *solution, double *scratch) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    const int horizon = task->config->horizon;
    const int count = trajectory_words(n, m, horizon);
    const uint32_t *triangle = reply + reply_words(n, m, horizon, false);
    const double pivot = smallest_forward_pivot(task, triangle) / scale->rows;
    const double weight_ratio = scale->largest_weight_root / fmin(pivot, scale->largest_cost);
    if (!(weight_ratio < UNMEASURABLE_FROM)) {
        return false;
    }
    double *z = scratch;
    double *error = scratch + count;
    read_answer(task->config, solution, z);
    for (int pass = weight_ratio < MEASURE_TWICE_FROM ? 1 : 2; pass > 0; pass--) {
        take_gradient(task, z, error);
        substitute_twice(task, triangle, error);
        for (int i = 0; i < count; i++) {
            z[i] -= scale->rows * scale->rows * error[i]; /* R is that of the scaled objective */
        }
    }
    return is_accurate(solution->u, z, horizon, m, m + n) &&
           is_accurate(solution->x, z + m, horizon + 1, n, m + n);
}
