#include "random_limits.h"

#include <math.h>
#include <stdlib.h>

static double random_sixteenths(random_state *seed) {
    const double size = (1 + random_below(seed, 16)) / 16.0;
    return one_in(seed, 2) ? size : -size;
}

void draw_rows(lqr_box *box, int p, bool time_varying, random_state *seed) {
    box_add_rows(box, p);
    for (int i = 0; i < p * (time_varying ? box->horizon + 1 : 1); i++) {
        const int choice = random_below(seed, 3);
        for (int j = 0; j < box->n && choice != 0; j++) {
            box->c[i * box->n + j] = random_sixteenths(seed);
        }
        for (int j = 0; j < box->m && choice != 1 && i < p * box->horizon; j++) {
            box->d[i * box->m + j] = random_sixteenths(seed);
        }
    }
    if (!time_varying) {
        box_set(box, FGLQR_C, FGLQR_ALL_STAGES, box->c);
        box_set(box, FGLQR_D, FGLQR_ALL_STAGES, box->d);
    }
}

void draw_rate_weight(lqr_box *box, random_state *seed) {
    const int m = box->m;
    const double size = ldexp(1, random_below(seed, 12) - 6);
    const bool dense = one_in(seed, 2);
    double *direction = allocate_zeros((size_t)m, sizeof *direction);
    for (int i = 0; i < m; i++) {
        direction[i] = random_sixteenths(seed);
    }
    for (int i = 0; i < m * m; i++) {
        const bool present = dense || i / m == i % m;
        box->du_weight[i] = present ? size * direction[i / m] * direction[i % m] : 0;
    }
    free(direction);
}

void draw_rates_around(lqr_box *box, const lqr_answer *path, unsigned features,
                       random_state *seed) {
    box_add_rates(box);
    for (int j = 0; j < box->m; j++) {
        box->u_previous[j] = path->u[j] * random_uniform(seed, 0.5, 1.2);
    }
    box_enclose(box, ON_RATES, path, features, seed);
    if (one_in(seed, 2)) {
        draw_rate_weight(box, seed);
    }
}

void draw_any_rates(lqr_box *box, double limit, random_state *seed) {
    box_add_rates(box);
    random_fill(seed, box->u_previous, (size_t)box->m);
    for (size_t j = 0; j < (size_t)box->m; j++) {
        const double low = -limit * random_uniform(seed, 0.2, 1);
        for (size_t i = j; i < box->inputs; i += (size_t)box->m) {
            box->du_min[i] = low;
            box->du_max[i] = limit;
        }
    }
    if (one_in(seed, 2)) {
        draw_rate_weight(box, seed);
    }
}

static void soften_column(lqr_box *box, limit_kind kind, size_t column, const lqr_answer *path,
                          double dearest, random_state *seed) {
    const limit_list limits = box_limits(box, kind);
    const int prices = random_below(seed, 3);
    const double linear = prices != 0 ? random_decades(seed, -4, dearest) : 0;
    const double quadratic = prices != 1 ? random_decades(seed, -4, dearest) : 0;
    const bool at_some_stages = one_in(seed, 3);
    const bool follows_path = one_in(seed, 2);
    const double shift = random_uniform(seed, -1, 1);
    const double room = one_in(seed, 4) ? 0 : random_decades(seed, -2, 0);
    const bool one_sided = room > 0 && one_in(seed, 3);
    for (size_t i = column + (kind == ON_STATES ? limits.width : 0); i < limits.count;
         i += limits.width) {
        if (at_some_stages && one_in(seed, 2)) {
            continue;
        }
        limits.linear[i] = linear;
        limits.quadratic[i] = quadratic;
        if (path != NULL) {
            const double centre =
                shift + (follows_path ? limit_value(box, kind, i, path).value : 0);
            limits.low[i] = one_sided ? -INFINITY : centre - room;
            limits.high[i] = centre + room;
        }
    }
}

void soften_some_limits(lqr_box *box, const lqr_answer *path, double dearest, random_state *seed) {
    const int states = box->without_bounds ? 0 : box->n;
    const int surely = random_below(seed, states + box->p);
    box_add_prices(box);
    for (int i = 0; i < states + box->p; i++) {
        if (i == surely || one_in(seed, 4)) {
            soften_column(box, i < states ? ON_STATES : ON_ROWS,
                          (size_t)(i < states ? i : i - states), path, dearest, seed);
        }
    }
}

void price_every_limit(lqr_box *box, double linear, double quadratic) {
    if (box->x_soft_linear == NULL) {
        box_add_prices(box);
    }
    for (fglqr_field field = FGLQR_X_SOFT_LINEAR; field <= FGLQR_G_SOFT_QUADRATIC; field++) {
        const box_field prices = box_field_of(box, field);
        const bool is_linear = field == FGLQR_X_SOFT_LINEAR || field == FGLQR_G_SOFT_LINEAR;
        for (size_t i = 0; i < prices.count; i++) {
            prices.values[i] = is_linear ? linear : quadratic;
        }
    }
}
