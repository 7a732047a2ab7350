#include "judge.h"

#include "dense_qp.h"
#include "measure.h"

#include <math.h>
#include <stdlib.h>

reference reference_solve(const bounded_problem *problem) {
    reference result;
    result.status = dense_bounded_solve(&problem->model, &problem->box, &result.answer);
    return result;
}

static double largest_of_run(const double *values, size_t first, size_t step, size_t count,
                             double below) {
    double largest = 0;
    for (size_t i = first; i < count; i += step) {
        largest = fabs(values[i]) < below ? fmax(largest, fabs(values[i])) : largest;
    }
    return largest;
}

/* The largest error in an input's own scale: its optimum, and at least a tenth of its limits or,
 * lacking those, of the largest input. */
static double scaled_error(const bounded_problem *problem, const double *u, const double *optimum) {
    const lqr_box *box = &problem->box;
    const size_t m = (size_t)problem->model.m;
    double worst = 0;
    for (size_t j = 0; j < m; j++) {
        const double limit = fmax(largest_of_run(box->u_min, j, m, box->inputs, 1e9),
                                  largest_of_run(box->u_max, j, m, box->inputs, 1e9));
        const double floor = limit > 0 ? limit : largest_magnitude(optimum, box->inputs);
        const double scale = fmax(largest_of_run(optimum, j, m, box->inputs, INFINITY), floor / 10);
        for (size_t i = j; i < box->inputs; i += m) {
            worst = u[i] == optimum[i] ? worst : fmax(worst, fabs(u[i] - optimum[i]) / scale);
        }
    }
    return worst;
}

static void perturb(double *values, size_t count, double epsilon, random_state *seed) {
    for (size_t i = 0; i < count; i++) {
        values[i] *= 1 + epsilon * random_uniform(seed, -0.5, 0.5);
    }
}

/* Both ends of a pair move alike, so that an equality stays one. */
static void perturb_limits(double *low, double *high, size_t count, double epsilon,
                           random_state seed) {
    random_state same = seed;
    perturb(low, count, epsilon, &seed);
    perturb(high, count, epsilon, &same);
}

/* Once the states' limits have moved outward by that share of their size. */
static reference solve_widened(const bounded_problem *problem, const double *x, double share) {
    bounded_problem wider = bounded_problem_copy(problem);
    lqr_box *box = &wider.box;
    const size_t n = (size_t)problem->model.n;
    for (size_t c = 0; c < n; c++) {
        const double size = fmax(largest_of_run(x, c, n, box->states, INFINITY),
                                 fmax(largest_of_run(box->x_min, c, n, box->states, 1e9),
                                      largest_of_run(box->x_max, c, n, box->states, 1e9)));
        for (size_t i = c; i < box->states; i += n) {
            const double move = fmax(share * size, (box->x_min[i] - box->x_max[i]) / 2);
            box->x_min[i] -= move;
            box->x_max[i] = fmax(box->x_max[i] + move, box->x_min[i]);
        }
    }
    reference result = reference_solve(&wider);
    bounded_problem_free(&wider);
    return result;
}

static fglqr_status status_when_widened(const bounded_problem *problem, const double *x,
                                        double share) {
    reference result = solve_widened(problem, x, share);
    answer_free(&result.answer);
    return result.status;
}

/* What rounding the data does to the answer; infinite if that can leave it without one. In float64
 * it is scaled down from a change that doubles can hold. Where limits depend on each other, only a
 * change of all of them outward shows it, so that is one trial. */
