#include "judge.h"

#include "dense_qp.h"
#include "measure.h"

#include <math.h>

reference reference_solve(const bounded_problem *problem) {
    reference result = {.sensitivity = {-1, -1}};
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

/* Its largest value, and at least a tenth of its limits or, lacking those, of the largest input. */
static double scale_of_input(const bounded_problem *problem, const double *u, size_t j) {
    const lqr_box *box = &problem->box;
    const size_t m = (size_t)box->m;
    const double bound = fmax(largest_of_run(box->u_min, j, m, box->inputs, 1e9),
                              largest_of_run(box->u_max, j, m, box->inputs, 1e9));
    const double limit = fmax(bound, problem->implied_limits[j]);
    const double floor = limit > 0 ? limit : largest_magnitude(u, box->inputs);
    return fmax(largest_of_run(u, j, m, box->inputs, INFINITY), floor / 10);
}

double scaled_error(const bounded_problem *problem, const double *u, const double *optimum) {
    const lqr_box *box = &problem->box;
    const size_t m = (size_t)box->m;
    double worst = 0;
    for (size_t j = 0; j < m; j++) {
        const double scale = scale_of_input(problem, optimum, j);
        for (size_t i = j; i < box->inputs; i += m) {
            worst = u[i] == optimum[i] ? worst : fmax(worst, fabs(u[i] - optimum[i]) / scale);
        }
    }
    return worst;
}

/* A trajectory that holds each variable's largest magnitude at every stage. Free it. */
static lqr_answer magnitudes_of(const bounded_problem *problem, const lqr_answer *at) {
    const lqr_box *box = &problem->box;
    const size_t n = (size_t)box->n;
    const size_t m = (size_t)box->m;
    lqr_answer sizes = answer_create(&problem->model, false);
    for (size_t i = 0; i < box->states; i++) {
        sizes.x[i] = i < n ? largest_of_run(at->x, i, n, box->states, INFINITY) : sizes.x[i - n];
    }
    for (size_t i = 0; i < box->inputs; i++) {
        sizes.u[i] = i < m ? largest_of_run(at->u, i, m, box->inputs, INFINITY) : sizes.u[i - m];
    }
    return sizes;
}

/* Of the terms of a value, and of its limits. A row's are those of its own stage. */
static double size_of(const lqr_box *box, limit_kind kind, size_t i, const lqr_answer *sizes) {
    const limit_list limits = box_limits(box, kind);
    const size_t first = kind == ON_ROWS ? i : i % limits.width;
    const size_t end = kind == ON_ROWS ? i + 1 : limits.count;
    return fmax(limit_value(box, kind, i, sizes).terms,
                fmax(largest_of_run(limits.low, first, limits.width, end, 1e9),
                     largest_of_run(limits.high, first, limits.width, end, 1e9)));
}

double hard_violation(const bounded_problem *problem, const lqr_answer *at) {
    const lqr_box *box = &problem->box;
    lqr_answer sizes = magnitudes_of(problem, at);
    for (size_t i = 0; i < box->inputs; i++) {
        sizes.u[i] = scale_of_input(problem, at->u, i % (size_t)box->m);
    }
    double worst = 0;
    for (limit_kind kind = 0; kind < LIMIT_KINDS; kind++) {
        const limit_list limits = box_limits(box, kind);
        for (size_t i = 0; i < limits.count; i++) {
            const double violation = limit_violation(box, kind, i, at);
            if (violation > 0 && !limit_is_soft(&limits, i)) {
                const bool is_bound = kind == ON_STATES || kind == ON_INPUTS;
                worst =
                    is_bound ? INFINITY : fmax(worst, violation / size_of(box, kind, i, &sizes));
            }
        }
    }
    answer_free(&sizes);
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

static void perturb_symmetric(double *values, size_t side, double epsilon, random_state *seed) {
    perturb(values, side * side, epsilon, seed);
    for (size_t i = 0; i < side * side; i++) {
        values[i] = values[i % side * side + i / side];
    }
}

static void perturb_problem(bounded_problem *problem, double epsilon, random_state seed) {
    lqr_model *model = &problem->model;
    lqr_box *box = &problem->box;
    for (fglqr_field field = FGLQR_A; field <= FGLQR_U_LINEAR; field++) {
        for (int k = 0; k < model_stages(model, field); k++) {
            double *values = model_block(model, field, k);
            if (field == FGLQR_Q || field == FGLQR_R) {
                perturb_symmetric(values, (size_t)(field == FGLQR_Q ? model->n : model->m), epsilon,
                                  &seed);
            } else {
                perturb(values, model_block_size(model, field), epsilon, &seed);
            }
        }
    }
    static const limit_kind kinds[] = {ON_INPUTS, ON_STATES, ON_ROWS, ON_RATES};
    for (int i = 0; i < LIMIT_KINDS; i++) {
        const limit_list limits = box_limits(box, kinds[i]);
        perturb_limits(limits.low, limits.high, limits.count, epsilon, seed++);
    }
    static const fglqr_field others[] = {FGLQR_C,
                                         FGLQR_D,
                                         FGLQR_U_PREVIOUS,
                                         FGLQR_X_SOFT_LINEAR,
                                         FGLQR_X_SOFT_QUADRATIC,
                                         FGLQR_G_SOFT_LINEAR,
                                         FGLQR_G_SOFT_QUADRATIC};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        const box_field data = box_field_of(box, others[i]);
        perturb(data.values, data.count, epsilon, &seed);
    }
    if (box->du_weight != NULL) {
        perturb_symmetric(box->du_weight, (size_t)box->m, epsilon, &seed);
    }
}

/* Moves the hard limits of one kind outward by that share of their size along the trajectory. */
static void widen(bounded_problem *problem, limit_kind kind, const lqr_answer *at, double share) {
    const limit_list limits = box_limits(&problem->box, kind);
    lqr_box before = box_copy(&problem->box);
    lqr_answer sizes = magnitudes_of(problem, at);
    for (size_t i = 0; i < limits.count; i++) {
        if (!limit_is_soft(&limits, i)) {
            const double move = fmax(share * size_of(&before, kind, i, &sizes),
                                     (limits.low[i] - limits.high[i]) / 2);
            limits.low[i] -= move;
            limits.high[i] = fmax(limits.high[i] + move, limits.low[i]);
        }
    }
    answer_free(&sizes);
    box_free(&before);
}

/* Once all hard limits but the inputs' bounds have moved so. Tight rows are never narrowed. */
static reference solve_widened(const bounded_problem *problem, const lqr_answer *at, double share) {
    bounded_problem wider = bounded_problem_copy(problem);
    widen(&wider, ON_STATES, at, share);
    widen(&wider, ON_ROWS, at, problem->has_tight_rows ? fmax(share, 0) : share);
    widen(&wider, ON_RATES, at, share);
    reference result = reference_solve(&wider);
    bounded_problem_free(&wider);
    return result;
}

static fglqr_status status_when_widened(const bounded_problem *problem, const lqr_answer *at,
                                        double share) {
    reference result = solve_widened(problem, at, share);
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
    reference wider = solve_widened(problem, answer, epsilon / 2);
    double worst = wider.status == FGLQR_OK ? scaled_error(problem, wider.answer.u, optimum) : 0;
    answer_free(&wider.answer);
    for (random_state trial = 0; trial < 32 && isfinite(worst); trial++) {
        bounded_problem near = bounded_problem_copy(problem);
        perturb_problem(&near, epsilon, trial);
        if (problem->has_tight_rows) {
            widen(&near, ON_ROWS, answer, epsilon); /* or they would contradict each other */
        }
        reference moved = reference_solve(&near);
        worst = moved.status == FGLQR_OK
                    ? fmax(worst, scaled_error(problem, moved.answer.u, optimum))
                    : INFINITY;
        answer_free(&moved.answer);
        bounded_problem_free(&near);
    }
    return worst * precision_epsilon(precision) / epsilon;
}

static double allowed_error(const bounded_problem *problem, reference *expected,
                            fglqr_precision precision) {
    if (expected->sensitivity[precision] < 0) {
        expected->sensitivity[precision] = sensitivity(problem, &expected->answer, precision);
    }
    return 20 * expected->sensitivity[precision];
}

static judgement judge_answer(const bounded_problem *problem, reference *expected,
                              fglqr_precision precision, const double *u) {
    const double error = scaled_error(problem, u, expected->answer.u);
    if (error <= (precision == FGLQR_FLOAT32 ? 1e-3 : 1e-6)) {
        return RIGHT_ANSWER;
    }
    const double allowed = allowed_error(problem, expected, precision);
    return allowed > 0.05 ? ON_THE_EDGE : error <= allowed ? RIGHT_ANSWER : WRONG_ANSWER;
}

judgement judge(const bounded_problem *problem, reference *expected, fglqr_precision precision,
                fglqr_status status, const lqr_answer *actual) {
    const double margin = precision == FGLQR_FLOAT32 ? 1e-4 : 1e-9;
    if (status == FGLQR_OK && hard_violation(problem, actual) > allowed_violation(precision)) {
        return WRONG_ANSWER;
    }
    if (expected->status == FGLQR_OK && status == FGLQR_OK) {
        return judge_answer(problem, expected, precision, actual->u);
    }
    if (expected->status == FGLQR_OK) {
        if (status_when_widened(problem, &expected->answer, -margin) != FGLQR_OK ||
            allowed_error(problem, expected, precision) > 0.05) {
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
    lqr_answer x0_alone = answer_create(&problem->model, false);
    for (int i = 0; i < problem->model.n; i++) {
        x0_alone.x[i] = problem->model.x0[i];
    }
    const fglqr_status widened =
        status_when_widened(problem, status == FGLQR_OK ? actual : &x0_alone, margin);
    answer_free(&x0_alone);
    return widened != FGLQR_ERROR_INFEASIBLE ? ON_THE_EDGE
           : status == FGLQR_OK              ? WRONG_ANSWER
                                             : NO_ANSWER;
}
