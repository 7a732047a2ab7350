#include "library_solver.h"
#include "measure.h"
#include "section.h"
#include "shared_case.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct tally {
    int within, beyond, refused; /* of the cases that have a tolerance */
    double worst_fraction;
} tally;

static fglqr_status solve_case(const lqr_model *model, library_setup setup, lqr_answer *answer) {
    fglqr_config config = model_config(model, setup.precision);
    config.elimination = setup.elimination;
    fglqr_problem *lqr = NULL;
    fglqr_status status = fglqr_create(&config, &lqr);
    if (status == FGLQR_OK) {
        status = model_load(model, lqr);
    }
    if (status == FGLQR_OK) {
        status = fglqr_solve(lqr);
    }
    if (status == FGLQR_OK) {
        status = answer_read(model, lqr, answer);
    }
    fglqr_destroy(lqr);
    return status;
}

/* QR must meet every tolerance. Cholesky may refuse for cancellation, and must meet only the
 * float64 ones. */
static bool print_cell(const shared_case *known, library_setup setup, tally *total) {
    const bool cholesky = setup.elimination == FGLQR_ELIMINATION_CHOLESKY;
    const double tolerance = known->u.tolerance[setup.precision];
    const bool has_tolerance = tolerance >= 0;
    lqr_answer answer = answer_create(&known->model, false);
    const fglqr_status status = solve_case(&known->model, setup, &answer);
    bool passed = !has_tolerance;
    if (status != FGLQR_OK) {
        const char *reason = strrchr(fglqr_status_name(status), '_');
        printf("%17s", reason != NULL ? reason + 1 : "refused");
        total->refused += has_tolerance;
        passed |= cholesky && status == FGLQR_ERROR_CANCELLATION;
    } else {
        const double error = largest_error(answer.u, known->u.values, known->u.count);
        const double fraction = !has_tolerance ? NAN : error > 0 ? error / tolerance : 0;
        print_number(9, 3, fraction);
        printf("%8.0e", relative_error(answer.u, known->u.values, known->u.count));
        total->within += fraction <= 1;
        total->beyond += fraction > 1;
        total->worst_fraction = fmax(total->worst_fraction, fraction);
        passed |= fraction <= 1 || (cholesky && setup.precision == FGLQR_FLOAT32);
    }
    putchar(passed ? ' ' : '!');
    answer_free(&answer);
    return passed;
}

static void print_heading(void) {
    printf("The largest error in U: as a fraction of the case's tolerance (a dash where it has\n"
           "none), and over the largest input. A word is a refusal. A ! fails the run.\n\n%-24s",
           "case");
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        printf("%9s %s ", elimination_name(library_setups[i].elimination),
               precision_name(library_setups[i].precision));
    }
    putchar('\n');
}

bool run_accuracy(const bench_options *options) {
    (void)options;
    shared_cases all = shared_cases_read();
    if (all.count == 0) {
        puts("Skipped: no cases were found. FGLQR_CASES names their folder.");
        return true;
    }
    print_heading();
    tally totals[LIBRARY_SETUPS] = {{0}};
    bool passed = true;
    for (size_t c = 0; c < all.count; c++) {
        const shared_case *known = &all.cases[c];
        if (known->u.values != NULL) {
            printf("%-24s", known->name);
            for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
                passed &= print_cell(known, library_setups[i], &totals[i]);
            }
            putchar('\n');
        }
    }
    putchar('\n');
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        printf("%-8s %s: %d within tolerance, %d beyond it, %d refused; worst fraction %.3g\n",
               elimination_name(library_setups[i].elimination),
               precision_name(library_setups[i].precision), totals[i].within, totals[i].beyond,
               totals[i].refused, totals[i].worst_fraction);
    }
    shared_cases_free(&all);
    return passed;
}
