/* The kinds of plant that have broken other Riccati solvers, each with a closed-form answer. */
#include "steady.h"

#include <math.h>

typedef struct plant {
    int n, m;
    double a[16], b[8], q[16], r[4], s[8];
} plant;

static lqr_model model_of(const plant *given) {
    const double *const blocks[] = {given->a, given->b, given->q, given->r, given->s};
    lqr_model model = model_create(given->n, given->m, 1, false);
    for (fglqr_field field = FGLQR_A; field <= FGLQR_S; field++) {
        model_set(&model, field, FGLQR_ALL_STAGES, blocks[field]);
    }
    return model;
}

static void assert_answer(const plant *given, fglqr_status status, const steady_state *expected) {
    lqr_model model = model_of(given);
    FOR_EACH_PRECISION(precision) {
        set_context("precision %d", precision);
        const steady_state actual = steady_state_of(&model, precision, status);
        assert_steady_state(&model, &actual, expected, 16 * precision_epsilon(precision));
    }
    model_free(&model);
}

static void assert_refused_in(fglqr_precision precision, const plant *given, fglqr_status status,
                              const char *words) {
    lqr_model model = model_of(given);
    set_context("precision %d", precision);
    fglqr_problem *lqr = create_with_gains(&model, precision);
    assert_status(lqr, fglqr_solve_steady_state(lqr), status);
    assert_mentions(fglqr_error_message(lqr), words);
    double gain[8];
    assert_status(lqr, fglqr_get_f64(lqr, FGLQR_K, 0, gain, model_block_size(&model, FGLQR_K)),
                  FGLQR_ERROR_NO_RESULT);
    fglqr_destroy(lqr);
    model_free(&model);
}

static void assert_refusal(const plant *given, fglqr_status status, const char *words) {
    FOR_EACH_PRECISION(precision) {
        assert_refused_in(precision, given, status, words);
    }
}

typedef struct scalar_answer {
    double k, x;
} scalar_answer;

/* For x+ = x + b u, with Q = 1: X is the positive root of b^2 X^2 - b^2 X - r = 0. */
static scalar_answer integrator(double b, double r) {
    const double x = 0.5 + sqrt(0.25 + r / (b * b));
    return (scalar_answer){b * x / (r + b * b * x), x};
}

/* The loop's time constant is 32768 steps, so a long horizon is no way to the answer. */
static void a_creeping_plant(void **state) {
    (void)state;
    const scalar_answer slow = integrator(0x1p-15, 1);
    assert_answer(&(plant){1, 1, .a = {1}, .b = {0x1p-15}, .q = {1}, .r = {1}}, FGLQR_OK,
                  &(steady_state){{slow.k}, {slow.x}});
}

static void a_nilpotent_a(void **state) {
    (void)state;
    assert_answer(&(plant){2, 1, .a = {0, 1, 0, 0}, .b = {0, 1}, .q = {1, 0, 0, 1}, .r = {1}},
                  FGLQR_OK, &(steady_state){{0, 0}, {1, 0, 0, 2}});
}

/* A free input empties the first state at once, and each state is then paid for one time. */
static void a_zero_r(void **state) {
    (void)state;
    assert_answer(&(plant){2, 1, .a = {2, -1, 1, 0}, .b = {1, 0}, .q = {0, 0, 0, 1}}, FGLQR_OK,
                  &(steady_state){{2, -1}, {1, 0, 0, 1}});
}

/* The free direction (1, -2) of the input cancels the second state's effect on the first. */
static void a_singular_r_that_leaves_a_pole_at_one(void **state) {
    (void)state;
    assert_answer(
        &(plant){2, 2, .a = {0, -1, 0, 2}, .b = {1, 0, 1, 1}, .q = {1, 0, 0, 0}, .r = {4, 2, 2, 1}},
        FGLQR_MARGINALLY_STABLE, &(steady_state){{0, -1, 0, 2}, {1, 0, 0, 0}});
}

