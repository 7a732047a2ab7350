#include "hard_problems.h"

#include "dense_qp.h"
#include "measure.h"
#include "oracle.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *difficulty_name(difficulty kind) {
    static const char *const names[] = {"ordinary",        "bang-bang",    "degenerate",
                                        "barely feasible", "out of reach", "saturated",
                                        "badly scaled",    "arbitrary"};
    return names[kind];
}

bounded_problem bounded_problem_copy(const bounded_problem *problem) {
    const lqr_box *from = &problem->box;
    bounded_problem copy = {model_copy(&problem->model), box_create(&problem->model)};
    memcpy(copy.box.u_min, from->u_min, from->inputs * sizeof(double));
    memcpy(copy.box.u_max, from->u_max, from->inputs * sizeof(double));
    memcpy(copy.box.x_min, from->x_min, from->states * sizeof(double));
    memcpy(copy.box.x_max, from->x_max, from->states * sizeof(double));
    return copy;
}

void bounded_problem_free(bounded_problem *problem) {
    box_free(&problem->box);
    model_free(&problem->model);
}

static double random_decades(random_state *seed, double low, double high) {
    return pow(10, random_uniform(seed, low, high));
}

static lqr_model draw_model(random_state *seed, unsigned more) {
    static const unsigned rare[] = {0,
                                    0,
                                    WITH_SEMIDEFINITE_Q,
                                    WITH_SINGULAR_R,
                                    WITH_SINGULAR_A,
                                    WITH_DIAGONAL_COSTS,
                                    WITH_TERMINAL_COST_ONLY,
                                    WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS};
    const int n = 2 + random_below(seed, 7);
    const int m = 1 + random_below(seed, n < 3 ? n : 3);
    const unsigned features = (unsigned)random_below(seed, WITH_EVERY_TERM + 1);
    const unsigned extra = rare[random_below(seed, more != 0 ? 7 : 8)];
    const int horizon = 1 + random_below(seed, extra & WITH_ROW_WEIGHTS ? 12 : 30);
    return random_model(n, m, horizon, features | extra | more, *seed);
}

static bounded_problem with_corridor(lqr_model model, random_state *seed) {
    const unsigned features = (unsigned)random_below(seed, BOX_FEATURES / 4) * 4;
    const unsigned bounded = 1 + (unsigned)random_below(seed, 4);
    return (bounded_problem){model,
                             random_box(&model, features | (bounded < 3 ? bounded : 3), *seed)};
}

static bounded_problem with_input_limits(lqr_model model, double limit, random_state *seed) {
    bounded_problem problem = {model, box_create(&model)};
    for (int j = 0; j < model.m; j++) {
        box_limit_input(&model, &problem.box, j, -limit * random_uniform(seed, 0.2, 1), limit);
    }
    return problem;
}

/* One or two chains of two or three integrators, held exactly over a step. */
static bounded_problem draw_bang_bang(random_state *seed) {
    const int m = 1 + random_below(seed, 2);
    const int order = 2 + random_below(seed, 2);
    const int n = m * order;
    const double step = random_decades(seed, -1.5, -0.5);
    const double powers[] = {1, step, step * step / 2, step * step * step / 6};
    lqr_model model = model_create(n, m, 10 + random_below(seed, 31), false);
    for (int i = 0; i < n; i++) {
        for (int j = i; j < (i / order + 1) * order; j++) {
            model.a[i * n + j] = powers[j - i];
        }
        model.b[i * m + i / order] = powers[order - i % order];
        model.q[i * n + i] =
            i % order == 0 ? 1 : random_below(seed, 2) * random_decades(seed, -3, 0);
        model.r[i / order * (m + 1)] = random_decades(seed, -7, -1);
        model.x0[i] = random_uniform(seed, -1, 1) * (i % order == 0 ? 3 : 0.4);
    }
    for (fglqr_field field = FGLQR_A; field <= FGLQR_R; field++) {
        model_set(&model, field, FGLQR_ALL_STAGES, model_block(&model, field, 0));
    }
    bounded_problem problem = with_input_limits(model, random_decades(seed, 0, 1), seed);
    for (int i = 0; i < n; i++) {
        const double limit = random_uniform(seed, 0.3, 1.5);
        if (i % order > 0 && random_below(seed, 3) > 0) {
            box_limit_state(&model, &problem.box, i, -limit, limit);
        } else if (i % order == 0 && random_below(seed, 2) > 0) {
            const double wall = model.x0[i] * random_uniform(seed, -0.1, 0.5);
            box_limit_state(&model, &problem.box, i, model.x0[i] > 0 ? wall : -INFINITY,
                            model.x0[i] > 0 ? INFINITY : wall);
        }
    }
    return problem;
}

