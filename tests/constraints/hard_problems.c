#include "hard_problems.h"

#include "dense_qp.h"

#include <math.h>

const char *difficulty_name(difficulty kind) {
    static const char *const names[] = {"ordinary",        "bang-bang",    "degenerate",
                                        "barely feasible", "out of reach", "saturated",
                                        "badly scaled",    "arbitrary"};
    return names[kind];
}

lqr_model draw_model_within(model_limits most, unsigned more, random_state *seed) {
    static const unsigned rare[] = {0,
                                    0,
                                    WITH_SEMIDEFINITE_Q,
                                    WITH_SINGULAR_R,
                                    WITH_SINGULAR_A,
                                    WITH_DIAGONAL_COSTS,
                                    WITH_TERMINAL_COST_ONLY,
                                    WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS};
    const int n = 2 + random_below(seed, most.states - 1);
    const int m = 1 + random_below(seed, n < most.inputs ? n : most.inputs);
    const unsigned features = (unsigned)random_below(seed, WITH_EVERY_TERM + 1);
    const unsigned extra = rare[random_below(seed, more != 0 ? 7 : 8)];
    const int horizon = 1 + random_below(seed, extra & WITH_ROW_WEIGHTS ? 12 : most.horizon);
    return random_model(n, m, horizon, features | extra | more, *seed);
}

static lqr_model draw_model(random_state *seed, unsigned more) {
    return draw_model_within((model_limits){8, 3, 30}, more, seed);
}

static bounded_problem with_corridor(lqr_model model, random_state *seed) {
    const unsigned features = (unsigned)random_below(seed, BOX_FEATURES / 4) * 4;
    const unsigned bounded = 1 + (unsigned)random_below(seed, 4);
    return (bounded_problem){
        .model = model, .box = random_box(&model, features | (bounded < 3 ? bounded : 3), *seed)};
}

bounded_problem with_input_limits(lqr_model model, double limit, random_state *seed) {
    bounded_problem problem = {.model = model, .box = box_create(&model)};
    for (int j = 0; j < model.m; j++) {
        box_limit_input(&model, &problem.box, j, -limit * random_uniform(seed, 0.2, 1), limit);
    }
    return problem;
}

bounded_problem draw_bang_bang(int longest, random_state *seed) {
    const int m = 1 + random_below(seed, 2);
    const int order = 2 + random_below(seed, 2);
    const int n = m * order;
    const double step = random_decades(seed, -1.5, -0.5);
    const double powers[] = {1, step, step * step / 2, step * step * step / 6};
    lqr_model model = model_create(n, m, 10 + random_below(seed, longest - 9), false);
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
    bounded_problem problem = random_below(seed, 4) == 0 ? draw_bang_bang(40, seed)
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

static bounded_problem draw_edge(random_state *seed, double side) {
    lqr_model model = draw_model(seed, WITH_OFFSET);
    bounded_problem problem = with_input_limits(model, 1, seed);
    const int stage = 1 + random_below(seed, model.horizon);
    const int i = random_below(seed, model.n);
    double half_range;
    double direction[MOST_VARIABLES] = {0};
    direction[i] = 1;
    const double most = bounded_problem_reach(&problem, stage, direction, &half_range);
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
    case BANG_BANG: return draw_bang_bang(40, seed);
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
        bounded_problem_change_units(&problem, &seed);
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
