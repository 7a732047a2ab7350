/* HPIPM's interior-point solver on a bounded problem. Needs BENCH_WITH_HPIPM. */
#ifndef BENCH_HPIPM_BOUNDED_H
#define BENCH_HPIPM_BOUNDED_H

#include "box.h"

/* SPEED_ABS and SPEED with the classical recursion, then with the square-root one. */
enum { HPIPM_BOUNDED_MODES = 4 };

typedef struct hpipm_bounded_ops {
    /* The model has no cross term, offset, reference or linear term. The result is for free(). */
    void *(*create)(const lqr_model *model, const lqr_box *box, int mode);
    /* Every later solve starts cold and takes this many iterations, unless it breaks down. */
    void (*set_iterations)(void *peer, int iterations);
    void (*solve)(void *peer, size_t tick);
    void (*read_inputs)(void *peer, double *u);
} hpipm_bounded_ops;

enum { HPIPM_ITERATION_LIMIT = 24 };

extern const hpipm_bounded_ops hpipm_bounded_f32, hpipm_bounded_f64;

#endif
