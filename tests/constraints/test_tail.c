/* The factors of the stages after the last active limit are kept from solve to solve. Whatever
 * comes between two solves, the second must not use any that no longer hold. */
#include "checks.h"

#include <math.h>

enum { HORIZON = 14, TICKS = 40 };

typedef struct loop {
    lqr_model model;
    lqr_box box;
    fglqr_problem *lqr;
    random_state seed;
} loop;

static void scale_field(loop *l, fglqr_field field, double factor) {
    model_scale(&l->model, field, factor);
    model_round(&l->model, FGLQR_FLOAT32);
    assert_ok(l->lqr, model_load_field(&l->model, field, l->lqr));
}

/* Limits the inputs of the first `stages` to a share of what they would be, and frees the rest. */
static void limit_first_inputs(loop *l, int stages) {
    lqr_answer unlimited = expected_answer(&l->model, false);
    for (size_t i = 0; i < l->box.inputs; i++) {
        const bool limited = i < (size_t)stages * (size_t)l->model.m;
        l->box.u_max[i] = limited ? (float)(0.5 * fabs(unlimited.u[i]) + 1e-3) : INFINITY;
        l->box.u_min[i] = -l->box.u_max[i];
    }
    answer_free(&unlimited);
    assert_ok(l->lqr, box_load(&l->model, &l->box, l->lqr));
}

static void swap_backend(loop *l, const char *options) {
    fglqr_backend *backend = NULL;
    assert_ok(NULL, fglqr_backend_open("portable", options, &backend, NULL, 0));
    assert_ok(l->lqr, fglqr_set_backend(l->lqr, backend));
    fglqr_backend_close(backend);
}

/* One thing that may come between two solves, or nothing. */
static void interrupt(loop *l) {
    const double factor = random_uniform(&l->seed, 0.7, 1.3);
    double residual;
    switch (random_below(&l->seed, 16)) {
    case 0: scale_field(l, FGLQR_B, factor); break;
    case 1: scale_field(l, FGLQR_R, factor); break;
    case 2: scale_field(l, l->model.offset[0] != 0 ? FGLQR_OFFSET : FGLQR_X0, factor); break;
    case 3: scale_field(l, l->model.x_ref[0] != 0 ? FGLQR_X_REF : FGLQR_X0, factor); break;
    case 4: scale_field(l, l->model.u_linear[0] != 0 ? FGLQR_U_LINEAR : FGLQR_X0, factor); break;
    case 5:
        assert_ok(l->lqr, fglqr_get_f64(l->lqr, FGLQR_OPTIMALITY_RESIDUAL, 0, &residual, 1));
        break;
    case 6: assert_ok(l->lqr, fglqr_set_warm_start(l->lqr, factor > 0.8)); break;
    case 7: swap_backend(l, "kernel=plain"); break;
    case 8: assert_ok(l->lqr, fglqr_set_backend(l->lqr, NULL)); break;
    default: break;
    }
}

/* Returns how many ticks had an active limit. */
static int run_loop(int n, int m, unsigned features, const solver_setup *setup) {
    loop l = {.model = random_model(n, m, HORIZON, features, features + (unsigned)n),
              .seed = features};
    model_round(&l.model, FGLQR_FLOAT32);
    l.box = box_create(&l.model);
    l.lqr = create_bounded(&l.model, &l.box, setup);
    int limited_ticks = 0;
    for (int tick = 0; tick < TICKS; tick++) {
        set_context("%d x %d, features %#x, precision %d, elimination %d, tick %d", n, m, features,
                    setup->precision, setup->elimination, tick);
        random_fill(&l.seed, l.model.x0, (size_t)n);
        scale_field(&l, FGLQR_X0, 1);
        /* From no stage to all of them, which may take the interior-point method. */
        const int stages[] = {0, 0, 1, 2, 3, 5, 8, HORIZON};
        limit_first_inputs(&l, stages[random_below(&l.seed, COUNT_OF(stages))]);
        assert_ok(l.lqr, fglqr_solve(l.lqr));
        limited_ticks += assert_bounded_optimum(&l.model, &l.box, l.lqr, setup->precision) > 0;
        interrupt(&l);
    }
    fglqr_destroy(l.lqr);
    box_free(&l.box);
    model_free(&l.model);
    return limited_ticks;
}

static void every_tick_is_optimal(void **state) {
    (void)state;
    static const unsigned features[] = {
        0, WITH_OFFSET, WITH_LINEAR_TERMS, WITH_REFERENCES, WITH_EVERY_TERM, WITH_SINGULAR_R};
    static const int shapes[][2] = {
        {2, 1}, {5, 2}, {9, 2}}; /* room for each stage, and for fewer */
    for (size_t i = 0; i < COUNT_OF(features) * COUNT_OF(shapes); i++) {
        const int *shape = shapes[i % COUNT_OF(shapes)];
        FOR_EACH_PRECISION(precision) {
            for (int cholesky = 0; cholesky < 2; cholesky++) {
                const solver_setup setup = {.precision = precision,
                                            .elimination = cholesky ? FGLQR_ELIMINATION_CHOLESKY
                                                                    : FGLQR_ELIMINATION_QR};
                const int limited_ticks =
                    run_loop(shape[0], shape[1], features[i / COUNT_OF(shapes)], &setup);
                assert_true(limited_ticks >= TICKS / 2 && limited_ticks < TICKS);
            }
        }
    }
}

/* Once the limits are left behind, nothing shows that they were ever reached. */
static void the_unlimited_answer_returns_bit_for_bit(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision};
        loop l = {.model = random_model(5, 2, HORIZON, 0, 1)};
        l.box = box_create(&l.model);
        l.lqr = create_bounded(&l.model, &l.box, &setup);
        limit_first_inputs(&l, 5);
        assert_ok(l.lqr, fglqr_solve(l.lqr));
        limit_first_inputs(&l, 0);
        assert_ok(l.lqr, fglqr_solve(l.lqr));
        fglqr_problem *unlimited = create_solved(&l.model, &setup);
        assert_identical(&l.model, l.lqr, unlimited);
        fglqr_destroy(unlimited);
        fglqr_destroy(l.lqr);
        box_free(&l.box);
        model_free(&l.model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_tick_is_optimal),
        cmocka_unit_test(the_unlimited_answer_returns_bit_for_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
