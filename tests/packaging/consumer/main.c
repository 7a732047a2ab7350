/* A program from outside the project. It solves one problem on the built-in backend, and again on
 * each backend named on its command line. It is C99 and C++ alike. */
#include <fglqr/fglqr.h>
#ifdef WITH_WORKER
#include <fglqr/pthread_worker.h>
#endif

#include <stdio.h>

/* With x' = x + u and unit costs, the cost-to-go tends to the golden ratio p, and the gain to 1/p.
 */
static const float first_input = -0.618034F;

static bool solves(fglqr_problem *lqr) {
    const fglqr_field fields[] = {FGLQR_A, FGLQR_B, FGLQR_Q, FGLQR_R, FGLQR_X0};
    const float one = 1;
    float u = 0;
    bool failed = false;
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        failed = failed || fglqr_set_f32(lqr, fields[i], FGLQR_ALL_STAGES, &one, 1);
    }
    failed = failed || fglqr_solve(lqr) || fglqr_get_f32(lqr, FGLQR_U, 0, &u, 1);
    printf("%s: u = %f %s\n", fglqr_backend_name(lqr), (double)u, fglqr_error_message(lqr));
    return !failed && u > first_input - 1e-5F && u < first_input + 1e-5F;
}

static bool solves_on(fglqr_problem *lqr, const char *name) {
    char why[FGLQR_MESSAGE_SIZE];
    fglqr_backend *backend;
    if (fglqr_backend_open(name, NULL, &backend, why, sizeof why) != FGLQR_OK) {
        puts(why);
        return false;
    }
    const bool solved = fglqr_set_backend(lqr, backend) == FGLQR_OK && solves(lqr);
    fglqr_backend_close(backend);
    return solved;
}

int main(int argc, char **argv) {
    fglqr_config config = fglqr_default_config(1, 1, 30);
    config.precision = FGLQR_FLOAT32;
    fglqr_problem *lqr;
    if (fglqr_create(&config, &lqr) != FGLQR_OK) {
        return 1;
    }
    bool passed = solves(lqr);
    for (int i = 1; i < argc; i++) {
        passed = passed && solves_on(lqr, argv[i]);
    }
    fglqr_destroy(lqr);
#ifdef WITH_WORKER
    fglqr_worker *worker;
    passed = fglqr_pthread_worker_create(&worker) == FGLQR_OK && passed;
    fglqr_pthread_worker_destroy(worker);
#endif
    return passed ? 0 : 1;
}
