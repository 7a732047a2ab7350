/* The kinds of input that have broken other LQR solvers, each with an answer worked by hand. */
#include "solving.h"

typedef struct small_problem {
    int n, m, horizon;
    double a[4], b[4], q[4], r[4], s[4], offset[2], x0[2];
} small_problem;

static lqr_model make_model(const small_problem *given) {
    const double *const blocks[] = {given->a, given->b,      given->q, given->r,
                                    given->s, given->offset, given->x0};
    lqr_model model = model_create(given->n, given->m, given->horizon, false);
    for (fglqr_field field = FGLQR_A; field <= FGLQR_X0; field++) {
        model_set(&model, field, FGLQR_ALL_STAGES, blocks[field]);
    }
    return model;
}

/* Every input must be right to 64 units in the last place of the largest. */
static void assert_inputs(const small_problem *given, const double *expected) {
    lqr_model model = make_model(given);
    const size_t count = (size_t)given->horizon * (size_t)given->m;
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision};
        describe_case("by hand", &model, &setup);
        fglqr_problem *lqr = create_solved(&model, &setup);
        double inputs[8];
        assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_U, FGLQR_ALL_STAGES, inputs, count));
        assert_at_most(relative_error(inputs, expected, count), 64 * precision_epsilon(precision));
        fglqr_destroy(lqr);
    }
    model_free(&model);
}

static void assert_refusal(const small_problem *given, fglqr_status status, const char *words) {
    lqr_model model = make_model(given);
    FOR_EACH_PRECISION(precision) {
        const solver_setup setup = {.precision = precision};
        describe_case(words, &model, &setup);
        assert_mentions(assert_refused(&model, &setup, status), words);
    }
    model_free(&model);
}

/* u reaches the first state two stages on: u0 minimises u^2 + (u + 3)^2 + (u + 3)^2, and so on. */
static void a_nilpotent_a(void **state) {
    (void)state;
    const small_problem given = {2,           1,
                                 3,           .a = {0, 1, 0, 0},
                                 .b = {0, 1}, .q = {1, 0, 0, 1},
                                 .r = {1},    .offset = {0, 3},
                                 .x0 = {1, 2}};
    assert_inputs(&given, (double[]){-2, -2, -1.5});
}

/* Only the sum of the states costs, and it is an integrator with the gains 3/5 and 1/2. */
static void a_q_of_low_rank(void **state) {
    (void)state;
    const small_problem given = {
        2, 1, 2, .a = {1, 0, 0, 1}, .b = {0.25, 0.75}, .q = {1, 1, 1, 1}, .r = {1}, .x0 = {2, 3}};
    assert_inputs(&given, (double[]){-3, -1});
}

/* u = -B'Q x0 / (R + B'QB). */
static void a_q_that_is_asymmetric_by_round_off(void **state) {
    (void)state;
    const small_problem given = {
        2, 1, 1, .a = {1, 0, 0, 1}, .b = {1, 0}, .q = {2, 1 + 4e-16, 1, 2}, .r = {1}, .x0 = {1, 4}};
    assert_inputs(&given, (double[]){-2});
}

/* Equal inputs cost nothing, and clear the state in one step. */
static void a_singular_r(void **state) {
    (void)state;
    const small_problem given = {
        1, 2, 2, .a = {2}, .b = {1, 3}, .q = {1}, .r = {1, -1, -1, 1}, .x0 = {6}};
    assert_inputs(&given, (double[]){-3, -3, 0, 0});
}

/* Two separate loops, each with u = -b (x0 + c) / (r + b^2). */
static void an_r_that_spans_six_decades_with_an_offset(void **state) {
    (void)state;
    const small_problem given = {2,
                                 2,
                                 1,
                                 .a = {1, 0, 0, 1},
                                 .b = {1, 0, 0, 1e-3},
                                 .q = {1, 0, 0, 1},
                                 .r = {1, 0, 0, 1e-6},
                                 .offset = {100, 0.5},
                                 .x0 = {300, 0.25}};
    assert_inputs(&given, (double[]){-200, -375});
}

/* The cost-to-go of an integrator is 1, then 1 + r / (1 + r). */
static void very_cheap_control(void **state) {
    (void)state;
    const double r = 1e-8;
    const double value = 1 + r / (1 + r);
    const double first = -value / (r + value);
    const small_problem given = {1, 1, 2, .a = {1}, .b = {1}, .q = {1}, .r = {r}, .x0 = {1}};
    assert_inputs(&given, (double[]){first, -(1 + first) / (1 + r)});
}

