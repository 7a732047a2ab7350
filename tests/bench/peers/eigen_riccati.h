/* A textbook Riccati recursion on fixed-size float32 Eigen matrices, behind a C interface. It reads
 * the caller's arrays in place, writes the trajectory in place, and checks nothing. */
#ifndef BENCH_EIGEN_RICCATI_H
#define BENCH_EIGEN_RICCATI_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Padded, the number of states is a multiple of this. */
enum { EIGEN_STATE_STEP = 4 };

/* All arrays are column-major, and start on a 64-byte boundary. */
typedef struct eigen_problem {
    int horizon;
    const float *q, *r;      /* one block each; Q is the terminal cost too */
    const float *a, *b, *x0; /* N, N and one block */
    float *gains, *x, *u;    /* N blocks with room for padding, N+1 and N blocks */
} eigen_problem;

typedef void eigen_riccati(const eigen_problem *problem);

/* Has code for 4 to 12 states, with (states + 1) / 3 inputs, and returns NULL otherwise. `padded`
 * rounds the states up to whole vectors, and is NULL where they already are. */
eigen_riccati *eigen_find_riccati(int states, int inputs, bool padded);

#ifdef __cplusplus
}
#endif

#endif