static double sensitivity(const bounded_problem *problem, const lqr_answer *answer,
                          fglqr_precision precision) {
    const double epsilon = fmax(precision_epsilon(precision), 1e-14);
    const double *optimum = answer->u;
    reference wider = solve_widened(problem, answer->x, epsilon / 2);
    double worst = wider.status == FGLQR_OK ? scaled_error(problem, wider.answer.u, optimum) : 0;
    answer_free(&wider.answer);
    for (random_state trial = 0; trial < 32; trial++) {
        random_state seed = trial;
        bounded_problem near = bounded_problem_copy(problem);
        for (fglqr_field field = FGLQR_A; field <= FGLQR_U_LINEAR; field++) {
            const size_t block = model_block_size(&near.model, field);
            for (int k = 0; k < model_stages(&near.model, field); k++) {
                double *values = model_block(&near.model, field, k);
                const size_t side = (size_t)(field == FGLQR_Q ? near.model.n : near.model.m);
                const bool symmetric = field == FGLQR_Q || field == FGLQR_R;
                perturb(values, block, epsilon, &seed);
                for (size_t i = 0; symmetric && i < block; i++) {
                    values[i] = values[i % side * side + i / side];
                }
            }
        }
        perturb_limits(near.box.u_min, near.box.u_max, near.box.inputs, epsilon, seed);
        perturb_limits(near.box.x_min, near.box.x_max, near.box.states, epsilon, seed + 1);
        reference moved = reference_solve(&near);
        worst = moved.status == FGLQR_OK
                    ? fmax(worst, scaled_error(problem, moved.answer.u, optimum))
                    : INFINITY;
        answer_free(&moved.answer);
        bounded_problem_free(&near);
    }
    return worst * precision_epsilon(precision) / epsilon;
}

static bool is_inside(const double *values, const double *low, const double *high, size_t count) {
    size_t i = 0;
    while (i < count && values[i] >= low[i] && values[i] <= high[i]) {
        i++;
    }
    return i == count;
}

static judgement judge_answer(const bounded_problem *problem, const lqr_answer *optimum,
                              fglqr_precision precision, const double *u) {
    const double error = scaled_error(problem, u, optimum->u);
    if (error <= (precision == FGLQR_FLOAT32 ? 1e-3 : 1e-6)) {
        return RIGHT_ANSWER;
    }
    const double allowed = 20 * sensitivity(problem, optimum, precision);
    return allowed > 0.05 ? ON_THE_EDGE : error <= allowed ? RIGHT_ANSWER : WRONG_ANSWER;
}

judgement judge(const bounded_problem *problem, const reference *expected,
                fglqr_precision precision, fglqr_status status, const lqr_answer *actual) {
    const lqr_box *box = &problem->box;
    const double margin = precision == FGLQR_FLOAT32 ? 1e-4 : 1e-9;
    if (status == FGLQR_OK && !(is_inside(actual->u, box->u_min, box->u_max, box->inputs) &&
                                is_inside(actual->x, box->x_min, box->x_max, box->states))) {
        return WRONG_ANSWER;
    }
    if (expected->status == FGLQR_OK && status == FGLQR_OK) {
        return judge_answer(problem, &expected->answer, precision, actual->u);
    }
    if (expected->status == FGLQR_OK) {
        if (status_when_widened(problem, expected->answer.x, -margin) != FGLQR_OK ||
            20 * sensitivity(problem, &expected->answer, precision) > 0.05) {
            return ON_THE_EDGE;
        }
        return status == FGLQR_ERROR_INFEASIBLE ? WRONG_VERDICT : NO_ANSWER;
    }
    if (expected->status != FGLQR_ERROR_INFEASIBLE) {
        return ON_THE_EDGE; /* beyond the dense solve */
    }
    if (status == FGLQR_ERROR_INFEASIBLE) {
        return RIGHT_VERDICT;
    }
    double *x0_alone = allocate_zeros(box->states, sizeof(double));
    for (int i = 0; i < problem->model.n; i++) {
        x0_alone[i] = problem->model.x0[i];
    }
    const fglqr_status widened =
        status_when_widened(problem, status == FGLQR_OK ? actual->x : x0_alone, margin);
    free(x0_alone);
    return widened != FGLQR_ERROR_INFEASIBLE ? ON_THE_EDGE
           : status == FGLQR_OK              ? WRONG_ANSWER
                                             : NO_ANSWER;
}
