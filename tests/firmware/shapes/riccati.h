/* The loop that a control engineer would write for one size: the yardstick, and the reference. */
#ifndef SHAPES_RICCATI_H
#define SHAPES_RICCATI_H

enum { HORIZON = 20, MOST_STATES = 13, MOST_INPUTS = 4 };

/* Row-major. A and B have a block for each stage, and Q is the terminal cost too. */
typedef struct lqr_data {
    const float *a, *b, *q, *r, *x0;
} lqr_data;

typedef void riccati_routine(const lqr_data *data, float *u, float *x);

typedef struct measured_shape {
    const char *name;
    int states, inputs;
    riccati_routine *solve;
} measured_shape;

#endif
