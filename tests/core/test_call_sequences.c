/* Whatever calls came before, refused ones included, a problem answers as one built afresh. */
#include "solving.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MAX_SIDE = 5, MAX_HORIZON = 6, ROOM = (MAX_HORIZON + 1) * MAX_SIDE * MAX_SIDE };

/* `model` and `setup` mirror what the problem should hold. */
typedef struct history {
    random_state seed;
    lqr_model model;
    solver_setup setup;
    fglqr_problem *lqr;
    fglqr_backend *plain_kernel;
} history;

static int pick(history *past, int choices) {
    return random_below(&past->seed, choices);
}

/* Valid data for one field. Now and then it makes the whole indefinite or singular. */
static lqr_model draw_source(history *past, fglqr_field field) {
    const lqr_model *model = &past->model;
    const unsigned features = (WITH_EVERY_TERM & ~WITH_TIME_VARYING) | model->time_varying |
                              WITH_ROW_WEIGHTS | (pick(past, 2) ? WITH_SOME_EXACT_ROWS : 0) |
                              (field != FGLQR_S && pick(past, 3) == 0 ? WITH_DIAGONAL_COSTS : 0);
    lqr_model source = random_model(model->n, model->m, model->horizon, features, past->seed);
    if (field == FGLQR_S) {
        model_scale(&source, field, pick(past, 8) == 0 ? 1024 : 1.0 / 64);
    }
    if (pick(past, 8) == 0 && field != FGLQR_Q && field != FGLQR_X0 && field != FGLQR_B) {
        model_scale(&source, field, field == FGLQR_DYNAMICS_WEIGHT ? INFINITY : 0);
    }
    return source;
}

static void set_something(history *past) {
    lqr_model *model = &past->model;
    const fglqr_field field = pick(past, 4) == 0 ? FGLQR_X0 : pick(past, MODEL_FIELDS);
    lqr_model source = draw_source(past, field);
    const int stages = model_stages(model, field);
    const int form = pick(past, 3);
    if (form == 0) {
        assert_ok(past->lqr, model_load_field(&source, field, past->lqr));
        for (int k = 0; k < stages; k++) {
            model_set(model, field, k, model_block(&source, field, k));
        }
    } else {
        int stage = form == 1 && stages > 1 ? pick(past, stages) : FGLQR_ALL_STAGES;
        if (stage != FGLQR_ALL_STAGES && model_shares_block(model, field)) {
            stage = field == FGLQR_Q ? model->horizon : FGLQR_ALL_STAGES;
        }
        const double *block = model_block(&source, field, 0);
        assert_ok(past->lqr,
                  fglqr_set_f64(past->lqr, field, stage, block, model_block_size(model, field)));
        model_set(model, field, stage, block);
    }
    model_free(&source);
}

static void make_a_refused_call(history *past) {
    const fglqr_field field = pick(past, MODEL_FIELDS);
    lqr_model source = draw_source(past, field);
    const int stages = model_shares_block(&source, field) ? 1 : model_stages(&source, field);
    size_t count = model_block_size(&source, field) * (size_t)stages;
    double values[ROOM + 1] = {0};
    memcpy(values, model_block(&source, field, 0), count * sizeof *values);
    int stage = FGLQR_ALL_STAGES;
    switch (pick(past, field == FGLQR_Q || field == FGLQR_R ? 5 : 3)) {
    case 0: values[pick(past, (int)count)] = NAN; break;
    case 1: count = ROOM + 1; break;
    case 2: stage = source.horizon + 1; break;
    default: values[count - 1] = -1;
    }
    assert_true(fglqr_set_f64(past->lqr, field, stage, values, count) < 0);
    model_free(&source);
}

static void change_a_setting(history *past) {
    solver_setup *setup = &past->setup;
    const int choice = pick(past, 3);
    if (choice == 0) {
        const fglqr_schedule order = (fglqr_schedule)pick(past, 3);
        if (fglqr_set_schedule(past->lqr, order) == FGLQR_OK) {
            setup->schedule = order;
        }
    } else if (choice == 1) {
        const int stage = pick(past, past->model.horizon + 1);
        if (fglqr_set_meeting_stage(past->lqr, stage) == FGLQR_OK) {
            setup->meeting_stage = stage;
        }
    } else {
        setup->backend = pick(past, 2) ? past->plain_kernel : NULL;
        assert_ok(past->lqr, fglqr_set_backend(past->lqr, setup->backend));
    }
}

