/* Zero-order hold, against closed forms and against a fine integration. */
#include "testing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 6, ENTRIES = SIDE * SIDE, GUARD = 32, DIRT = 0xFF };

typedef struct plant {
    int n, m;
    double a[ENTRIES], b[ENTRIES], c[ENTRIES];
} plant;

static char why[FGLQR_MESSAGE_SIZE];

static fglqr_status hold_in_float32(plant *p, double dt, void *scratch, size_t bytes) {
    double *const arrays[] = {p->a, p->b, p->c};
    float narrow[3][ENTRIES];
    for (int i = 0; i < 3 * ENTRIES; i++) {
        narrow[i / ENTRIES][i % ENTRIES] = (float)arrays[i / ENTRIES][i % ENTRIES];
    }
    const fglqr_status status = fglqr_discretise_f32(p->n, p->m, (float)dt, narrow[0], narrow[1],
                                                     narrow[2], scratch, bytes, why, sizeof why);
    for (int i = 0; i < 3 * ENTRIES; i++) {
        arrays[i / ENTRIES][i % ENTRIES] = narrow[i / ENTRIES][i % ENTRIES];
    }
    return status;
}

/* The scratch is dirty, misaligned, of the exact size, and followed by a guard. */
static fglqr_status hold(plant *p, double dt, fglqr_precision precision) {
    size_t bytes = 0;
    assert_ok(NULL, fglqr_discretise_memory_size(p->n, p->m, precision, &bytes));
    unsigned char *memory = allocate_zeros(1 + bytes + GUARD, 1);
    memset(memory, DIRT, 1 + bytes + GUARD);
    const fglqr_status status = precision == FGLQR_FLOAT32
                                    ? hold_in_float32(p, dt, memory + 1, bytes)
                                    : fglqr_discretise_f64(p->n, p->m, dt, p->a, p->b, p->c,
                                                           memory + 1, bytes, why, sizeof why);
    for (size_t i = 0; i < GUARD; i++) {
        assert_int_equal(memory[1 + bytes + i], DIRT);
    }
    free(memory);
    return status;
}

/* Each entry, however small beside the others, is right to a few units in its own last place. */
static void assert_hold(const plant *continuous, double dt, const plant *expected) {
    FOR_EACH_PRECISION(precision) {
        const double epsilon = precision_epsilon(precision);
        plant p = *continuous;
        assert_ok(NULL, hold(&p, dt, precision));
        const double *const found[] = {p.a, p.b, p.c};
        const double *const wanted[] = {expected->a, expected->b, expected->c};
        for (int i = 0; i < 3 * ENTRIES; i++) {
            set_context("precision %d, array %d, entry %d", precision, i / ENTRIES, i % ENTRIES);
            const double want = wanted[i / ENTRIES][i % ENTRIES];
            assert_at_most(fabs(found[i / ENTRIES][i % ENTRIES] - want),
                           4 * epsilon * (want == 0 ? 4 * epsilon : fabs(want)));
        }
    }
}

static void a_zero_a(void **state) {
    (void)state;
    assert_hold(&(plant){1, 2, {0}, {2, 3}, {-4}}, 0.25, &(plant){1, 2, {1}, {0.5, 0.75}, {-1}});
}

static void a_chain_of_integrators_under_gravity(void **state) {
    (void)state;
    const double t = 0x1p-10;
    assert_hold(&(plant){3, 1, {0, 1, 0, 0, 0, 1}, {0, 0, 1}, {0, -10}}, t,
                &(plant){3,
                         1,
                         {1, t, t * t / 2, 0, 1, t, 0, 0, 1},
                         {t * t * t / 6, t * t / 2, t},
                         {-5 * t * t, -10 * t}});
}

static void an_oscillator_over_many_turns(void **state) {
    (void)state;
    const double c = cos(1000), s = sin(1000);
    assert_hold(&(plant){2, 1, {0, 500, -500, 0}, {0, 500}, {0}}, 2,
                &(plant){2, 1, {c, s, -s, c}, {1 - c, s}, {0}});
}

/* A slow lag, driven through one that is 2^30 times faster. */
static void a_stiff_a(void **state) {
    (void)state;
    const double fast = 0x1p30, slow = exp(-1), passed = slow / (fast - 1);
    assert_hold(&(plant){2, 1, {-1, 1, 0, -fast}, {0, fast}, {1}}, 1,
                &(plant){2, 1, {slow, passed, 0, 0}, {1 - fast * passed, 1}, {1 - slow}});
}

/* The eigenvalues are -1 and -17, but the Taylor series has terms in the millions. */
static void a_series_that_cancels(void **state) {
    (void)state;
    const double p = exp(-1), q = exp(-17);
    assert_hold(&(plant){2, 1, {-49, 24, -64, 31}, {1, 2}, {0}}, 1,
                &(plant){2,
                         1,
                         {3 * q - 2 * p, 1.5 * (p - q), 4 * (q - p), 3 * p - 2 * q},
                         {1 - p, 2 - 2 * p},
                         {0}});
}

static void states_in_wildly_different_units(void **state) {
    (void)state;
    const double unit = 0x1p40, c = cosh(2), s = sinh(2);
    assert_hold(&(plant){2, 1, {0, unit, 1 / unit, 0}, {0, 1}, {0}}, 2,
                &(plant){2, 1, {c, s * unit, s / unit, c}, {(c - 1) * unit, s}, {0}});
}

/* to = x + factor (A at + B u + c) */
static void add_slope(const plant *p, const double *x, double factor, const double *at,
                      const double *u, double *to) {
    for (int i = 0; i < p->n; i++) {
        double slope = p->c[i];
        for (int j = 0; j < p->n; j++) {
            slope += p->a[i * p->n + j] * at[j];
        }
        for (int j = 0; j < p->m; j++) {
            slope += p->b[i * p->m + j] * u[j];
        }
        to[i] = (x != NULL ? x[i] : 0) + factor * slope;
    }
}

