#include "general_problems.h"

#include "dense_qp.h"
#include "hard_problems.h"
#include "measure.h"
#include "random_limits.h"

#include <math.h>

static const model_limits largest = {6, 4, 25};

const char *general_kind_name(general_kind kind) {
    static const char *const names[] = {
        "mixed",      "rate-limited",  "redundant rows",  "friction cones", "varying rows",
        "giving way", "exact penalty", "barely feasible", "out of reach",   "arbitrary"};
    return names[kind];
}

/* Limits that a path can meet, while they are being drawn. */
typedef struct draft {
    bounded_problem problem;
    lqr_answer path;
    unsigned features;
} draft;

/* With bounds around the path, or none. `allowed` is a set of box_feature bits. */
static draft begin_draft(unsigned model_features, unsigned allowed, random_state *seed) {
    draft made = {.problem.model = draw_model_within(largest, model_features, seed)};
    while (!sluggish_path(&made.problem.model, &made.path, seed)) {
        answer_free(&made.path);
        model_free(&made.problem.model);
        made.problem.model = draw_model_within(largest, model_features, seed);
    }
    const bool without_bounds = one_in(seed, 4);
    made.features = (unsigned)random_below(seed, BOX_FEATURES) & allowed;
    made.features |= one_in(seed, 2) ? BOX_INPUTS : 0;
    made.problem.box =
        box_around(&made.problem.model, &made.path, without_bounds ? 0 : made.features, seed);
    made.problem.box.without_bounds = without_bounds;
    return made;
}

static bounded_problem end_draft(draft *made) {
    answer_free(&made->path);
    return made->problem;
}

static draft draft_with_rows_and_rates(bool has_both, random_state *seed) {
    draft made = begin_draft(0, BOX_FEATURES - 1, seed);
    lqr_box *box = &made.problem.box;
    if (has_both || box->without_bounds || one_in(seed, 2)) {
        draw_rows(box, 1 + random_below(seed, 4), made.problem.model.time_varying, seed);
        box_enclose(box, ON_ROWS, &made.path, made.features, seed);
    }
    if (has_both || one_in(seed, 3)) {
        draw_rates_around(box, &made.path, made.features, seed);
    }
    return made;
}

static bounded_problem draw_mixed(random_state *seed) {
    draft made = draft_with_rows_and_rates(true, seed);
    if (!one_in(seed, 4)) {
        soften_some_limits(&made.problem.box, &made.path, 2, seed);
    }
    return end_draft(&made);
}

static bounded_problem draw_giving_way(random_state *seed) {
    draft made = draft_with_rows_and_rates(false, seed);
    soften_some_limits(&made.problem.box, &made.path, 8, seed);
    return end_draft(&made);
}

static bounded_problem draw_exact_penalty(random_state *seed) {
    draft made = draft_with_rows_and_rates(false, seed);
    lqr_box *box = &made.problem.box;
    if (!box->without_bounds && !(made.features & (BOX_STATES | BOX_WAYPOINTS))) {
        box_enclose(box, ON_STATES, &made.path, made.features, seed);
    }
    lqr_answer hard;
    double linear;
    dense_priced_solve(&made.problem.model, box, &hard, &linear);
    answer_free(&hard);
    linear = fmax(linear, 1e-3) *
             (one_in(seed, 2) ? random_uniform(seed, 0.8, 1.2) : random_decades(seed, 0.1, 8));
    price_every_limit(box, linear, one_in(seed, 2) ? 0 : random_decades(seed, -2, 4));
    return end_draft(&made);
}