/* Returns whether there was an answer. */
static bool solve_and_compare(history *past, const char *label) {
    past->setup.gains = pick(past, 4) == 0;
    describe_case(label, &past->model, &past->setup);
    fglqr_problem *fresh = NULL;
    const fglqr_status expected = try_solve(&past->model, &past->setup, &fresh);
    double before[MAX_SIDE] = {0};
    double after[MAX_SIDE] = {0};
    const size_t inputs = (size_t)past->model.m;
    const fglqr_status readable = fglqr_get_f64(past->lqr, FGLQR_U, 0, before, inputs);
    assert_status(past->lqr, solve_as(past->lqr, &past->setup), expected);
    if (expected == FGLQR_OK) {
        assert_optimal(&past->model, &past->setup, fresh);
        assert_optimal(&past->model, &past->setup, past->lqr);
    } else if (past->setup.gains && past->setup.schedule == FGLQR_SCHEDULE_BIDIRECTIONAL) {
        /* Refused before it starts. */
        assert_status(past->lqr, fglqr_get_f64(past->lqr, FGLQR_U, 0, after, inputs), readable);
        assert_memory_equal(before, after, sizeof before);
    } else {
        assert_no_outputs(&past->model, past->lqr);
    }
    fglqr_destroy(fresh);
    return expected == FGLQR_OK;
}

static void random_calls_equal_a_fresh_problem(void **state) {
    (void)state;
    int solves = 0;
    int answers = 0;
    for (unsigned trial = 0; trial < 96; trial++) {
        history past = {.seed = trial,
                        .setup = {.precision = trial & 1U ? FGLQR_FLOAT32 : FGLQR_FLOAT64,
                                  .elimination = trial % 3 == 0 ? FGLQR_ELIMINATION_CHOLESKY
                                                                : FGLQR_ELIMINATION_QR,
                                  .gains = true}};
        const int n = 2 + pick(&past, MAX_SIDE - 1);
        const int m = 1 + pick(&past, n - 1);
        past.model = random_model(n, m, 1 + pick(&past, MAX_HORIZON),
                                  trial & 2U ? WITH_TIME_VARYING : 0, trial);
        fglqr_config config = setup_config(&past.model, &past.setup);
        config.fast_resolve = trial % 5 != 0;
        past.lqr = create_loaded(&past.model, &config);
        assert_ok(NULL,
                  fglqr_backend_open("portable", "kernel=plain", &past.plain_kernel, NULL, 0));
        for (int step = 0; step < 100; step++) {
            const int action = pick(&past, 10);
            char label[32];
            snprintf(label, sizeof label, "trial %u, step %d", trial, step);
            set_context("%s", label);
            if (action < 4) {
                set_something(&past);
            } else if (action < 6) {
                make_a_refused_call(&past);
            } else if (action < 7) {
                change_a_setting(&past);
            } else {
                solves++;
                answers += solve_and_compare(&past, label);
            }
        }
        fglqr_backend_close(past.plain_kernel);
        fglqr_destroy(past.lqr);
        model_free(&past.model);
    }
    assert_true(answers > solves / 2 && answers < solves);
}

/* The commonest use. */
static void a_receding_horizon_loop_equals_fresh_solves(void **state) {
    (void)state;
    FOR_EACH_PRECISION(precision) {
        lqr_model model = random_model(12, 4, 8, WITH_REFERENCES | WITH_OFFSET, 1);
        const solver_setup setup = {.precision = precision};
        fglqr_problem *lqr = create_solved(&model, &setup);
        random_state seed = 1;
        for (int tick = 0; tick < 20; tick++) {
            assert_ok(lqr, fglqr_get_f64(lqr, FGLQR_X, 1, model.x0, 12));
            assert_ok(lqr, model_load_field(&model, FGLQR_X0, lqr));
            if (tick % 3 == 2) {
                random_fill(&seed, model_block(&model, FGLQR_X_REF, tick % 9), 12);
                assert_ok(lqr, model_load_field(&model, FGLQR_X_REF, lqr));
            }
            assert_ok(lqr, fglqr_solve(lqr));
            assert_true(read_scalar(lqr, FGLQR_REUSED) == 1);
            assert_optimal(&model, &setup, lqr);
        }
        fglqr_destroy(lqr);
        model_free(&model);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_calls_equal_a_fresh_problem),
        cmocka_unit_test(a_receding_horizon_loop_equals_fresh_solves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
