/* usage: fglqr-bounded-survey [COUNT [FIRST]]
 * Solves the problems of hard_problems.h from cold, and then from where the first input leads,
 * warm. judge.h says what is right. Prints the table of docs/constraints.md. Fails on a wrong
 * answer or verdict, on a cold QR solve of over 60 iterations, and if too few are answered. Float32
 * Cholesky has a known limit, which that page states. */
#include "judge.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_ITERATIONS = 60 };

typedef struct method {
    const char *name;
    fglqr_precision precision;
    fglqr_elimination elimination;
    double share_unanswered, share_wrong; /* the most, of the problems that are not on the edge */
} method;

static const method methods[] = {
    {"QR float64", FGLQR_FLOAT64, FGLQR_ELIMINATION_QR, 1e-4, 0},
    {"QR float32", FGLQR_FLOAT32, FGLQR_ELIMINATION_QR, 3e-4, 0},
    {"Cholesky float64", FGLQR_FLOAT64, FGLQR_ELIMINATION_CHOLESKY, 2e-3, 0},
    {"Cholesky float32", FGLQR_FLOAT32, FGLQR_ELIMINATION_CHOLESKY, 2e-2, 2e-4}};
enum { METHODS = sizeof methods / sizeof *methods };

typedef struct tally {
    long solves, judged[JUDGEMENTS];
    double iterations, most_iterations;
} tally;

static tally tallies[METHODS][2]; /* cold and warm */

static fglqr_problem *create(const bounded_problem *problem, const method *way) {
    fglqr_config config = model_config(&problem->model, way->precision);
    config.elimination = way->elimination;
    config.bounds = true;
    fglqr_problem *lqr;
    if (fglqr_create(&config, &lqr) != FGLQR_OK || model_load(&problem->model, lqr) != FGLQR_OK ||
        box_load(&problem->model, &problem->box, lqr) != FGLQR_OK) {
        fputs("a problem could not be loaded\n", stderr);
        exit(EXIT_FAILURE);
    }
    return lqr;
}

static void solve_and_judge(const bounded_problem *problem, const reference *expected,
                            fglqr_problem *lqr, uint64_t seed, int way, bool warm) {
    model_load_field(&problem->model, FGLQR_X0, lqr);
    const fglqr_status status = fglqr_solve(lqr);
    lqr_answer actual = answer_create(&problem->model, false);
    double iterations = 0;
    if (status >= FGLQR_OK) {
        answer_read(&problem->model, lqr, &actual);
        fglqr_get_f64(lqr, FGLQR_ITERATIONS, 0, &iterations, 1);
    }
    const judgement verdict = judge(problem, expected, methods[way].precision, status, &actual);
    if (verdict >= WRONG_ANSWER || iterations > MOST_ITERATIONS) {
        printf("problem %llu (%s), %s by %s: %s, after %g iterations. %s\n",
               (unsigned long long)seed, difficulty_name((difficulty)(seed % DIFFICULTIES)),
               warm ? "warm" : "cold", methods[way].name,
               verdict >= WRONG_ANSWER ? "wrong" : "slow", iterations, fglqr_error_message(lqr));
    }
    tally *sum = &tallies[way][warm];
    sum->solves++;
    sum->judged[verdict]++;
    sum->iterations += verdict == RIGHT_ANSWER ? iterations : 0;
    sum->most_iterations = fmax(sum->most_iterations, iterations);
    answer_free(&actual);
}

static void survey(uint64_t seed) {
    bounded_problem problem = hard_problem(seed);
    fglqr_problem *solvers[METHODS];
    for (int way = 0; way < METHODS; way++) {
        solvers[way] = create(&problem, &methods[way]);
    }
    bool has_tick = true;
    for (int warm = 0; warm < 2 && has_tick; warm++) {
        reference expected = reference_solve(&problem);
        for (int way = 0; way < METHODS; way++) {
            solve_and_judge(&problem, &expected, solvers[way], seed, way, warm);
        }
        has_tick = expected.status == FGLQR_OK;
        for (int i = 0; has_tick && i < problem.model.n; i++) {
            problem.model.x0[i] = (float)expected.answer.x[problem.model.n + i];
        }
        answer_free(&expected.answer);
    }
    for (int way = 0; way < METHODS; way++) {
        fglqr_destroy(solvers[way]);
    }
    bounded_problem_free(&problem);
}

/* Returns whether the method passed. */
static bool report(const method *way, bool warm, const tally *sum) {
    const long *judged = sum->judged;
    const long wrong = judged[WRONG_ANSWER] + judged[WRONG_VERDICT];
    printf("%-17s %-5s %7ld %10ld %7ld %9ld %6ld %10.1f %5g\n", way->name, warm ? "warm" : "cold",
           judged[RIGHT_ANSWER], judged[RIGHT_VERDICT], judged[ON_THE_EDGE], judged[NO_ANSWER],
           wrong, sum->iterations / fmax((double)judged[RIGHT_ANSWER], 1), sum->most_iterations);
    const double clear = (double)(sum->solves - judged[ON_THE_EDGE]);
    const bool budgeted = !warm && way->elimination == FGLQR_ELIMINATION_QR;
    return clear >= 0.95 * (double)sum->solves && (double)wrong <= way->share_wrong * clear &&
           (double)judged[NO_ANSWER] <= ceil(way->share_unanswered * clear) &&
           (!budgeted || sum->most_iterations <= MOST_ITERATIONS);
}

int main(int argc, char **argv) {
    const uint64_t problems = argc > 1 ? strtoull(argv[1], NULL, 10) : 20000;
    const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
    for (uint64_t seed = first; seed < first + problems; seed++) {
        survey(seed);
    }
    printf("%-17s %-5s %7s %10s %7s %9s %6s %10s %5s\n", "method", "start", "solved", "infeasible",
           "edge", "no answer", "wrong", "iterations", "most");
    bool passed = problems > 0;
    for (int way = 0; way < METHODS; way++) {
        for (int warm = 0; warm < 2; warm++) {
            passed &= report(&methods[way], warm, &tallies[way][warm]);
        }
    }
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