static void touch(const double *values, double *low, double *high, size_t first, size_t count,
                  random_state *seed) {
    for (size_t i = first; i < count; i++) {
        const int choice = random_below(seed, 6);
        low[i] = choice == 0 ? fmin(values[i], high[i]) : low[i];
        high[i] = choice == 1 ? fmax(values[i], low[i]) : high[i];
    }
}

/* Rounding a limit toward the outside keeps the problem feasible. */
static void round_outward(double *low, double *high, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (low[i] != high[i]) {
            low[i] = (float)low[i] > low[i] ? nextafterf((float)low[i], -INFINITY) : low[i];
            high[i] = (float)high[i] < high[i] ? nextafterf((float)high[i], INFINITY) : high[i];
        }
    }
}

static bounded_problem draw_degenerate(random_state *seed) {
    bounded_problem problem = random_below(seed, 4) == 0 ? draw_bang_bang(seed)
                                                         : with_corridor(draw_model(seed, 0), seed);
    lqr_box *box = &problem.box;
    model_round(&problem.model, FGLQR_FLOAT32);
    box_round(box, FGLQR_FLOAT32);
    lqr_answer optimum;
    if (dense_bounded_solve(&problem.model, box, &optimum) == FGLQR_OK) {
        touch(optimum.u, box->u_min, box->u_max, 0, box->inputs, seed);
        touch(optimum.x, box->x_min, box->x_max, (size_t)problem.model.n, box->states, seed);
        round_outward(box->u_min, box->u_max, box->inputs);
        round_outward(box->x_min, box->x_max, box->states);
    }
    answer_free(&optimum);
    return problem;
}

/* The most that state i can be at that stage, and half the range that the inputs give it. */
static double reach_of(const bounded_problem *problem, int stage, int i, double *half_range) {
    const lqr_model *model = &problem->model;
    const int n = model->n;
    const int m = model->m;
    double costate[8] = {0};
    double most = 0;
    costate[i] = 1;
    *half_range = 0;
    for (int k = stage - 1; k >= 0; k--) {
        double earlier[8 + 3] = {0}; /* and then the slope in each input */
        for (int row = 0; row < n; row++) {
            most += costate[row] * model->offset[k * n + row];
            for (int j = 0; j < n + m; j++) {
                earlier[j] += costate[row] * (j < n ? model->a[(k * n + row) * n + j]
                                                    : model->b[(k * n + row) * m + j - n]);
            }
        }
        for (int j = 0; j < m; j++) {
            const double low = earlier[n + j] * problem->box.u_min[k * m + j];
            const double high = earlier[n + j] * problem->box.u_max[k * m + j];
            most += fmax(low, high);
            *half_range += fabs(high - low) / 2;
        }
        memcpy(costate, earlier, sizeof costate);
    }
    for (int j = 0; j < n; j++) {
        most += costate[j] * model->x0[j];
    }
    return most;
}

static bounded_problem draw_edge(random_state *seed, double side) {
    lqr_model model = draw_model(seed, WITH_OFFSET);
    bounded_problem problem = with_input_limits(model, 1, seed);
    const int stage = 1 + random_below(seed, model.horizon);
    const int i = random_below(seed, model.n);
    double half_range;
    const double most = reach_of(&problem, stage, i, &half_range);
    const double limit = most + side * half_range * random_decades(seed, -4, -1);
    problem.box.x_min[stage * model.n + i] = limit;
    problem.box.x_max[stage * model.n + i] = random_below(seed, 3) == 0 ? limit : INFINITY;
    return problem;
}

static bounded_problem draw_badly_scaled(random_state *seed) {
    lqr_model model = draw_model(seed, WITH_DIAGONAL_COSTS);
    for (int c = 0; c < model.n + model.m; c++) {
        const double weight = random_decades(seed, c < model.n ? -3 : -5, 3);
        for (int k = 0; k < model.horizon + (c < model.n); k++) {
            *(c < model.n ? model_block(&model, FGLQR_Q, k) + c * (model.n + 1)
                          : model_block(&model, FGLQR_R, k) + (c - model.n) * (model.m + 1)) *=
                weight;
        }
    }
    return with_corridor(model, seed);
}

static bounded_problem draw_arbitrary(random_state *seed) {
    lqr_model model = draw_model(seed, 0);
    const double limit = random_below(seed, 4) == 0 ? INFINITY : random_decades(seed, -0.5, 1);
    bounded_problem problem = with_input_limits(model, limit, seed);
    for (int i = 0; i < model.n; i++) {
        if (random_below(seed, 2) == 0) {
            box_limit_state(&model, &problem.box, i, -random_decades(seed, -1, 0.7),
                            random_below(seed, 4) == 0 ? INFINITY : random_decades(seed, -1, 0.7));
        }
    }
    return problem;
}

