/* Bring a cart to rest at the origin: position and speed are the states, acceleration the input. */
#include "fglqr/fglqr.h"
#include <stdio.h>

int main(void) {
    const double A[] = {1, 0.1, 0, 1}, B[] = {0.005, 0.1};
    const double Q[] = {1, 0, 0, 1}, R[] = {0.1}, x0[] = {1, 0};
    const fglqr_config config = fglqr_default_config(2, 1, 50); /* states, inputs, horizon */

    fglqr_problem *lqr;
    const fglqr_status created = fglqr_create(&config, &lqr);
    if (created < 0) {
        puts(fglqr_status_name(created));
        return 1;
    }
    double u = 0;
    /* A negative status is a failure. A positive one is an answer with a caveat. */
    const bool failed = fglqr_set_f64(lqr, FGLQR_A, FGLQR_ALL_STAGES, A, 4) < 0 ||
                        fglqr_set_f64(lqr, FGLQR_B, FGLQR_ALL_STAGES, B, 2) < 0 ||
                        fglqr_set_f64(lqr, FGLQR_Q, FGLQR_ALL_STAGES, Q, 4) < 0 ||
                        fglqr_set_f64(lqr, FGLQR_R, FGLQR_ALL_STAGES, R, 1) < 0 ||
                        fglqr_set_f64(lqr, FGLQR_X0, 0, x0, 2) < 0 || fglqr_solve(lqr) < 0 ||
                        fglqr_get_f64(lqr, FGLQR_U, 0, &u, 1) < 0;
    if (failed) {
        puts(fglqr_error_message(lqr));
    } else {
        printf("first input: %.4f\n", u);
    }
    fglqr_destroy(lqr);
    return failed;
}
