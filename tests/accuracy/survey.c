/* usage: fglqr-survey [COUNT [FIRST]]
 * Solves badly scaled problems in float32, with and without refinement, and compares X and U with
 * the optimum of the stored data, from the Riccati recursion in quadruple precision. Prints the
 * table of docs/accuracy.md. Fails if a refined answer is wrong and FGLQR_OK, or if too few are
 * FGLQR_OK. */
#include "badly_scaled.h"
#include "measure.h"
#include "oracle.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { REFINEMENT_STEPS = 10 };
static const double wrong_above = 1e-3;
static const double least_share_kept = 0.95;

typedef struct method {
    const char *name;
    fglqr_elimination elimination;
    fglqr_schedule order;
} method;

static const method methods[] = {{"QR", FGLQR_ELIMINATION_QR, FGLQR_SCHEDULE_BACKWARD},
                                 {"two-ended", FGLQR_ELIMINATION_QR, FGLQR_SCHEDULE_BIDIRECTIONAL},
                                 {"Cholesky", FGLQR_ELIMINATION_CHOLESKY, FGLQR_SCHEDULE_BACKWARD}};
enum { METHODS = sizeof methods / sizeof *methods };

/* Of the answers that were FGLQR_OK. */
typedef struct tally {
    long answers, wrong;
    double worst;
} tally;

/* By method, by hazard or (last) in all, and without or with refinement. */
static tally tallies[METHODS][HAZARDS + 1][2];

/* The error of an answer that is FGLQR_OK, and otherwise -1. */
static double error_of(const lqr_model *model, const method *way, int steps,
                       const lqr_answer *optimum) {
    fglqr_config config = model_config(model, FGLQR_FLOAT32);
    config.elimination = way->elimination;
    fglqr_problem *lqr = NULL;
    if (fglqr_create(&config, &lqr) || fglqr_set_schedule(lqr, way->order) ||
        fglqr_set_refinement(lqr, steps)) {
        exit(EXIT_FAILURE);
    }
    lqr_answer answer = answer_create(model, false);
    const bool ok = model_load(model, lqr) == FGLQR_OK && fglqr_solve(lqr) == FGLQR_OK &&
                    answer_read(model, lqr, &answer) == FGLQR_OK;
    const double error = ok ? trajectory_error(model, &answer, optimum) : -1;
    answer_free(&answer);
    fglqr_destroy(lqr);
    return error;
}

static void count(tally *sum, double error) {
    sum->answers += error >= 0;
    sum->wrong += error > wrong_above;
    sum->worst = fmax(sum->worst, error);
}

/* False unless there is one minimum, which the oracle finds again under other round-off. Rounding
 * the data can leave a saddle point, and a loop that grows by 1e30 is beyond any precision here. */
static bool find_optimum(const lqr_model *model, lqr_answer *optimum) {
    lqr_model tripled = model_copy(model);
    scale_objective(&tripled, 3);
    lqr_answer again = {0};
    const bool known = riccati_solve(model, optimum) && optimum->convex &&
                       riccati_solve(&tripled, &again) &&
                       trajectory_error(model, &again, optimum) < 1e-6;
    answer_free(&again);
    model_free(&tripled);
    return known;
}

/* Returns whether the problem counted. */
static bool survey(uint64_t seed) {
    hazard kind;
    lqr_model model = badly_scaled_model(seed, &kind);
    lqr_answer optimum;
    const bool known = find_optimum(&model, &optimum);
    for (int i = 0; known && i < METHODS; i++) {
        for (int refined = 0; refined <= 1; refined++) {
            const double error =
                error_of(&model, &methods[i], refined * REFINEMENT_STEPS, &optimum);
            count(&tallies[i][kind][refined], error);
            count(&tallies[i][HAZARDS][refined], error);
            if (refined && error > wrong_above) {
                printf("problem %llu (%s) by %s is FGLQR_OK, and off by %.2g\n",
                       (unsigned long long)seed, hazard_name(kind), methods[i].name, error);
            }
        }
    }
    answer_free(&optimum);
    model_free(&model);
    return known;
}

int main(int argc, char **argv) {
    const uint64_t problems = argc > 1 ? strtoull(argv[1], NULL, 10) : 100000;
    const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    uint64_t seed = first;
    for (uint64_t counted = 0; counted < problems; seed++) {
        counted += survey(seed);
    }
    printf("%llu problems with a known minimum, of %llu drawn\n", (unsigned long long)problems,
           (unsigned long long)(seed - first));
    bool passed = true;
    printf("%-10s %-18s %8s %8s %8s | %d steps: %8s %8s %8s\n", "method", "hazard", "OK", "wrong",
           "worst", REFINEMENT_STEPS, "still OK", "wrong", "worst");
    for (int i = 0; i < METHODS; i++) {
        for (int kind = 0; kind <= HAZARDS; kind++) {
            const tally *plain = &tallies[i][kind][0];
            const tally *refined = &tallies[i][kind][1];
            printf("%-10s %-18s %8ld %8ld %8.1e | %17.1f%% %8ld %8.1e\n", methods[i].name,
                   kind < HAZARDS ? hazard_name((hazard)kind) : "all", plain->answers, plain->wrong,
                   plain->worst, 100.0 * (double)refined->answers / fmax((double)plain->answers, 1),
                   refined->wrong, refined->worst);
        }
        const tally *all = tallies[i][HAZARDS];
        passed &= all[0].answers > (long)problems / 10 && all[1].wrong == 0 &&
                  (double)all[1].answers >= least_share_kept * (double)all[0].answers;
    }
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