static bounded_problem draw(difficulty kind, random_state *seed) {
    switch (kind) {
    case BANG_BANG: return draw_bang_bang(seed);
    case DEGENERATE: return draw_degenerate(seed);
    case BARELY_FEASIBLE: return draw_edge(seed, -1);
    case OUT_OF_REACH: return draw_edge(seed, 1);
    case SATURATED: {
        const lqr_model model = draw_model(seed, WITH_UNSTABLE_A);
        return with_input_limits(model, random_decades(seed, -1.5, 0.5), seed);
    }
    case BADLY_SCALED: return draw_badly_scaled(seed);
    case ARBITRARY: return draw_arbitrary(seed);
    default:
        return with_corridor(draw_model(seed, random_below(seed, 6) ? 0 : WITH_UNSTABLE_A), seed);
    }
}

/* Entry (i, j) of each block is multiplied by `all`, rows[i] and columns[j], each to its power. */
static void scale_blocks(double *values, size_t count, double all, const double *rows, int height,
                         int row_power, const double *columns, int width, int column_power) {
    for (size_t e = 0; e < count; e++) {
        values[e] *= all * pow(rows[e / (size_t)width % (size_t)height], row_power) *
                     pow(columns[e % (size_t)width], column_power);
    }
}

/* Powers of two, which keep a degenerate problem so. */
static void change_units(bounded_problem *problem, random_state *seed) {
    lqr_model *model = &problem->model;
    const int n = model->n;
    const int m = model->m;
    double units[8 + 3] = {0};
    for (int c = 0; c < n + m; c++) {
        units[c] = ldexp(1, random_below(seed, 27) - 13);
    }
    const double cost = ldexp(1, 2 * random_below(seed, 15) - 14);
    const double *x = units;
    const double *u = units + n;
    const size_t inputs = problem->box.inputs;
    const size_t states = problem->box.states;
    const size_t next_states = states - (size_t)n;
    scale_blocks(model->a, next_states * (size_t)n, 1, x, n, 1, x, n, -1);
    scale_blocks(model->b, next_states * (size_t)m, 1, x, n, 1, u, m, -1);
    scale_blocks(model->q, states * (size_t)n, cost, x, n, -1, x, n, -1);
    scale_blocks(model->r, inputs * (size_t)m, cost, u, m, -1, u, m, -1);
    scale_blocks(model->s, next_states * (size_t)m, cost, x, n, -1, u, m, -1);
    scale_blocks(model->weight, (size_t)n, cost, x, 1, 0, x, n, -2);
    scale_blocks(model->x_linear, states, cost, x, 1, 0, x, n, -1);
    scale_blocks(model->u_linear, inputs, cost, x, 1, 0, u, m, -1);
    scale_blocks(model->x0, (size_t)n, 1, x, 1, 0, x, n, 1);
    scale_blocks(model->offset, next_states, 1, x, 1, 0, x, n, 1);
    double *const like_x[] = {model->x_ref, problem->box.x_min, problem->box.x_max};
    double *const like_u[] = {model->u_ref, problem->box.u_min, problem->box.u_max};
    for (int i = 0; i < 3; i++) {
        scale_blocks(like_x[i], states, 1, x, 1, 0, x, n, 1);
        scale_blocks(like_u[i], inputs, 1, x, 1, 0, u, m, 1);
    }
}

static void replace_infinities(double *limits, size_t first, size_t count, double far) {
    for (size_t i = first; i < count; i++) {
        limits[i] = isinf(limits[i]) ? copysign(far, limits[i]) : limits[i];
    }
}

bounded_problem hard_problem(uint64_t seed) {
    const difficulty kind = (difficulty)(seed % DIFFICULTIES);
    bounded_problem problem = draw(kind, &seed);
    lqr_box *box = &problem.box;
    if (random_below(&seed, 2) == 0) {
        change_units(&problem, &seed);
    }
    if (kind == BADLY_SCALED) {
        const double far = random_below(&seed, 2) == 0 ? 1e10 : 1e20;
        replace_infinities(box->u_min, 0, box->inputs, far);
        replace_infinities(box->u_max, 0, box->inputs, far);
        replace_infinities(box->x_min, (size_t)problem.model.n, box->states, far);
        replace_infinities(box->x_max, (size_t)problem.model.n, box->states, far);
    }
    model_round(&problem.model, FGLQR_FLOAT32);
    box_round(box, FGLQR_FLOAT32);
    return problem;
}
