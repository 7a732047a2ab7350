/* The limits of box.h that are drawn around a trajectory. */
#include "box.h"

#include "oracle.h"

#include <math.h>
#include <stdlib.h>

/* Bounds `stages` values that lie `stride` apart, with a little room. */
static void enclose(const double *path, int stages, int stride, double *low, double *high,
                    unsigned features, random_state *seed) {
    double least = path[0];
    double most = path[0];
    for (int k = 0; k < stages; k++) {
        least = fmin(least, path[k * stride]);
        most = fmax(most, path[k * stride]);
    }
    const double room = (fmax(-least, most) + 1e-3) * random_uniform(seed, 0.01, 0.3);
    const bool has_low = !(features & BOX_GAPS) || random_below(seed, 3) > 0;
    const bool has_high = !(features & BOX_GAPS) || random_below(seed, 3) > 0;
    for (int k = 0; k < stages; k++) {
        if (features & BOX_BY_STAGE) {
            least = path[k * stride] - room * random_uniform(seed, 0, 2);
            most = path[k * stride] + room * random_uniform(seed, 0, 2);
        }
        low[k * stride] = has_low ? least - room : -INFINITY;
        high[k * stride] = has_high ? most + room : INFINITY;
    }
}

/* Few enough, and late enough, that the inputs can meet them whatever the round-off. */
static void pin_waypoints(const lqr_model *model, const lqr_answer *path, lqr_box *box,
                          random_state *seed) {
    const int n = model->n;
    const int horizon = model->horizon;
    if (horizon >= 4 * n) {
        const int input = random_below(seed, horizon * model->m);
        const int state = horizon / 2 * n + random_below(seed, n);
        box->u_min[input] = box->u_max[input] = path->u[input];
        box->x_min[state] = box->x_max[state] = path->x[state];
    }
    for (int i = 0; i < n && i < 2 * model->m && i < horizon / 2; i++) {
        box->x_min[horizon * n + i] = box->x_max[horizon * n + i] = path->x[horizon * n + i];
    }
}

bool sluggish_path(const lqr_model *model, lqr_answer *path, random_state *seed) {
    lqr_model sluggish = model_copy(model);
    model_scale(&sluggish, FGLQR_R, random_decades(seed, 0.7, 2.5));
    const bool solved = riccati_solve(&sluggish, path);
    model_free(&sluggish);
    return solved;
}

void box_enclose(lqr_box *box, limit_kind kind, const lqr_answer *path, unsigned features,
                 random_state *seed) {
    const limit_list limits = box_limits(box, kind);
    const size_t first = kind == ON_STATES ? limits.width : 0;
    double *values = allocate_zeros(limits.count, sizeof *values);
    for (size_t i = 0; i < limits.count; i++) {
        values[i] = limit_value(box, kind, i, path).value;
    }
    for (size_t i = first; i < first + limits.width; i++) {
        enclose(values + i, (int)((limits.count - first) / limits.width), (int)limits.width,
                limits.low + i, limits.high + i, features, seed);
    }
    free(values);
}

lqr_box box_around(const lqr_model *model, const lqr_answer *path, unsigned features,
                   random_state *seed) {
    lqr_box box = box_create(model);
    if (features & BOX_INPUTS) {
        box_enclose(&box, ON_INPUTS, path, features, seed);
    }
    if (features & BOX_STATES) {
        box_enclose(&box, ON_STATES, path, features, seed);
    }
    if (features & BOX_WAYPOINTS) {
        pin_waypoints(model, path, &box, seed);
    }
    return box;
}

lqr_box random_box(const lqr_model *model, unsigned features, random_state seed) {
    lqr_answer path;
    const bool has_path = sluggish_path(model, &path, &seed);
    const lqr_box box = box_around(model, &path, has_path ? features : 0, &seed);
    answer_free(&path);
    return box;
}
