/* The forward sweep cancels heavy rows against each other, and gets each input from a difference of
 * states. No rule of thumb tells well enough when that hurts, so the error is measured. With g the
 * objective's gradient at the answer, taken in double, and R the triangle that the kernel found,
 * the answer is off by (R'R)^-1 g. That takes two substitutions and no factorisation. */
#include "growth.h"

#include "blocks.h"
#include "hls/step.h"

#include <math.h>

/* Of the largest entry of X, and of U. */
#define ERROR_LIMIT 4e-5

/* Stage k's z = (u, x), followed by a 1 for the offset. */
static void read_stage(const fglqr_config *config, const fglqr_solution *solution, int stage,
                       double *z) {
    const float *u = (const float *)solution->u + stage * config->inputs;
    const float *x = (const float *)solution->x + stage * config->states;
    for (int i = 0; i < config->inputs; i++) {
        *z++ = stage < config->horizon ? u[i] : 0;
    }
    for (int i = 0; i < config->states; i++) {
        *z++ = x[i];
    }
    *z = 1;
}

static void add_cost_gradient(const fglqr_task *task, int stage, const double *z, double *g) {
    const int order = task->config->inputs + task->config->states;
    for (int i = 0; i < order; i++) {
        double residual = -target_at(task, stage, i);
        for (int j = i; j < order; j++) {
            residual += cost_at(task, stage, i, j) * z[j];
        }
        for (int j = i; j < order; j++) {
            g[j] += cost_at(task, stage, i, j) * residual;
        }
        g[i] += gradient_at(task, stage, i);
    }
}

/* `g` runs on into the next stage. */
static void add_dynamics_gradient(const fglqr_task *task, int stage, const double *z,
                                  const float *next_x, double *g) {
    const int m = task->config->inputs;
    const int order = m + task->config->states;
    const float *weight = task->factors->weight;
    for (int i = 0; i < task->config->states; i++) {
        double slack = next_x[i];
        for (int j = 0; j <= order; j++) {
            slack -= dynamics_at(task, stage, i, j) * z[j];
        }
        for (int j = 0; j < order; j++) {
            g[j] -= dynamics_at(task, stage, i, j) * weight[i] * slack;
        }
        g[order + m + i] += weight[i] * slack;
    }
}

static void take_gradient(const fglqr_task *task, const fglqr_solution *solution, double *g) {
    const fglqr_config *config = task->config;
    const int n = config->states;
    const int order = config->inputs + n;
    for (int i = 0; i < trajectory_words(n, config->inputs, config->horizon); i++) {
        g[i] = 0;
    }
    for (int k = 0; k <= config->horizon; k++) {
        double z[2 * LAYOUT_SIZE_LIMIT + 1] = {0};
        read_stage(config, solution, k, z);
        add_cost_gradient(task, k, z, g + k * order);
        if (k < config->horizon) {
            add_dynamics_gradient(task, k, z, (const float *)solution->x + (k + 1) * n,
                                  g + k * order);
        }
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

static double *entry_for(double *vector, step s, int column) {
    return &vector[stage_of_column(s, column) * (s.m + s.n) + place_of_column(s, column)];
}

/* x0 is given, so its rows are infinitely stiff. */
static double divided_by_pivot(double value, step s, int j, uint32_t pivot) {
    const bool given = s.stage == 0 && within(j, near_at(s), s.n);
    return given ? 0 : value / float_of(pivot);
}

/* vector = (R'R)^-1 vector */
static void substitute_twice(const fglqr_task *task, const uint32_t *row, double *vector) {
    for (int number = 0; number < task->config->horizon; number++) {
        const step s = step_in_reply(task, number);
        for (int j = 0; j < (s.meets ? width_of(s) : far_at(s)); j++) {
            double *own = entry_for(vector, s, j);
            *own = divided_by_pivot(*own, s, j, row[0]);
            for (int c = j + 1; c < width_of(s); c++) {
                *entry_for(vector, s, c) -= float_of(row[c - j]) * *own;
            }
            row += width_of(s) - j;
        }
    }
    for (int number = task->config->horizon - 1; number >= 0; number--) {
        const step s = step_in_reply(task, number);
        for (int j = (s.meets ? width_of(s) : far_at(s)) - 1; j >= 0; j--) {
            row -= width_of(s) - j;
            double *own = entry_for(vector, s, j);
            for (int c = j + 1; c < width_of(s); c++) {
                *own -= float_of(row[c - j]) * *entry_for(vector, s, c);
            }
            *own = divided_by_pivot(*own, s, j, row[0]);
        }
    }
}

/* `values` has `count` numbers a stage, and `errors` has `stride`. False on a NaN. */
static bool is_accurate(const float *values, const double *errors, int stages, int count,
                        int stride, double error_unit) {
    double largest = 0;
    for (int i = 0; i < stages * count; i++) {
        largest = fmax(largest, fabsf(values[i]));
    }
    for (int i = 0; i < stages * count; i++) {
        if (!(fabs(errors[i / count * stride + i % count]) * error_unit <= ERROR_LIMIT * largest)) {
            return false;
        }
    }
    return true;
}

bool forward_sweep_held(const fglqr_task *task, const scaling *scale, const uint32_t *reply,
                        const fglqr_solution *solution, double *errors) {
    const int n = task->config->states;
    const int m = task->config->inputs;
    const int horizon = task->config->horizon;
    take_gradient(task, solution, errors);
    substitute_twice(task, reply + reply_words(n, m, horizon, false), errors);
    const double unit = scale->rows * scale->rows; /* R is that of the scaled objective */
    return is_accurate(solution->u, errors, horizon, m, m + n, unit) &&
           is_accurate(solution->x, errors + m, horizon + 1, n, m + n, unit);
}
