#include "box.h"

#include "measure.h"
#include "oracle.h"

#include <math.h>
#include <stdlib.h>

static double *filled(size_t count, double value) {
    double *values = allocate_zeros(count, sizeof *values);
    for (size_t i = 0; i < count; i++) {
        values[i] = value;
    }
    return values;
}

lqr_box box_create(const lqr_model *model) {
    const size_t inputs = (size_t)model->m * (size_t)model->horizon;
    const size_t states = (size_t)model->n * ((size_t)model->horizon + 1);
    return (lqr_box){filled(inputs, -INFINITY),
                     filled(inputs, INFINITY),
                     filled(states, -INFINITY),
                     filled(states, INFINITY),
                     inputs,
                     states};
}

void box_free(lqr_box *box) {
    free(box->u_min);
    free(box->u_max);
    free(box->x_min);
    free(box->x_max);
}

void box_limit_input(const lqr_model *model, lqr_box *box, int j, double low, double high) {
    for (int k = 0; k < model->horizon; k++) {
        box->u_min[k * model->m + j] = low;
        box->u_max[k * model->m + j] = high;
    }
}

void box_limit_state(const lqr_model *model, lqr_box *box, int i, double low, double high) {
    for (int k = 1; k <= model->horizon; k++) {
        box->x_min[k * model->n + i] = low;
        box->x_max[k * model->n + i] = high;
    }
}

void box_round(lqr_box *box, fglqr_precision precision) {
    double *const arrays[] = {box->u_min, box->u_max, box->x_min, box->x_max};
    for (int a = 0; a < 4 && precision == FGLQR_FLOAT32; a++) {
        for (size_t i = 0; i < (a < 2 ? box->inputs : box->states); i++) {
            arrays[a][i] = (float)arrays[a][i];
        }
    }
}

fglqr_status box_load(const lqr_model *model, const lqr_box *box, fglqr_problem *lqr) {
    const size_t n = (size_t)model->n;
    const double *const arrays[] = {box->x_min + n, box->x_max + n, box->u_min, box->u_max};
    fglqr_status status = FGLQR_OK;
    for (int a = 0; a < 4 && status == FGLQR_OK; a++) {
        status = fglqr_set_f64(lqr, (fglqr_field)(FGLQR_X_MIN + a), FGLQR_ALL_STAGES, arrays[a],
                               a < 2 ? box->states - n : box->inputs);
    }
    return status;
}

static size_t count_on_bounds(const double *values, const double *low, const double *high,
                              size_t count) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        found += fmin(values[i] - low[i], high[i] - values[i]) <= 1e-9 * fabs(values[i]) + 1e-14;
    }
    return found;
}

size_t count_active(const lqr_box *box, const lqr_answer *answer) {
    return count_on_bounds(answer->u, box->u_min, box->u_max, box->inputs) +
           count_on_bounds(answer->x, box->x_min, box->x_max, box->states);
}

double input_scale(const lqr_box *box, const double *u) {
    double scale = largest_magnitude(u, box->inputs);
    for (size_t i = 0; i < box->inputs; i++) {
        scale = fmax(scale, isfinite(box->u_min[i]) ? fabs(box->u_min[i]) : 0);
        scale = fmax(scale, isfinite(box->u_max[i]) ? fabs(box->u_max[i]) : 0);
    }
    return scale;
}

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

lqr_box random_box(const lqr_model *model, unsigned features, random_state seed) {
    const int n = model->n;
    const int m = model->m;
    lqr_model sluggish = model_copy(model);
    model_scale(&sluggish, FGLQR_R, pow(10, random_uniform(&seed, 0.7, 2.5)));
    lqr_answer path;
    lqr_box box = box_create(model);
    if (riccati_solve(&sluggish, &path)) {
        for (int j = 0; j < m && (features & BOX_INPUTS); j++) {
            enclose(path.u + j, model->horizon, m, box.u_min + j, box.u_max + j, features, &seed);
        }
        for (int i = n; i < 2 * n && (features & BOX_STATES); i++) {
            enclose(path.x + i, model->horizon, n, box.x_min + i, box.x_max + i, features, &seed);
        }
        if (features & BOX_WAYPOINTS) {
            pin_waypoints(model, &path, &box, &seed);
        }
    }
    answer_free(&path);
    model_free(&sluggish);
    return box;
}
