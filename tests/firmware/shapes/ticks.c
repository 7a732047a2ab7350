/* Measures a tick at each of several shapes, by QR, by Cholesky and by a plain Riccati loop, and
 * checks the answers. */
#include "board.h"
#include "riccati.h"
#include "shape_list.h"

#include <fglqr/static_memory.h>

#include <math.h>

#define TOLERANCE 1e-4F

enum { STAGES = HORIZON + 1, ALL = FGLQR_ALL_STAGES };

static float a[HORIZON * MOST_STATES * MOST_STATES], b[HORIZON * MOST_STATES * MOST_INPUTS];
static float q[MOST_STATES * MOST_STATES], r[MOST_INPUTS * MOST_INPUTS], x0[MOST_STATES];
static float offset[HORIZON * MOST_STATES], x_ref[STAGES * MOST_STATES];
static float u_ref[HORIZON * MOST_INPUTS];

typedef struct trajectory {
    float u[HORIZON * MOST_INPUTS], x[STAGES * MOST_STATES];
} trajectory;

static trajectory expected, found;
static unsigned char workspace[FGLQR_STATIC_MEMORY_SIZE(
    MOST_STATES, MOST_INPUTS, HORIZON,
    FGLQR_USES_FLOAT32 | FGLQR_USES_TIME_VARYING | FGLQR_USES_CHOLESKY | FGLQR_USES_DEFAULTS)];

/* Random numbers up to `size`, and `diagonal` more on the diagonal of each block of that `side`. */
static void fill(float *values, int count, float size, float diagonal, int side) {
    static uint32_t seed = 1;
    for (int i = 0; i < count; i++) {
        seed = seed * 1664525U + 1013904223U;
        values[i] = size * ((float)(seed >> 8) * 0x1p-23F - 1) +
                    (i % (side * side) % (side + 1) == 0 ? diagonal : 0);
    }
}

/* Dense and definite. */
static void fill_cost(float *values, int side) {
    for (int i = 0; i < side * side; i++) {
        values[i] = i % (side + 1) == 0 ? 1 : 0.05F;
    }
}

static void make_problem(int n, int m) {
    fill(a, HORIZON * n * n, 0.1F, 0.9F, n);
    fill(b, HORIZON * n * m, 1, 0, 1);
    fill(x0, n, 1, 0, 1);
    fill(offset, HORIZON * n, 0.1F, 0, 1);
    fill(x_ref, STAGES * n, 1, 0, 1);
    fill(u_ref, HORIZON * m, 1, 0, 1);
    fill_cost(q, n);
    fill_cost(r, m);
}

static bool set(fglqr_problem *lqr, fglqr_field field, const float *values, int count) {
    return fglqr_set_f32(lqr, field, ALL, values, (size_t)count) == FGLQR_OK;
}

/* Sets A, B and x0, and if `tracking` the offsets and references. Solves, and reads U and X. */
static bool tick(fglqr_problem *lqr, int n, int m, bool tracking, board_meter *meter) {
    board_meter_start();
    const bool solved =
        set(lqr, FGLQR_A, a, HORIZON * n * n) && set(lqr, FGLQR_B, b, HORIZON * n * m) &&
        set(lqr, FGLQR_X0, x0, n) &&
        (!tracking ||
         (set(lqr, FGLQR_OFFSET, offset, HORIZON * n) && set(lqr, FGLQR_X_REF, x_ref, STAGES * n) &&
          set(lqr, FGLQR_U_REF, u_ref, HORIZON * m))) &&
        fglqr_solve(lqr) == FGLQR_OK &&
        fglqr_get_f32(lqr, FGLQR_U, ALL, found.u, (size_t)(HORIZON * m)) == FGLQR_OK &&
        fglqr_get_f32(lqr, FGLQR_X, ALL, found.x, (size_t)(STAGES * n)) == FGLQR_OK;
    board_meter_stop(meter);
    return solved;
}

static bool are_close(const float *values, const float *others, int count) {
    bool close = true;
    for (int i = 0; i < count; i++) {
        close &= fabsf(values[i] - others[i]) <= TOLERANCE;
    }
    return close;
}

static bool is_optimal(fglqr_problem *lqr) {
    float residual;
    return fglqr_get_f32(lqr, FGLQR_OPTIMALITY_RESIDUAL, 0, &residual, 1) == FGLQR_OK &&
           residual <= TOLERANCE;
}

static void print(const measured_shape *shape, const char *method, const char *tick_name,
                  board_meter meter) {
    board_print(shape->name);
    board_print(method);
    board_print_figure(tick_name, meter.instructions);
}

/* The first tick also factors the costs, and is left out. */
static bool measure(const measured_shape *shape, fglqr_elimination elimination,
                    const char *method) {
    const int n = shape->states;
    const int m = shape->inputs;
    fglqr_config config = fglqr_default_config(n, m, HORIZON);
    config.precision = FGLQR_FLOAT32;
    config.time_varying = true;
    config.elimination = elimination;
    fglqr_problem *lqr;
    board_meter first = {0};
    board_meter model = {0};
    board_meter tracking = {0};
    const bool right = fglqr_init(&config, workspace, sizeof workspace, &lqr) == FGLQR_OK &&
                       set(lqr, FGLQR_Q, q, n * n) && set(lqr, FGLQR_R, r, m * m) &&
                       tick(lqr, n, m, false, &first) && tick(lqr, n, m, false, &model) &&
                       are_close(found.u, expected.u, HORIZON * m) &&
                       are_close(found.x, expected.x, STAGES * n) &&
                       tick(lqr, n, m, true, &tracking) && is_optimal(lqr);
    print(shape, method, " model", model);
    print(shape, method, right ? " tracking" : " is wrong or refused", tracking);
    return right;
}

#define DECLARE(shape) extern const measured_shape shape;
#define ADDRESS(shape) &(shape),
FOR_EACH_SHAPE(DECLARE)

int main(void) {
    static const measured_shape *const shapes[] = {FOR_EACH_SHAPE(ADDRESS) NULL};
    bool right = true;
    for (int i = 0; shapes[i] != NULL; i++) {
        const measured_shape *shape = shapes[i];
        make_problem(shape->states, shape->inputs);
        board_meter meter = {0};
        board_meter_start();
        shape->solve(&(lqr_data){a, b, q, r, x0}, expected.u, expected.x);
        board_meter_stop(&meter);
        print(shape, " Riccati", " model", meter);
        right &= measure(shape, FGLQR_ELIMINATION_QR, " QR");
        right &= measure(shape, FGLQR_ELIMINATION_CHOLESKY, " Cholesky");
    }
    return right ? 0 : 1;
}