static bounded_problem draw_rate_limited(random_state *seed) {
    bounded_problem problem = draw_bang_bang(largest.horizon, seed);
    lqr_box *box = &problem.box;
    const int m = box->m;
    const bool weight_alone = one_in(seed, 3);
    const int moves_every = one_in(seed, 5) ? 2 + random_below(seed, 3) : 1;
    const int last_move = one_in(seed, 5) ? random_below(seed, box->horizon) : box->horizon;
    box_add_rates(box);
    for (int j = 0; j < m; j++) {
        const double rate = box->u_max[j] * random_decades(seed, -1.5, 0);
        const double falling = one_in(seed, 2) ? rate : rate * random_uniform(seed, 0.3, 1);
        box->u_previous[j] =
            one_in(seed, 4) ? box->u_max[j] : box->u_min[j] * random_uniform(seed, -1, 1);
        box->du_weight[j * m + j] =
            weight_alone || one_in(seed, 2) ? random_decades(seed, -6, 0) : 0;
        for (int k = 0; k < box->horizon; k++) {
            const bool moves = k % moves_every == 0 && k <= last_move;
            box->du_min[k * m + j] = moves ? -falling : 0;
            box->du_max[k * m + j] = moves ? rate : 0;
        }
    }
    model_scale(&problem.model, FGLQR_R, weight_alone ? 0 : 1);
    box->without_bounds = one_in(seed, 5);
    for (int j = 0; j < m && box->without_bounds; j++) {
        box_limit_input(&problem.model, box, j, -INFINITY, INFINITY);
    }
    if (box->without_bounds || one_in(seed, 2)) {
        for (int i = 0; i < box->n; i++) {
            box_limit_state(&problem.model, box, i, -INFINITY, INFINITY);
        }
    } else if (one_in(seed, 2)) {
        price_every_limit(box, random_decades(seed, -1, 4), random_below(seed, 2) * 100);
    }
    return problem;
}

/* Limits on this grid have sums that are exact in float32. */
static double on_grid(double value) {
    return ldexp(round(ldexp(value, 12)), -12);
}

/* Row `to` gains `factor` times row `from` at every stage, and so do its limits. */
static void add_row(lqr_box *box, int to, double factor, int from) {
    for (int k = 0; k <= box->horizon; k++) {
        const int own = k * box->p + to;
        const int other = k * box->p + from;
        for (int j = 0; j < box->n; j++) {
            box->c[own * box->n + j] += factor * box->c[other * box->n + j];
        }
        for (int j = 0; j < box->m && k < box->horizon; j++) {
            box->d[own * box->m + j] += factor * box->d[other * box->m + j];
        }
        box->g_min[own] += factor * (factor > 0 ? box->g_min : box->g_max)[other];
        box->g_max[own] += factor * (factor > 0 ? box->g_max : box->g_min)[other];
    }
}

/* Zero, or a multiple or a sum of the first `independent` rows, or the first input's bounds. */
static void derive_row(lqr_box *box, int row, int independent, random_state *seed) {
    const int choice = random_below(seed, 6);
    const int parents = choice < 2 ? 0 : choice < 4 ? 1 : 2;
    for (int k = 0; k <= box->horizon; k++) {
        const int own = k * box->p + row;
        const bool repeats_bounds = choice == 1 && k < box->horizon;
        for (int j = 0; j < box->n; j++) {
            box->c[own * box->n + j] = 0;
        }
        for (int j = 0; j < box->m && k < box->horizon; j++) {
            box->d[own * box->m + j] = repeats_bounds && j == 0;
        }
        box->g_min[own] = repeats_bounds ? box->u_min[k * box->m] : 0;
        box->g_max[own] = repeats_bounds ? box->u_max[k * box->m] : 0;
    }
    for (int i = 0; i < parents; i++) {
        const double size = ldexp(1, random_below(seed, 3) - 1);
        add_row(box, row, one_in(seed, 2) ? size : -size, random_below(seed, independent));
    }
    for (int k = one_in(seed, 3) ? 0 : box->horizon + 1; k <= box->horizon; k++) {
        box->g_min[k * box->p + row] = -INFINITY;
    }
}

static bounded_problem draw_redundant_rows(random_state *seed) {
    draft made = begin_draft(0, BOX_WAYPOINTS - 1, seed);
    lqr_box *box = &made.problem.box;
    const int independent = 1 + random_below(seed, 3);
    draw_rows(box, independent + 1 + random_below(seed, 3), made.problem.model.time_varying, seed);
    box_enclose(box, ON_ROWS, &made.path, made.features, seed);
    const int equal_every = one_in(seed, 2) ? 0 : box->m > 1 && one_in(seed, 2) ? 1 : 3;
    for (int i = 0; i < box->p * (box->horizon + 1); i++) {
        if (equal_every > 0 && i % (box->p * equal_every) == 0) {
            box->g_min[i] = box->g_max[i] = limit_value(box, ON_ROWS, (size_t)i, &made.path).value;
        }
        box->g_min[i] = on_grid(box->g_min[i]);
        box->g_max[i] = on_grid(box->g_max[i]);
    }
    for (int row = independent; row < box->p; row++) {
        derive_row(box, row, independent, seed);
    }
    made.problem.has_tight_rows = true;
    return end_draft(&made);
}

