/* Answers that a compiler's floating-point flags can spoil. The library under test has those
 * flags; this file does not. */
#include <fglqr/fglqr.h>

#include <float.h>
#include <math.h>
#include <stdio.h>

enum { N = 3, SLOW_PLANTS = 40 };

typedef struct plant {
    int n;
    double a[N * N], b[N], q[N * N], x0[N]; /* one input, with R = 1 */
} plant;

static unsigned char memory[1 << 16];

/* NULL if the library refuses the plant. */
static fglqr_problem *load(const plant *p, fglqr_precision precision, int horizon) {
    fglqr_config config = fglqr_default_config(p->n, 1, horizon);
    config.precision = precision;
    config.gains = true;
    const size_t n = (size_t)p->n;
    const double r = 1;
    fglqr_problem *lqr = NULL;
    const bool failed = fglqr_init(&config, memory, sizeof memory, &lqr) ||
                        fglqr_set_f64(lqr, FGLQR_A, FGLQR_ALL_STAGES, p->a, n * n) ||
                        fglqr_set_f64(lqr, FGLQR_B, FGLQR_ALL_STAGES, p->b, n) ||
                        fglqr_set_f64(lqr, FGLQR_Q, FGLQR_ALL_STAGES, p->q, n * n) ||
                        fglqr_set_f64(lqr, FGLQR_R, FGLQR_ALL_STAGES, &r, 1) ||
                        fglqr_set_f64(lqr, FGLQR_X0, 0, p->x0, n);
    return failed ? NULL : lqr;
}

static bool an_overflowing_exponential_is_refused(void) {
    float a32 = 1000, b32 = 1;
    double a64 = 1000, b64 = 1;
    return fglqr_discretise_f32(1, 1, 10, &a32, &b32, NULL, memory, sizeof memory, NULL, 0) ==
               FGLQR_ERROR_OVERFLOW &&
           fglqr_discretise_f64(1, 1, 10, &a64, &b64, NULL, memory, sizeof memory, NULL, 0) ==
               FGLQR_ERROR_OVERFLOW &&
           a32 == 1000 && a64 == 1000;
}

/* Thirteen squarings would cost as many bits without double-word arithmetic. */
static bool a_long_rotation_is_right_to_the_last_place(void) {
    float a32[] = {0, 1, -1, 0}, b32[] = {0, 1};
    double a64[] = {0, 1, -1, 0}, b64[] = {0, 1};
    return !fglqr_discretise_f32(2, 1, 1000, a32, b32, NULL, memory, sizeof memory, NULL, 0) &&
           !fglqr_discretise_f64(2, 1, 1000, a64, b64, NULL, memory, sizeof memory, NULL, 0) &&
           fabs(a32[0] - cos(1000)) <= FLT_EPSILON && fabs(a64[0] - cos(1000)) <= DBL_EPSILON;
}

/* The second state alone has a cost, so the gain tends to the inverse of the golden ratio. */
static bool a_state_without_a_cost_is_no_overflow(void) {
    const plant p = {.n = 2, .a = {1, 0, 0, 1}, .b = {1, 1}, .q = {0, 0, 0, 1}, .x0 = {1, 1}};
    fglqr_problem *lqr = load(&p, FGLQR_FLOAT64, 30);
    double u = 0;
    return lqr != NULL && !fglqr_solve(lqr) && !fglqr_get_f64(lqr, FGLQR_U, 0, &u, 1) &&
           fabs(u + (sqrt(5) - 1) / 2) < 1e-14;
}

static bool nan_and_infinity_are_refused(void) {
    const plant p = {.n = 1, .a = {1}, .b = {1}, .q = {1}, .x0 = {1}};
    const float faults[] = {NAN, INFINITY, -INFINITY};
    fglqr_problem *lqr = load(&p, FGLQR_FLOAT32, 2);
    bool refused = lqr != NULL;
    for (size_t i = 0; refused && i < sizeof faults / sizeof *faults; i++) {
        float a = faults[i], b = 1;
        refused = fglqr_set_f32(lqr, FGLQR_X0, 0, &a, 1) == FGLQR_ERROR_VALUE &&
                  fglqr_discretise_f32(1, 1, 1, &a, &b, NULL, memory, sizeof memory, NULL, 0) ==
                      FGLQR_ERROR_VALUE;
    }
    return refused && fglqr_set_f32(lqr, FGLQR_DYNAMICS_WEIGHT, FGLQR_ALL_STAGES, faults, 1) ==
                          FGLQR_ERROR_VALUE;
}

