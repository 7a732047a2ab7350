/* HPIPM's interior-point solver on a problem with limits. Needs BENCH_WITH_HPIPM. */
#ifndef BENCH_HPIPM_BOUNDED_H
#define BENCH_HPIPM_BOUNDED_H

#include "stage_qp.h"

/* SPEED_ABS and SPEED with the classical recursion, then with the square-root one. */
enum { HPIPM_BOUNDED_MODES = 4 };

/* What one tick leaves for the next. */
typedef struct hpipm_answer {
    double *u;
    double *multipliers; /* (N+1) x stage_qp_slots() x 2: of the lower limit, then the upper */
} hpipm_answer;

typedef struct hpipm_start {
    const hpipm_answer *last; /* which is moved up a stage; NULL for a cold start */
    double barrier;           /* cold: mu0. Warm: the least slack and multiplier */
} hpipm_start;

typedef struct hpipm_bounded_ops {
    /* The problem must outlive the result. */
    void *(*create)(const stage_qp *problem, int mode, hpipm_start start);
    void (*destroy)(void *peer);
    /* The next solve takes this many iterations, unless it breaks down: from the start, or from
     * where the last one stopped. */
    void (*restart)(void *peer, int iterations);
    void (*resume)(void *peer, int iterations);
    bool (*solve)(void *peer); /* false if it stopped early */
    void (*read_inputs)(void *peer, double *u);
    void (*read_multipliers)(void *peer, double *multipliers);
} hpipm_bounded_ops;

enum { HPIPM_ITERATION_LIMIT = 40, HPIPM_DEFAULT_MU0 = 10 };

extern const hpipm_bounded_ops hpipm_bounded_f32, hpipm_bounded_f64;

#endif