/* Input `normal` bears the `tangents` after it: |t| <= friction * normal, in two rows each from
 * `row` on. The next row limits the normal force, unless bounds do. */
static void draw_foot(bounded_problem *problem, int normal, int tangents, int row,
                      random_state *seed) {
    lqr_box *box = &problem->box;
    const int m = box->m;
    const double friction = random_uniform(seed, 0.2, 1);
    const double most = random_decades(seed, -0.5, 0.7);
    const int stride = 1 + random_below(seed, 6);
    const int phase = random_below(seed, 3);
    const bool pins_tangents = !box->without_bounds && one_in(seed, 2);
    for (int j = 0; j <= tangents; j++) {
        problem->implied_limits[normal + j] = j == 0 ? most : friction * most;
    }
    for (int k = 0; k < box->horizon; k++) {
        const bool swings = (k / stride + phase) % 3 == 0;
        const int first = k * box->p + row;
        for (int face = 0; face < 2 * tangents; face++) {
            const int tangent = normal + 1 + face / 2;
            box->d[(first + face) * m + normal] = -friction;
            box->d[(first + face) * m + tangent] = face % 2 == 0 ? 1 : -1;
            box->g_max[first + face] = 0;
            if (swings && pins_tangents) {
                box->u_min[k * m + tangent] = box->u_max[k * m + tangent] = 0;
            }
        }
        if (box->without_bounds) {
            box->d[(first + 2 * tangents) * m + normal] = 1;
            box->g_max[first + 2 * tangents] = swings ? 0 : most;
        } else {
            box->u_min[k * m + normal] = 0;
            box->u_max[k * m + normal] = swings ? 0 : most;
        }
    }
}

/* One foot in the plane or in space, or two in the plane. */
static bounded_problem draw_friction_cones(random_state *seed) {
    const int n = 2 + random_below(seed, 5);
    const int m = 2 + random_below(seed, 3);
    const int horizon = 2 + random_below(seed, 15);
    const unsigned features = (unsigned)random_below(seed, WITH_EVERY_TERM + 1);
    lqr_model model = random_model(n, m, horizon, features & ~(unsigned)WITH_CROSS_TERM, *seed);
    model_scale(&model, FGLQR_R, ldexp(1, -random_below(seed, 14)));
    bounded_problem problem = {.model = model, .box = box_create(&model), .has_tight_rows = true};
    lqr_box *box = &problem.box;
    const int feet = m / 2;
    const int tangents = m / feet - 1;
    box->without_bounds = one_in(seed, 4);
    box_add_rows(box, feet * (2 * tangents + box->without_bounds));
    for (int foot = 0; foot < feet; foot++) {
        draw_foot(&problem, 2 * foot, tangents, foot * box->p / feet, seed);
    }
    if (one_in(seed, 4)) {
        box_add_rates(box);
        draw_rate_weight(box, seed);
    }
    return problem;
}

static bounded_problem draw_varying_rows(random_state *seed) {
    draft made = begin_draft(WITH_TIME_VARYING, BOX_WAYPOINTS - 1, seed);
    lqr_box *box = &made.problem.box;
    const int p = 1 + random_below(seed, MOST_ROWS);
    const int fixed = one_in(seed, 3) ? (box->horizon < box->n ? box->horizon : box->n) / 2 : 0;
    draw_rows(box, p, true, seed);
    for (int i = 0; i < p * (box->horizon + 1); i++) {
        const double size = ldexp(1, random_below(seed, 21) - 10);
        for (int j = 0; j < box->n + (i < p * box->horizon ? box->m : 0); j++) {
            *(j < box->n ? &box->c[i * box->n + j] : &box->d[i * box->m + j - box->n]) *=
                one_in(seed, 3) ? 0 : size;
        }
        const double value = limit_value(box, ON_ROWS, (size_t)i, &made.path).value;
        const double room = size * random_decades(seed, -2, 0);
        box->g_min[i] = one_in(seed, 3) ? -INFINITY : value - room;
        box->g_max[i] = one_in(seed, 3) ? INFINITY : value + room * random_uniform(seed, 0.5, 2);
        if (i / p == box->horizon && i % p < fixed) {
            box->g_min[i] = box->g_max[i] = value;
        }
    }
    return end_draft(&made);
}

