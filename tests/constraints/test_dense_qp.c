/* The dense solve against proved answers, since other tests take its word on rows, rates and soft
 * limits. */
#include "checks.h"
#include "known_case.h"

#include <math.h>

static void check_dense_solve(known_case *known, void *context) {
    (void)context;
    for (int warm = 0; warm < 2 && known->ticks[warm].x0 != NULL; warm++) {
        const known_tick *tick = &known->ticks[warm];
        set_context("%s, tick %d", known->name, warm);
        known_tick_start(known, tick);
        lqr_answer answer;
        assert_status(NULL, dense_bounded_solve(&known->model, &known->box, &answer),
                      tick->u != NULL ? FGLQR_OK : FGLQR_ERROR_INFEASIBLE);
        if (tick->u != NULL) {
            assert_at_most(known_tick_error(known, tick, answer.u, FGLQR_FLOAT64), 0.1);
        }
        if (tick->cost != NULL) {
            assert_at_most(fabs(box_cost(&known->model, &known->box, &answer) - *tick->cost),
                           1e-9 * fabs(*tick->cost));
        }
        answer_free(&answer);
    }
}

static void the_dense_solve_gives_every_general_answer(void **state) {
    (void)state;
    if (for_each_known_case("general", check_dense_solve, NULL) == 0) {
        skip();
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_dense_solve_gives_every_general_answer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
