/* Seeded random problems against a dense solve of the whole system. */
#include "subject.h"

#include <stdio.h>

/* A problem as one precision stores it, and its answer. */
typedef struct trial {
    char label[64];
    unsigned features;
    lqr_model model;
    lqr_answer expected;
    solver_setup setup;
} trial;

static int two_ended_answers;
static int two_ended_refusals;

static trial trial_create(int n, int m, int horizon, unsigned features, fglqr_precision precision) {
    const unsigned seed = features * 1000003U + (unsigned)((horizon * 100 + m) * 100 + n);
    trial made = {.features = features,
                  .model = random_model(n, m, horizon, features, seed),
                  .setup = subject_setup(precision)};
    snprintf(made.label, sizeof made.label, "features %#x, seed %u", features, seed);
    describe_case(made.label, &made.model, &made.setup);
    model_round(&made.model, precision);
    made.expected = expected_answer(&made.model, true);
    return made;
}

static void trial_free(trial *done) {
    answer_free(&done->expected);
    model_free(&done->model);
}

static void check_one_way(const trial *given, const solver_setup *setup) {
    if (!subject_takes(given->label, &given->model, setup)) {
        return;
    }
    fglqr_problem *lqr = create_solved(&given->model, setup);
    assert_answer(&given->model, setup, lqr, &given->expected);
    assert_at_most(read_scalar(lqr, FGLQR_MEETING_STAGE), 0);
    fglqr_destroy(lqr);
}

static void check_automatic(const trial *given) {
    if (!subject_takes(given->label, &given->model, &given->setup)) {
        return;
    }
    fglqr_problem *lqr = create_solved(&given->model, &given->setup);
    assert_at_most(solution_error(&given->model, lqr, &given->expected),
                   guarded_error_limit(given->setup.precision, &given->expected));
    fglqr_destroy(lqr);
}

/* A backend may always refuse for fear of growth. It may never be wrong. */
static void check_two_ended(const trial *given, int meeting_stage) {
    solver_setup setup = given->setup;
    setup.schedule = FGLQR_SCHEDULE_BIDIRECTIONAL;
    setup.meeting_stage = meeting_stage;
    if (!subject_takes(given->label, &given->model, &setup)) {
        return;
    }
    fglqr_problem *lqr = NULL;
    const fglqr_status status = try_solve(&given->model, &setup, &lqr);
    if (status == FGLQR_ERROR_GROWTH) {
        two_ended_refusals++;
        assert_no_outputs(&given->model, lqr);
    } else {
        two_ended_answers++;
        assert_ok(lqr, status);
        assert_at_most(solution_error(&given->model, lqr, &given->expected),
                       guarded_error_limit(setup.precision, &given->expected));
        const int met = (int)read_scalar(lqr, FGLQR_MEETING_STAGE);
        assert_true(met > 0 && met < given->model.horizon);
        assert_true(meeting_stage == 0 || met == meeting_stage);
    }
    fglqr_destroy(lqr);
}

static void check_every_way(const trial *given, int meeting_step) {
    check_automatic(given);
    solver_setup setup = given->setup;
    setup.schedule = FGLQR_SCHEDULE_BACKWARD;
    check_one_way(given, &setup);
    setup = given->setup;
    setup.gains = true;
    check_one_way(given, &setup);
    if (given->model.horizon >= 2 && !(given->features & WITH_SINGULAR_R)) {
        for (int stage = 0; stage < given->model.horizon; stage += meeting_step) {
            check_two_ended(given, stage);
        }
    }
}

static void check_shape(int n, int m, int horizon, unsigned features, int meeting_step) {
    FOR_EACH_PRECISION(precision) {
        trial given = trial_create(n, m, horizon, features, precision);
        check_every_way(&given, meeting_step);
        trial_free(&given);
    }
}

/* Alone, and together with every term of the cost. */
static void check_features(unsigned features) {
    static const int shapes[][3] = {{1, 1, 3}, {2, 1, 6}, {2, 3, 4},
                                    {4, 2, 1}, {5, 2, 7}, {9, 4, 4}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        check_shape(shapes[i][0], shapes[i][1], shapes[i][2], features, 1);
        check_shape(shapes[i][0], shapes[i][1], shapes[i][2], features | WITH_EVERY_TERM, 1);
    }
}

static void every_small_shape(void **state) {
    (void)state;
    for (int n = 1; n <= 6; n++) {
        for (int m = 1; m <= 4; m++) {
            check_shape(n, m, 1, WITH_EVERY_TERM, 1);
            check_shape(n, m, 2, WITH_EVERY_TERM, 1);
            check_shape(n, m, 5, n % 2 == m % 2 ? WITH_EVERY_TERM : 0, 1);
        }
    }
}

