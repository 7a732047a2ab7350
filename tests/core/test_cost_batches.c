/* Costs are checked and factored many stages at once. None may be affected by its neighbours. */
#include "solving.h"

#include <stdio.h>
#include <string.h>

enum { HORIZON = 37 }; /* more than one batch, and no multiple of a vector's length */

typedef void batch_check(lqr_model *model, const solver_setup *setup);

static void check_each_way(batch_check *check) {
    static const int shapes[][2] = {{2, 2}, {5, 2}, {7, 3}};
    FOR_EACH_PRECISION(precision) {
        for (size_t i = 0; i < 3 * COUNT_OF(shapes); i++) {
            const solver_setup setup = {
                .precision = precision,
                .elimination = i % 3 == 1 ? FGLQR_ELIMINATION_CHOLESKY : FGLQR_ELIMINATION_QR,
                .schedule = i % 3 == 2 ? FGLQR_SCHEDULE_BIDIRECTIONAL : FGLQR_SCHEDULE_BACKWARD};
            lqr_model model =
                random_model(shapes[i / 3][0], shapes[i / 3][1], HORIZON, WITH_EVERY_TERM, i);
            describe_case("batches", &model, &setup);
            check(&model, &setup);
            model_free(&model);
        }
    }
}

static void assert_names_stage(fglqr_problem *lqr, const char *field, int stage) {
    char words[32];
    snprintf(words, sizeof words, "%s at stage %d", field, stage);
    assert_mentions(fglqr_error_message(lqr), words);
}

static void check_one_fault(lqr_model *model, const solver_setup *setup) {
    fglqr_problem *lqr = create_solved(model, setup);
    fglqr_problem *untouched = create_solved(model, setup);
    assert_ok(untouched, fglqr_solve(untouched));
    for (int k = 0; k < HORIZON; k++) {
        for (fglqr_field field = FGLQR_Q; field <= FGLQR_R; field++) {
            double *block = model_block(model, field, k);
            for (int place = 0; place < 2; place++) { /* on the diagonal, and beside it */
                const double good = block[place];
                block[place] = -3;
                assert_status(lqr, model_load_field(model, field, lqr),
                              place ? FGLQR_ERROR_VALUE : FGLQR_ERROR_INDEFINITE);
                assert_names_stage(lqr, field == FGLQR_Q ? "Q" : "R", k);
                block[place] = good;
            }
        }
        /* A refused check has used the backend's room, but left its factorisation. */
        assert_ok(lqr, fglqr_solve(lqr));
        assert_true(read_scalar(lqr, FGLQR_REUSED) == 1);
        assert_identical(model, lqr, untouched);
        double *cross = model_block(model, FGLQR_S, k);
        const double good = *cross;
        *cross = 1000;
        assert_ok(lqr, model_load_field(model, FGLQR_S, lqr));
        assert_status(lqr, fglqr_solve(lqr), FGLQR_ERROR_INDEFINITE);
        assert_names_stage(lqr, "S", k);
        *cross = good;
        assert_ok(lqr, model_load_field(model, FGLQR_S, lqr));
        assert_ok(lqr, fglqr_solve(lqr));
    }
    fglqr_destroy(lqr);
    fglqr_destroy(untouched);
}

static void a_fault_is_found_at_any_stage(void **state) {
    (void)state;
    check_each_way(check_one_fault);
}

/* Some Q are of rank one, some nearly so, and some zero. In the second round, one R is zero too. */
static void check_mixed_ranks(lqr_model *model, const solver_setup *setup) {
    const int n = model->n;
    for (int k = 0; k < HORIZON; k += 2) {
        double *q = model_block(model, FGLQR_Q, k);
        for (int i = 0; i < n * n; i++) {
            const int product = (1 + i / n % 3) * (1 + i % n % 3);
            q[i] = k % 3 == 0 ? 0 : product + (k % 3 == 1 && i % (n + 1) == 0 ? 0x1p-14 : 0);
        }
        memset(model_block(model, FGLQR_S, k), 0, (size_t)(n * model->m) * sizeof(double));
    }
    assert_solves(model, setup);
    memset(model_block(model, FGLQR_R, 10), 0, (size_t)(model->m * model->m) * sizeof(double));
    if (setup->schedule == FGLQR_SCHEDULE_BACKWARD) {
        assert_solves(model, setup);
    }
}

static void costs_that_need_pivoting_may_stand_among_others(void **state) {
    (void)state;
    check_each_way(check_mixed_ranks);
}

/* R is definite by the pivoted routine, though its last pivot is round-off of the whole cost. */
static void a_barely_definite_r_keeps_its_last_pivot(void **state) {
    (void)state;
    const solver_setup setup = {.precision = FGLQR_FLOAT32};
    for (int ulps = 8; ulps <= 32; ulps *= 2) {
        lqr_model model = random_model(20, 2, 3, WITH_TIME_VARYING, 1);
        model_set(&model, FGLQR_R, FGLQR_ALL_STAGES, (double[]){1, 1, 1, 1 + ulps * 0x1p-23});
        model_set(&model, FGLQR_Q, model.horizon, (double[20 * 20]){0});
        assert_solves(&model, &setup);
        model_free(&model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fault_is_found_at_any_stage),
        cmocka_unit_test(costs_that_need_pivoting_may_stand_among_others),
        cmocka_unit_test(a_barely_definite_r_keeps_its_last_pivot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
