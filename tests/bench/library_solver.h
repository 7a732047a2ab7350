/* libfglqr as a solver, through its public API and with the default config. */
#ifndef BENCH_LIBRARY_SOLVER_H
#define BENCH_LIBRARY_SOLVER_H

#include "solver.h"

typedef struct library_setup {
    fglqr_elimination elimination;
    fglqr_precision precision;
    fglqr_schedule order;
    const fglqr_worker *worker;
    fglqr_backend *backend; /* NULL for the built-in one */
    int refinement_steps;
    bool reads_costates, reads_residual; /* at every tick, before U and X */
} library_setup;

/* Each method in each precision, in the order of the tables. */
enum { QR_32, QR_64, CHOLESKY_32, CHOLESKY_64, LIBRARY_SETUPS };
extern const library_setup library_setups[LIBRARY_SETUPS];

const char *elimination_name(fglqr_elimination elimination);

solver *library_solver_create(const workload *work, library_setup setup);

/* What fglqr_memory_size() asks for. */
size_t library_solver_bytes(const solver *self);

/* An output of one number, such as FGLQR_MEETING_STAGE; NaN if it cannot be read. */
double library_solver_scalar(const solver *self, fglqr_field field);

#endif