/* Runge-Kutta, which for a linear plant is a nest of Euler steps. */
static void integrate(const plant *p, double dt, const double *u, double *x) {
    enum { STEPS = 1024 };
    for (int step = 0; step < STEPS; step++) {
        double guess[SIDE], next[SIDE] = {0};
        memcpy(guess, x, sizeof guess);
        for (int order = 6; order >= 1; order--) {
            add_slope(p, x, dt / STEPS / order, guess, u, next);
            memcpy(guess, next, sizeof guess);
        }
        memcpy(x, guess, sizeof guess);
    }
}

static void one_step_equals_a_fine_integration(void **state) {
    (void)state;
    for (random_state seed = 0; seed < 48; seed++) {
        const fglqr_precision precision = seed < 24 ? FGLQR_FLOAT64 : FGLQR_FLOAT32;
        random_state random = seed;
        plant p = {.n = 1 + (int)(seed % SIDE), .m = 1 + (int)(seed % 5)};
        double x[SIDE], u[SIDE], stepped[SIDE];
        random_fill(&random, p.a, ENTRIES);
        random_fill(&random, p.b, ENTRIES);
        random_fill(&random, p.c, SIDE);
        random_fill(&random, x, SIDE);
        random_fill(&random, u, SIDE);
        const double dt = random_uniform(&random, 0.01, 3);

        plant held = p;
        set_context("seed %d", (int)seed);
        assert_ok(NULL, hold(&held, dt, precision));
        add_slope(&held, NULL, 1, x, u, stepped);
        integrate(&p, dt, u, x);
        assert_at_most(relative_error(stepped, x, (size_t)p.n),
                       1e-13 + 32 * precision_epsilon(precision));
    }
}

static void assert_refusal(const plant *given, double dt, fglqr_status status, const char *words) {
    FOR_EACH_PRECISION(precision) {
        plant p = *given;
        assert_status(NULL, hold(&p, dt, precision), status);
        assert_mentions(why, words);
        assert_memory_equal(p.a, given->a, sizeof p.a);
        assert_memory_equal(p.b, given->b, sizeof p.b);
        assert_memory_equal(p.c, given->c, sizeof p.c);
    }
}

static void bad_numbers_are_refused_and_change_nothing(void **state) {
    (void)state;
    const plant good = {1, 1, {1}, {2}, {3}};
    const double bad_steps[] = {0, -1, NAN, INFINITY};
    for (size_t i = 0; i < COUNT_OF(bad_steps); i++) {
        assert_refusal(&good, bad_steps[i], FGLQR_ERROR_VALUE, "dt");
    }
    assert_refusal(&good, 1000, FGLQR_ERROR_OVERFLOW, "overflows");
    assert_refusal(&(plant){2, 1, {0, 0, NAN}, {1}, {0}}, 1, FGLQR_ERROR_VALUE, "A: entry (1, 0)");
    assert_refusal(&(plant){1, 1, {0}, {INFINITY}, {0}}, 1, FGLQR_ERROR_VALUE, "B");
    assert_refusal(&(plant){1, 1, {0}, {1}, {NAN}}, 1, FGLQR_ERROR_VALUE, "offset");
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    size_t bytes = 0;
    const fglqr_status misuse = FGLQR_ERROR_ARGUMENT;
    assert_status(NULL, fglqr_discretise_memory_size(0, 1, FGLQR_FLOAT32, &bytes), misuse);
    assert_status(NULL, fglqr_discretise_memory_size(1, 4097, FGLQR_FLOAT32, &bytes), misuse);
    assert_status(NULL, fglqr_discretise_memory_size(1, 1, (fglqr_precision)2, &bytes), misuse);
    assert_status(NULL, fglqr_discretise_memory_size(1, 1, FGLQR_FLOAT32, NULL), misuse);
    assert_ok(NULL, fglqr_discretise_memory_size(1, 1, FGLQR_FLOAT32, &bytes));

    float a = 0, b = 1;
    char room[256];
    assert_true(bytes <= sizeof room);
    assert_status(NULL, fglqr_discretise_f32(-1, 1, 1, &a, &b, NULL, room, bytes, NULL, 0), misuse);
    assert_status(NULL, fglqr_discretise_f32(1, 1, 1, NULL, &b, NULL, room, bytes, NULL, 0),
                  misuse);
    assert_status(NULL, fglqr_discretise_f32(1, 1, 1, &a, NULL, NULL, room, bytes, NULL, 0),
                  misuse);
    assert_status(NULL, fglqr_discretise_f32(1, 1, 1, &a, &b, NULL, NULL, bytes, NULL, 0), misuse);
    assert_status(NULL, fglqr_discretise_f32(1, 1, 1, &a, &b, NULL, room, bytes - 1, NULL, 0),
                  FGLQR_ERROR_MEMORY);
    assert_ok(NULL, fglqr_discretise_f32(1, 1, 2, &a, &b, NULL, room, bytes, why, sizeof why));
    assert_true(a == 1 && b == 2);
    assert_string_equal(why, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_zero_a),
        cmocka_unit_test(a_chain_of_integrators_under_gravity),
        cmocka_unit_test(an_oscillator_over_many_turns),
        cmocka_unit_test(a_stiff_a),
        cmocka_unit_test(a_series_that_cancels),
        cmocka_unit_test(states_in_wildly_different_units),
        cmocka_unit_test(one_step_equals_a_fine_integration),
        cmocka_unit_test(bad_numbers_are_refused_and_change_nothing),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