static bounded_problem draw_reach(double side, random_state *seed) {
    const lqr_model model = draw_model_within(largest, WITH_OFFSET, seed);
    const bool by_rates = one_in(seed, 2);
    bounded_problem problem = with_input_limits(model, by_rates ? INFINITY : 1, seed);
    lqr_box *box = &problem.box;
    if (by_rates) {
        draw_any_rates(box, random_decades(seed, -1.5, 0), seed);
        box->without_bounds = one_in(seed, 2);
    }
    draw_rows(box, 1 + random_below(seed, 2), model.time_varying, seed);
    const bool has_last_row =
        largest_magnitude(box->c + model.horizon * box->p * model.n, (size_t)model.n) > 0;
    const int stage = has_last_row + random_below(seed, model.horizon);
    const int row = stage * box->p;
    double direction[MOST_VARIABLES] = {0};
    for (int j = 0; j < model.n + (stage < model.horizon ? model.m : 0); j++) {
        direction[j] =
            j < model.n ? box->c[row * model.n + j] : box->d[row * model.m + j - model.n];
    }
    double half_range;
    const double most = bounded_problem_reach(&problem, stage, direction, &half_range);
    box->g_min[row] = most + side * half_range * random_decades(seed, -4, -1);
    box->g_max[row] = one_in(seed, 3) ? box->g_min[row] : INFINITY;
    return problem;
}

static bounded_problem draw_any_limits(random_state *seed) {
    const lqr_model model = draw_model_within(largest, 0, seed);
    const bool without_bounds = one_in(seed, 4);
    bounded_problem problem =
        with_input_limits(model, without_bounds ? INFINITY : random_decades(seed, -0.5, 1), seed);
    lqr_box *box = &problem.box;
    box->without_bounds = without_bounds;
    draw_rows(box, 1 + random_below(seed, 3), model.time_varying, seed);
    if (one_in(seed, 2)) {
        draw_any_rates(box, random_decades(seed, -1, 0.5), seed);
    }
    for (int i = 0; i < model.n && !without_bounds; i++) {
        if (one_in(seed, 4)) {
            box_limit_state(&model, box, i, -random_decades(seed, -1, 0.7),
                            random_decades(seed, -1, 0.7));
        }
    }
    for (int row = 0; row < box->p; row++) {
        const double low = one_in(seed, 4) ? -INFINITY : -random_decades(seed, -1, 0.7);
        const double high = random_decades(seed, -1, 0.7);
        for (int k = 0; k <= model.horizon; k++) {
            box->g_min[k * box->p + row] = low;
            box->g_max[k * box->p + row] = high;
        }
    }
    if (one_in(seed, 3)) {
        soften_some_limits(box, NULL, 6, seed);
    }
    return problem;
}

static bounded_problem draw(general_kind kind, random_state *seed) {
    switch (kind) {
    case RATE_LIMITED: return draw_rate_limited(seed);
    case REDUNDANT_ROWS: return draw_redundant_rows(seed);
    case FRICTION_CONES: return draw_friction_cones(seed);
    case VARYING_ROWS: return draw_varying_rows(seed);
    case GIVING_WAY: return draw_giving_way(seed);
    case EXACT_PENALTY: return draw_exact_penalty(seed);
    case JUST_IN_REACH: return draw_reach(-1, seed);
    case JUST_OUT_OF_REACH: return draw_reach(1, seed);
    case ANY_LIMITS: return draw_any_limits(seed);
    default: return draw_mixed(seed);
    }
}

bounded_problem general_problem(uint64_t seed) {
    const general_kind kind = (general_kind)(seed % GENERAL_KINDS);
    bounded_problem problem = draw(kind, &seed);
    if (one_in(&seed, 2)) {
        bounded_problem_change_units(&problem, &seed);
    }
    model_round(&problem.model, FGLQR_FLOAT32);
    box_round(&problem.box, FGLQR_FLOAT32);
    return problem;
}