/* u = -b x0 / (1 + b^2) keeps its digits, tiny as it is. */
static void an_input_with_next_to_no_effect(void **state) {
    (void)state;
    const small_problem given = {1, 1, 1, .a = {1}, .b = {1e-10}, .q = {1}, .r = {1}, .x0 = {1}};
    assert_inputs(&given, (double[]){-1e-10});
}

/* A finite horizon has an optimum all the same; the second state is the integrator above. */
static void an_unstable_mode_that_no_input_reaches(void **state) {
    (void)state;
    const small_problem given = {
        2, 1, 2, .a = {2, 0, 0, 1}, .b = {0, 1}, .q = {1, 0, 0, 1}, .r = {1}, .x0 = {1, 5}};
    assert_inputs(&given, (double[]){-3, -1});
}

/* Steering at a standstill. */
static void an_input_with_a_cost_and_no_effect(void **state) {
    (void)state;
    const small_problem given = {1,        2, 2, .a = {1}, .b = {0, 1}, .q = {1}, .r = {1, 0, 0, 1},
                                 .x0 = {5}};
    assert_inputs(&given, (double[]){0, -3, 0, -1});
}

/* The stage cost is (x + u)^2, and the terminal one x^2: u = -x clears both. */
static void a_cross_term_that_makes_the_cost_singular(void **state) {
    (void)state;
    const small_problem given = {1,        1,        2,        .a = {1}, .b = {1},
                                 .q = {1}, .r = {1}, .s = {1}, .x0 = {5}};
    assert_inputs(&given, (double[]){-5, 0});
}

static void a_cross_term_that_makes_the_cost_indefinite(void **state) {
    (void)state;
    const small_problem given = {2,
                                 1,
                                 4,
                                 .a = {1, 0.1, 0, 1},
                                 .b = {0, 0.1},
                                 .q = {1, 0, 0, 1},
                                 .r = {1},
                                 .s = {0.8, 0.8},
                                 .x0 = {1, 1}};
    assert_refusal(&given, FGLQR_ERROR_INDEFINITE, "indefinite");
}

static void an_input_with_no_cost_and_no_effect(void **state) {
    (void)state;
    const small_problem given = {1,        2, 4, .a = {1}, .b = {1, 0}, .q = {1}, .r = {1, 0, 0, 0},
                                 .x0 = {1}};
    assert_refusal(&given, FGLQR_ERROR_SINGULAR, "not unique");
}

/* The last input moves only a state that costs nothing. */
static void a_free_input_whose_effect_comes_too_late(void **state) {
    (void)state;
    const small_problem given = {
        2, 1, 4, .a = {1, 1, 0, 1}, .b = {0, 1}, .q = {1, 0, 0, 0}, .x0 = {1, 1}};
    assert_refusal(&given, FGLQR_ERROR_SINGULAR, "stage 3");
}

/* The same in skewed coordinates: B lies in the null space of Q, so V B is all round-off. */
static void a_free_input_whose_effect_cancels(void **state) {
    (void)state;
    const small_problem given = {
        2, 1, 4, .a = {1, 0.5, 0.25, 1}, .b = {7, -3}, .q = {27, 63, 63, 147}, .x0 = {1, 1}};
    assert_refusal(&given, FGLQR_ERROR_SINGULAR, "stage 3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_nilpotent_a),
        cmocka_unit_test(a_q_of_low_rank),
        cmocka_unit_test(a_q_that_is_asymmetric_by_round_off),
        cmocka_unit_test(a_singular_r),
        cmocka_unit_test(an_r_that_spans_six_decades_with_an_offset),
        cmocka_unit_test(very_cheap_control),
        cmocka_unit_test(an_input_with_next_to_no_effect),
        cmocka_unit_test(an_unstable_mode_that_no_input_reaches),
        cmocka_unit_test(an_input_with_a_cost_and_no_effect),
        cmocka_unit_test(a_cross_term_that_makes_the_cost_singular),
        cmocka_unit_test(a_cross_term_that_makes_the_cost_indefinite),
        cmocka_unit_test(an_input_with_no_cost_and_no_effect),
        cmocka_unit_test(a_free_input_whose_effect_comes_too_late),
        cmocka_unit_test(a_free_input_whose_effect_cancels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