static void cheap_and_dear_inputs_side_by_side(void **state) {
    (void)state;
    const scalar_answer cheap = integrator(1, 1e-8), dear = integrator(1, 1e6);
    assert_answer(&(plant){2, 2, .a = {1, 0, 0, 1}, .b = {1, 0, 0, 1}, .q = {1, 0, 0, 1},
                           .r = {1e-8, 0, 0, 1e6}},
                  FGLQR_OK, &(steady_state){{cheap.k, 0, 0, dear.k}, {cheap.x, 0, 0, dear.x}});
}

/* X = 0 solves both equations too, and leaves a pole at 2. The answer mirrors it to 1/2. */
static void of_two_solutions_the_stabilising_one(void **state) {
    (void)state;
    assert_answer(&(plant){1, 1, .a = {2}, .b = {1}, .r = {1}}, FGLQR_OK,
                  &(steady_state){{1.5}, {3}});
    assert_answer(&(plant){1, 1, .a = {0}, .b = {1}, .q = {4}, .r = {1}, .s = {-2}}, FGLQR_OK,
                  &(steady_state){{-0.5}, {3}});
}

static void a_stable_plant_with_no_input(void **state) {
    (void)state;
    assert_answer(&(plant){1, 1, .a = {0.5}, .q = {3}, .r = {1}}, FGLQR_OK,
                  &(steady_state){{0}, {4}});
}

static void a_cart_whose_position_costs_nothing(void **state) {
    (void)state;
    const scalar_answer speed = integrator(0.5, 1);
    assert_answer(
        &(plant){2, 1, .a = {1, 0.5, 0, 1}, .b = {0.125, 0.5}, .q = {0, 0, 0, 1}, .r = {1}},
        FGLQR_MARGINALLY_STABLE, &(steady_state){{0, speed.k}, {0, 0, 0, speed.x}});
}

static void three_integrators_in_a_row_that_cost_nothing(void **state) {
    (void)state;
    const double h = 0x1p-10;
    const scalar_answer last = integrator(h, 1);
    assert_answer(&(plant){4, 1, .a = {1, h, 0, 0, 0, 1, h, 0, 0, 0, 1, h, 0, 0, 0, 1},
                           .b = {[3] = h}, .q = {[15] = 1}, .r = {1}},
                  FGLQR_MARGINALLY_STABLE, &(steady_state){{[3] = last.k}, {[15] = last.x}});
}

/* Only the sum of the states costs. It is an integrator, driven by both inputs alike. Q is also
 * asymmetric by round-off. */
static void a_costless_mode_that_is_no_single_state(void **state) {
    (void)state;
    const scalar_answer sum = integrator(2, 2);
    assert_answer(&(plant){2, 2, .a = {1, 0, 0, 1}, .b = {1, 0, 0, 1}, .q = {1, 1 + 4e-16, 1, 1},
                           .r = {1, 0, 0, 1}},
                  FGLQR_MARGINALLY_STABLE,
                  &(steady_state){{sum.k, sum.k, sum.k, sum.k}, {sum.x, sum.x, sum.x, sum.x}});
}

static void costless_modes_on_and_outside_the_circle(void **state) {
    (void)state;
    assert_answer(&(plant){3, 1, .a = {0, 1, 0, -1, 0, 0, 0, 0, 2}, .b = {1, 0, 1}, .r = {1}},
                  FGLQR_MARGINALLY_STABLE, &(steady_state){{[2] = 1.5}, {[8] = 3}});
}

static void a_costless_constant_that_no_input_reaches(void **state) {
    (void)state;
    const scalar_answer other = integrator(1, 1);
    assert_answer(&(plant){2, 1, .a = {1, 0, 0, 1}, .b = {0, 1}, .q = {0, 0, 0, 1}, .r = {1}},
                  FGLQR_MARGINALLY_STABLE, &(steady_state){{0, other.k}, {0, 0, 0, other.x}});
    assert_refusal(&(plant){2, 1, .a = {1, 0, 0, 2}, .b = {0, 1}, .r = {1}},
                   FGLQR_ERROR_NO_STEADY_STATE, "not stabilisable");
}

