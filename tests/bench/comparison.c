#include "comparison.h"

#include "peers/peers.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#if BENCH_WITH_HPIPM
/* BLASFEO prints and ends the process where it lacks a kernel, so a child tries each mode first. */
static solver *tried_in_child(solver *mode) {
    int ends[2];
    fflush(stdout);
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0) {
        perror("cannot try HPIPM in a child process");
        exit(EXIT_FAILURE);
    }
    if (child == 0) {
        close(STDOUT_FILENO);
        solver_check(mode);
        _exit(write(ends[1], mode->fault, sizeof mode->fault) < 0);
    }
    close(ends[1]);
    if (read(ends[0], mode->fault, sizeof mode->fault) <= 0) {
        solver_fail(mode, "ends the process");
    }
    close(ends[0]);
    waitpid(child, NULL, 0);
    return mode;
}
#endif

static const solver *fastest_of(solver *const *modes, size_t count) {
    const solver *fastest = NULL;
    for (size_t i = 0; i < count; i++) {
        if (!solver_failed(modes[i]) && (fastest == NULL || speed_over(modes[i], fastest) > 1)) {
            fastest = modes[i];
        }
    }
    return fastest;
}

void comparison_start(comparison *self, shape size, tick_kind kind) {
    *self = (comparison){0};
    self->work =
        workload_create((workload_spec){.size = size, .horizon = TICK_HORIZON, .kind = kind});
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        self->solvers[self->count++] = library_solver_create(&self->work, library_setups[i]);
    }
#if BENCH_WITH_HPIPM
    for (solver_method method = CLASSICAL_RICCATI; method <= SQUARE_ROOT_RICCATI; method++) {
        self->solvers[self->count++] = tried_in_child(hpipm_solver_create_f32(&self->work, method));
        self->solvers[self->count++] = tried_in_child(hpipm_solver_create_f64(&self->work, method));
    }
#endif
    self->hpipm_modes = self->count - LIBRARY_SETUPS;
#if BENCH_WITH_EIGEN
    for (int padded = 0; kind == MODEL_TICK && padded < MAX_EIGEN_MODES; padded++) {
        self->solvers[self->count] = eigen_solver_create(&self->work, padded);
        self->count += self->solvers[self->count] != NULL;
    }
#endif
}

void comparisons_run(comparison *all, size_t count, timed_part part, benchmark_length length) {
    solver **solvers = allocate_zeros(count, sizeof all->solvers);
    size_t total = 0;
    for (const comparison *self = all; self < all + count; self++) {
        for (size_t i = 0; i < self->count; i++) {
            solvers[total++] = self->solvers[i];
        }
    }
    solvers_benchmark(solvers, total, part, length);
    free(solvers);
    for (comparison *self = all; self < all + count; self++) {
        const size_t first_eigen = LIBRARY_SETUPS + self->hpipm_modes;
        self->hpipm = fastest_of(self->solvers + LIBRARY_SETUPS, self->hpipm_modes);
        self->eigen = fastest_of(self->solvers + first_eigen, self->count - first_eigen);
    }
}

double speed_over(const solver *self, const solver *peer) {
    return peer != NULL ? peer->time.median / self->time.median : NAN;
}

bool comparison_finish(comparison *self) {
    bool passed = true;
    for (size_t i = 0; i < self->count; i++) {
        const bool is_hpipm = i >= LIBRARY_SETUPS && i < LIBRARY_SETUPS + self->hpipm_modes;
        if (is_hpipm && self->hpipm != NULL) {
            solver_destroy(self->solvers[i]);
        } else {
            passed &= solver_finish(self->solvers[i]);
        }
    }
    workload_free(&self->work);
    return passed;
}
