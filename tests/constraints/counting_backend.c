#include "counting_backend.h"

#include "testing.h"

#include <fglqr/backend.h>

backend_counts counted;

static fglqr_status counting_solve(void *workspace, const fglqr_task *task,
                                   fglqr_solution *solution) {
    static int solves_on_latest;
    const bool new_matrices = (task->changed & ~(uint32_t)FGLQR_CHANGED_VECTORS) != 0;
    counted.factorisations += new_matrices;
    solves_on_latest = new_matrices ? 1 : solves_on_latest + 1;
    if (solves_on_latest > counted.most_solves) {
        counted.most_solves = solves_on_latest;
    }
    return fglqr_portable_backend()->solve(workspace, task, solution);
}

fglqr_backend *open_counting(void) {
    static fglqr_backend_ops ops;
    static fglqr_backend_storage storage;
    ops = *fglqr_portable_backend();
    ops.solve = counting_solve;
    ops.plan = NULL;
    fglqr_backend *backend = NULL;
    assert_ok(NULL, fglqr_backend_init(&ops, NULL, &storage, &backend, NULL, 0));
    return backend;
}