static void plants_that_cannot_be_stabilised(void **state) {
    (void)state;
    const plant plants[] = {
        /* A double integrator whose A was passed transposed. */
        {2, 1, .a = {1, 0, 1, 1}, .b = {0, 1}, .q = {1, 0, 0, 1}, .r = {1}},
        /* Steering at rest. */
        {2, 2, .a = {1, 0, 0, 1}, .b = {0, 0, 0, 0.1}, .q = {1, 0, 0, 1}, .r = {1, 0, 0, 1}},
        /* An unstable state that costs nothing. */
        {2, 1, .a = {2, 0, 0, 0.5}, .b = {0, 1}, .q = {0, 0, 0, 1}, .r = {1}},
        /* Twins on one input. */
        {2, 1, .a = {1.1, 0, 0, 1.1}, .b = {0.3, 0.7}, .q = {1, 0, 0, 1}, .r = {1}},
        /* The sum of the states is conserved, or grows, but for the rounding of these numbers. */
        {2, 1, .a = {0.9, 0.3, 0.1, 0.7}, .b = {0.1, -0.1}, .q = {1, 0, 0, 1}, .r = {1}},
        {2, 1, .a = {0.9, 0.3, 0.3, 0.9}, .b = {0.1 + 0.2, -0.3}, .q = {1, 0, 0, 1}, .r = {1}}};
    for (size_t i = 0; i < COUNT_OF(plants); i++) {
        assert_refusal(&plants[i], FGLQR_ERROR_NO_STEADY_STATE, "not stabilisable");
    }
}

static void inputs_that_are_not_unique(void **state) {
    (void)state;
    assert_refusal(&(plant){1, 2, .a = {1}, .b = {1, 0}, .q = {1}, .r = {1, 0, 0, 0}},
                   FGLQR_ERROR_SINGULAR, "input 1");
    assert_refusal(&(plant){1, 2, .a = {1}, .b = {0.3, 0.7}, .q = {1}}, FGLQR_ERROR_SINGULAR,
                   "not unique");
}

static void a_cross_term_that_makes_the_cost_indefinite(void **state) {
    (void)state;
    assert_refusal(&(plant){1, 1, .a = {1}, .b = {1}, .q = {1}, .r = {1}, .s = {2}},
                   FGLQR_ERROR_INDEFINITE, "indefinite");
}

/* X is about R A^2, which is 1e40. */
static void a_cost_to_go_beyond_float32(void **state) {
    (void)state;
    assert_refused_in(FGLQR_FLOAT32, &(plant){1, 1, .a = {100}, .b = {1}, .q = {1}, .r = {1e36}},
                      FGLQR_ERROR_OVERFLOW, "overflows");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_creeping_plant),
        cmocka_unit_test(a_nilpotent_a),
        cmocka_unit_test(a_zero_r),
        cmocka_unit_test(a_singular_r_that_leaves_a_pole_at_one),
        cmocka_unit_test(cheap_and_dear_inputs_side_by_side),
        cmocka_unit_test(of_two_solutions_the_stabilising_one),
        cmocka_unit_test(a_stable_plant_with_no_input),
        cmocka_unit_test(a_cart_whose_position_costs_nothing),
        cmocka_unit_test(three_integrators_in_a_row_that_cost_nothing),
        cmocka_unit_test(a_costless_mode_that_is_no_single_state),
        cmocka_unit_test(costless_modes_on_and_outside_the_circle),
        cmocka_unit_test(a_costless_constant_that_no_input_reaches),
        cmocka_unit_test(plants_that_cannot_be_stabilised),
        cmocka_unit_test(inputs_that_are_not_unique),
        cmocka_unit_test(a_cross_term_that_makes_the_cost_indefinite),
        cmocka_unit_test(a_cost_to_go_beyond_float32),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
