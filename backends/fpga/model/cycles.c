/* Prints the cycle model's table. Each argument is a traced build of fpga-sim, which solves a
 * time-varying problem of its full capacity with P = 2^10, backward and then from both ends. */
#include "estimate.h"
#include "hardware.h"

#include <stdio.h>
#include <stdlib.h>

/* A rectangular identity, scaled. No loop's length depends on the numbers. */
static fglqr_status set_diagonal(fglqr_problem *lqr, fglqr_field field, int rows, int columns,
                                 float value) {
    const size_t count = (size_t)rows * (size_t)columns;
    float *block = calloc(count, sizeof *block);
    if (block == NULL) {
        return FGLQR_ERROR_MEMORY;
    }
    for (int i = 0; i < rows; i++) {
        block[i * columns + i % columns] = value;
    }
    fglqr_status status = fglqr_set_f32(lqr, field, FGLQR_ALL_STAGES, block, count);
    if (status == FGLQR_OK && field == FGLQR_A) { /* so that each stage's model is sent */
        block[0] /= 2;
        status = fglqr_set_f32(lqr, field, 0, block, count);
    }
    free(block);
    return status;
}

static bool load(fglqr_problem *lqr, int n, int m) {
    return set_diagonal(lqr, FGLQR_A, n, n, 0.5F) == FGLQR_OK &&
           set_diagonal(lqr, FGLQR_B, n, m, 1) == FGLQR_OK &&
           set_diagonal(lqr, FGLQR_Q, n, n, 1) == FGLQR_OK &&
           set_diagonal(lqr, FGLQR_R, m, m, 1) == FGLQR_OK &&
           set_diagonal(lqr, FGLQR_X0, n, 1, 1) == FGLQR_OK &&
           set_diagonal(lqr, FGLQR_DYNAMICS_WEIGHT, n, 1, 1024) == FGLQR_OK;
}

static bool print_row(const char *path, fglqr_problem *lqr, int engines) {
    const fglqr_schedule order =
        engines == 1 ? FGLQR_SCHEDULE_BACKWARD : FGLQR_SCHEDULE_BIDIRECTIONAL;
    if (fglqr_set_schedule(lqr, order) != FGLQR_OK || fglqr_solve(lqr) != FGLQR_OK) {
        return false;
    }
    const estimate e = estimate_of(path);
    printf("| %2d x %d, N=%d | %7d | %3d | %6ld | %12ld | %4.2f | %4d | %5.1f |\n", e.max_states,
           e.max_inputs, e.max_horizon, engines, e.update_units, e.cycles, e.transfer_cycles,
           (double)e.cycles / (1e3 * CLOCK_MHZ), engines * e.engine_dsps, engines * e.engine_brams);
    return true;
}

static bool print_rows(const char *path) {
    char why[FGLQR_MESSAGE_SIZE];
    fglqr_backend *backend = NULL;
    if (fglqr_backend_open(path, NULL, &backend, why, sizeof why) != FGLQR_OK) {
        fprintf(stderr, "fglqr-fpga-cycles: %s\n", why);
        return false;
    }
    const estimate build = estimate_of(path);
    fglqr_config config =
        fglqr_default_config(build.max_states, build.max_inputs, build.max_horizon);
    config.precision = FGLQR_FLOAT32;
    config.time_varying = true;
    fglqr_problem *lqr = NULL;
    const bool printed = fglqr_create(&config, &lqr) == FGLQR_OK &&
                         fglqr_set_backend(lqr, backend) == FGLQR_OK &&
                         load(lqr, config.states, config.inputs) && print_row(path, lqr, 1) &&
                         print_row(path, lqr, 2);
    if (!printed) {
        fprintf(stderr, "fglqr-fpga-cycles: %s: %s\n", path,
                lqr == NULL ? "not a traced kernel" : fglqr_error_message(lqr));
    }
    fglqr_destroy(lqr);
    fglqr_backend_close(backend);
    return printed;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        fputs("usage: fglqr-fpga-cycles TRACED_PLUGIN...\n", stderr);
        return EXIT_FAILURE;
    }
    printf("Estimated, not measured. Cycles at %d MHz: add %d, multiply %d, divide %d, square root "
           "%d.\n\n",
           CLOCK_MHZ, ADD_CYCLES, MULTIPLY_CYCLES, DIVIDE_CYCLES, ROOT_CYCLES);
    puts("| kernel       | engines | n_u | cycles | in transfers |   ms | DSPs | BRAMs |\n"
         "|--------------|--------:|----:|-------:|-------------:|-----:|-----:|------:|");
    for (int i = 1; i < argc; i++) {
        if (!print_rows(argv[i])) {
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