static void every_meeting_stage(void **state) {
    (void)state;
    check_shape(5, 2, 50, WITH_EVERY_TERM, 1);
    check_shape(12, 4, 10, WITH_EVERY_TERM, 1);
}

static void each_term_alone(void **state) {
    (void)state;
    for (unsigned term = 1; term < WITH_EVERY_TERM; term *= 2) {
        check_shape(3, 2, 5, term, 1);
        check_shape(3, 2, 5, term | WITH_DIAGONAL_COSTS, 1);
    }
}

static void semidefinite_q(void **state) {
    (void)state;
    check_features(WITH_SEMIDEFINITE_Q | WITH_LINEAR_TERMS);
    check_features(WITH_SEMIDEFINITE_Q | WITH_DIAGONAL_COSTS | WITH_REFERENCES);
}

static void singular_r(void **state) {
    (void)state;
    check_features(WITH_SINGULAR_R | WITH_OFFSET);
    check_features(WITH_SINGULAR_R | WITH_DIAGONAL_COSTS | WITH_ROW_WEIGHTS | WITH_LINEAR_TERMS);
}

static void singular_a(void **state) {
    (void)state;
    check_features(WITH_SINGULAR_A | WITH_OFFSET);
    check_features(WITH_SINGULAR_A | WITH_OFFSET | WITH_UNIFORM_WEIGHT);
}

static void uniform_weights(void **state) {
    (void)state;
    check_features(WITH_UNIFORM_WEIGHT);
}

static void weights_by_row(void **state) {
    (void)state;
    check_features(WITH_ROW_WEIGHTS);
    check_features(WITH_ROW_WEIGHTS | WITH_SEMIDEFINITE_Q | WITH_LINEAR_TERMS);
}

static void weighted_and_exact_rows_mixed(void **state) {
    (void)state;
    check_features(WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS);
}

static void unstable_plants_with_a_terminal_cost_only(void **state) {
    (void)state;
    const unsigned features = WITH_UNSTABLE_A | WITH_TERMINAL_COST_ONLY;
    for (int horizon = 8; horizon <= 64; horizon *= 2) {
        check_shape(1, 1, horizon, features, horizon / 8);
        check_shape(2, 2, horizon, features | WITH_EVERY_TERM, horizon / 8);
        check_shape(4, 2, horizon, features | WITH_OFFSET, horizon / 8);
        check_shape(3, 1, horizon, features | WITH_UNIFORM_WEIGHT, horizon / 8);
    }
}

/* A backend that does not declare Cholesky serves that config from square roots. */
static void the_cholesky_config(void **state) {
    (void)state;
    if (!cholesky_is_built()) {
        skip();
    }
    static const unsigned kinds[] = {0, WITH_EVERY_TERM, WITH_EVERY_TERM | WITH_SEMIDEFINITE_Q,
                                     WITH_EVERY_TERM | WITH_SINGULAR_R,
                                     WITH_EVERY_TERM | WITH_ROW_WEIGHTS | WITH_SOME_EXACT_ROWS};
    FOR_EACH_PRECISION(precision) {
        for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
            for (int n = 1; n <= 6; n++) {
                trial given = trial_create(n, 1 + n / 2, n, kinds[kind], precision);
                given.setup.elimination = FGLQR_ELIMINATION_CHOLESKY;
                check_one_way(&given, &given.setup);
                given.setup.gains = true;
                check_one_way(&given, &given.setup);
                trial_free(&given);
            }
        }
    }
}

static void a_declared_two_ended_order_is_not_always_refused(void **state) {
    (void)state;
    if (!subject_can(FGLQR_CAN_BIDIRECTIONAL)) {
        skip();
    }
    print_message("two-ended solves: %d answered, %d refused for growth\n", two_ended_answers,
                  two_ended_refusals);
    assert_true(two_ended_answers > 0);
}

int run_random_problems(void) {
    const struct CMUnitTest random_problems[] = {
        cmocka_unit_test(every_small_shape),
        cmocka_unit_test(every_meeting_stage),
        cmocka_unit_test(each_term_alone),
        cmocka_unit_test(semidefinite_q),
        cmocka_unit_test(singular_r),
        cmocka_unit_test(singular_a),
        cmocka_unit_test(uniform_weights),
        cmocka_unit_test(weights_by_row),
        cmocka_unit_test(weighted_and_exact_rows_mixed),
        cmocka_unit_test(unstable_plants_with_a_terminal_cost_only),
        cmocka_unit_test(the_cholesky_config),
        cmocka_unit_test(a_declared_two_ended_order_is_not_always_refused),
    };
    return cmocka_run_group_tests(random_problems, NULL, NULL);
}
