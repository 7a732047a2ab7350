/* The shared cases: benchmark problems, robot models, and inputs that broke other solvers. */
#include "subject.h"

#include <float.h>
#include <stdlib.h>

static shared_cases all;

/* A precision that cannot be asked for the answer must still not pass off a NaN as one. */
static void assert_known(fglqr_problem *lqr, fglqr_field field, int stage,
                         const known_answer *known, fglqr_precision precision) {
    if (known->values == NULL) {
        return;
    }
    double *values = allocate_zeros(known->count, sizeof *values);
    assert_ok(lqr, fglqr_get_f64(lqr, field, stage, values, known->count));
    const double error = largest_error(values, known->values, known->count);
    free(values);
    assert_at_most(error, known->tolerance[precision] >= 0 ? known->tolerance[precision] : DBL_MAX);
}

static void check_case(const shared_case *known, const solver_setup *setup) {
    fglqr_problem *lqr = NULL;
    const fglqr_status status = try_solve(&known->model, setup, &lqr);
    const bool out_of_reach =
        known->expected == FGLQR_OK && known->u.tolerance[setup->precision] < 0;
    const bool cancelled =
        setup->elimination == FGLQR_ELIMINATION_CHOLESKY && status == FGLQR_ERROR_CANCELLATION;
    const bool grew =
        setup->schedule == FGLQR_SCHEDULE_BIDIRECTIONAL &&
        (status == FGLQR_ERROR_GROWTH || status == FGLQR_ERROR_UNSUPPORTED); /* R is singular */
    if (!out_of_reach && !cancelled && !grew) {
        assert_status(lqr, status, known->expected);
    }

    const char *message = fglqr_error_message(lqr);
    if (status == FGLQR_OK) {
        assert_known(lqr, FGLQR_U, FGLQR_ALL_STAGES, &known->u, setup->precision);
        if (setup->gains) {
            assert_known(lqr, FGLQR_K, 0, &known->k0, setup->precision);
        }
    } else if (status == FGLQR_ERROR_INDEFINITE) {
        assert_mentions(message, "indefinite");
    } else if (status == FGLQR_ERROR_SINGULAR) {
        assert_mentions(message, "not unique");
        assert_mentions(message, "stage");
    } else if (cancelled) {
        assert_mentions(message, "QR");
    }
    if (status != FGLQR_OK) {
        assert_no_outputs(&known->model, lqr);
    }
    fglqr_destroy(lqr);
}

static void check_all(const solver_setup *setup) {
    if (all.count == 0) {
        skip();
    }
    for (size_t i = 0; i < all.count; i++) {
        const shared_case *known = &all.cases[i];
        /* An indefinite cost never reaches a backend, so what that declares has no bearing. */
        const bool indefinite = known->expected == FGLQR_ERROR_INDEFINITE;
        if (indefinite && (setup->gains || setup->schedule != FGLQR_SCHEDULE_AUTO)) {
            continue;
        }
        if (subject_takes(known->name, &known->model, setup)) {
            check_case(known, setup);
        }
    }
}

static void default_settings_give_the_inputs_or_the_refusal(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = subject_setup(precision);
        check_all(&setup);
    }
}

static void gains_are_the_known_ones(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        solver_setup setup = subject_setup(precision);
        setup.gains = true;
        check_all(&setup);
    }
}

static void the_two_ended_order_is_right_or_refused(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        solver_setup setup = subject_setup(precision);
        setup.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL;
        check_all(&setup);
    }
}

static void cholesky_in_float64_is_right_or_points_to_qr(void **state) {
    (void)state;
    if (!cholesky_is_built()) {
        skip();
    }
    solver_setup setup = subject_setup(FGLQR_FLOAT64);
    setup.elimination = FGLQR_ELIMINATION_CHOLESKY;
    check_all(&setup);
    setup.gains = true;
    check_all(&setup);
}

int run_known_answers(void) {
    const struct CMUnitTest known_answers[] = {
        cmocka_unit_test(default_settings_give_the_inputs_or_the_refusal),
        cmocka_unit_test(gains_are_the_known_ones),
        cmocka_unit_test(the_two_ended_order_is_right_or_refused),
        cmocka_unit_test(cholesky_in_float64_is_right_or_points_to_qr),
    };
    all = shared_cases_read();
    const int failures = cmocka_run_group_tests(known_answers, NULL, NULL);
    shared_cases_free(&all);
    return failures;
}
