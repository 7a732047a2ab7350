/* A solver at work on one workload: the library in some set-up, or a peer in some mode. */
#ifndef BENCH_SOLVER_H
#define BENCH_SOLVER_H

#include "benchmark.h"
#include "workload.h"

typedef struct solver solver;

/* A tick is set, solve and read. */
typedef struct solver_ops {
    void (*set)(solver *self, size_t variant);
    void (*solve)(solver *self);
    void (*read)(solver *self);    /* fills x and u */
    void (*release)(solver *self); /* frees `state` */
    bool column_major;
} solver_ops;

/* Whose operation count applies. */
typedef enum solver_method { HOUSEHOLDER, CLASSICAL_RICCATI, SQUARE_ROOT_RICCATI } solver_method;

struct solver {
    char name[48];
    const solver_ops *ops;
    void *state;
    const workload *work;
    fglqr_precision precision;
    solver_method method;

    /* The caller's side of a tick, in the solver's own precision and layout. */
    void *inputs[VARIANTS][MODEL_FIELDS]; /* NULL unless a tick sets that field */
    void *x, *u;

    char fault[FGLQR_MESSAGE_SIZE]; /* the first one; empty while all is well */
    double error;                   /* the largest that a check has seen */
    timing time;                    /* NaN unless it was timed with no fault */
};

/* ---- For timing solvers ---- */

typedef enum timed_part { WHOLE_TICK, SOLVE_ALONE } timed_part;

/* Checks each solver against the oracle, times those that are right, and checks them again. */
void solvers_benchmark(solver *const *solvers, size_t count, timed_part part,
                       benchmark_length length);

/* Its steps, for a benchmark that has other candidates too. solver_candidate() is for a solver with
 * no fault. */
bool solver_check(solver *self);
candidate solver_candidate(solver *self, timed_part part);
void solver_tick(void *self, size_t index);

bool solver_failed(const solver *self);

/* Prints the fault, if there is one, frees the solver, and returns whether there was none. */
bool solver_finish(solver *self);
bool solvers_finish(solver *const *solvers, size_t count); /* each of them */
void solver_destroy(solver *self);

/* The floating-point operations of one solve by the textbook form of the solver's method. */
double solver_flops(const solver *self);

const char *precision_name(fglqr_precision precision);

/* ---- For those who write one ---- */

/* The name is "FAMILY PRECISION MODE". The workload must outlive the solver. */
solver *solver_create(const solver_ops *ops, const workload *work, fglqr_precision precision,
                      const char *family, const char *mode);
void solver_fail(solver *self, const char *fault);

/* Zeroed, on a 64-byte boundary, and for free(). */
void *allocate_aligned(size_t bytes);

/* The first `stages` blocks of a field, in the solver's precision and layout, and for free(). */
void *solver_pack(const solver *self, const lqr_model *model, fglqr_field field, int stages);

#endif