static bool an_overflowing_solve_is_refused(void) {
    const plant p = {.n = 1, .a = {1e30}, .b = {0}, .q = {1}, .x0 = {1}};
    fglqr_problem *lqr = load(&p, FGLQR_FLOAT32, 20);
    if (lqr == NULL || fglqr_solve(lqr) != FGLQR_ERROR_OVERFLOW) {
        return false;
    }
    lqr = load(&p, FGLQR_FLOAT64, 20);
    return lqr != NULL && fglqr_solve(lqr) == FGLQR_ERROR_OVERFLOW;
}

/* A = I + 0.001 random and B = 0.001 random, as floats, and Q = I. */
static plant slow_plant(uint32_t *seed) {
    plant p = {.n = N};
    for (int i = 0; i < N * N + N; i++) {
        *seed = *seed * 1664525U + 1013904223U;
        const double small = 0.001 * ((double)*seed / 0x1p31 - 1);
        if (i < N * N) {
            p.q[i] = i % (N + 1) == 0;
            p.a[i] = (float)(p.q[i] + small);
        } else {
            p.b[i - N * N] = (float)small;
        }
    }
    return p;
}

/* X <- Q + A'X A - A'X B K, with K = B'X A / (1 + B'X B). Returns X's largest relative change. */
static double riccati_step(const plant *p, double *x, double *gain) {
    double xa[N * N] = {0}, bxa[N] = {0}, pivot = 1, change = 0, size = 0;
    for (int i = 0; i < N; i++) {
        for (int k = 0; k < N; k++) {
            pivot += p->b[i] * x[i * N + k] * p->b[k];
            for (int j = 0; j < N; j++) {
                xa[i * N + j] += x[i * N + k] * p->a[k * N + j];
                bxa[j] += p->b[i] * x[i * N + k] * p->a[k * N + j];
            }
        }
    }
    for (int i = 0; i < N; i++) {
        gain[i] = bxa[i] / pivot;
        for (int j = 0; j <= i; j++) {
            double next = p->q[i * N + j] - gain[i] * bxa[j];
            for (int k = 0; k < N; k++) {
                next += p->a[k * N + i] * xa[k * N + j];
            }
            change += fabs(next - x[i * N + j]);
            size += fabs(next);
            x[i * N + j] = x[j * N + i] = next;
        }
    }
    return change / size;
}

static bool has_the_right_steady_gain(const plant *p) {
    double x[N * N] = {0}, expected[N], gain[N];
    while (riccati_step(p, x, expected) > 1e-13) {
    }
    fglqr_problem *lqr = load(p, FGLQR_FLOAT32, 1);
    if (lqr == NULL || fglqr_solve_steady_state(lqr) || fglqr_get_f64(lqr, FGLQR_K, 0, gain, N)) {
        return false;
    }
    double error = 0, size = 0;
    for (int i = 0; i < N; i++) {
        error += fabs(gain[i] - expected[i]);
        size += fabs(expected[i]);
    }
    return error <= 1e-6 * size;
}

static bool slow_plants_have_the_right_steady_gains(void) {
    uint32_t seed = 1;
    for (int i = 0; i < SLOW_PLANTS; i++) {
        const plant p = slow_plant(&seed);
        if (!has_the_right_steady_gain(&p)) {
            return false;
        }
    }
    return true;
}

#define FAILS(check) ((check)() ? 0 : printf("wrong: %s\n", #check) > 0)

int main(void) {
    return FAILS(an_overflowing_exponential_is_refused) +
           FAILS(a_long_rotation_is_right_to_the_last_place) +
           FAILS(a_state_without_a_cost_is_no_overflow) + FAILS(nan_and_infinity_are_refused) +
           FAILS(an_overflowing_solve_is_refused) + FAILS(slow_plants_have_the_right_steady_gains);
}
