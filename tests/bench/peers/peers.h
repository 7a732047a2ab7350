/* The other solvers. They take a NEW_MODEL workload with no offset, and column-major data. */
#ifndef BENCH_PEERS_H
#define BENCH_PEERS_H

#include "solver.h"

/* These two need BENCH_WITH_HPIPM. The method is one of the two Riccati recursions. */
solver *hpipm_solver_create_f32(const workload *work, solver_method method);
solver *hpipm_solver_create_f64(const workload *work, solver_method method);

/* Needs BENCH_WITH_EIGEN. In float32; NULL where eigen_find_riccati() has no code. */
solver *eigen_solver_create(const workload *work, bool padded);

#endif
