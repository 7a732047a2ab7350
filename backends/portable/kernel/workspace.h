/* The kernel's memory: scratch for one stage, and a record of each. */
#ifndef FGLQR_PORTABLE_WORKSPACE_H
#define FGLQR_PORTABLE_WORKSPACE_H

#include "../simd/simd.h"

/* A row is [junk, u, x]. It ends on a whole vector, so x lies the same way for any m. */
typedef struct stage_shape {
    int n, m, vectors;
    bool fixed; /* the code is compiled for this n */
} stage_shape;

FOLDED stage_shape shape_of(int n, int m) {
    return (stage_shape){n, m, vectors_for(n + m), false};
}

FOLDED int row_width(stage_shape shape) {
    return shape.vectors * LANES;
}

FOLDED int x_column(stage_shape shape) {
    return row_width(shape) - shape.n;
}

FOLDED int u_column(stage_shape shape) {
    return x_column(shape) - shape.m;
}

/* The width of a row that holds x alone. */
FOLDED int state_width(int n) {
    return vectors_for(n) * LANES;
}

/* What eliminating a stage backward leaves behind. All but the policy is for the vector pass. */
typedef struct stage_record {
    real *gain, *feedforward; /* m rows of x, and m */
    real *reflectors, *heads; /* y, and t and s, of each of QR's reflectors */
    real *pivots;             /* the m x m triangle over u */
    real *drift;              /* n: the cost-to-go's matrix times the offset */
} stage_record;

/* The cost-to-go is |V x - target|^2 + 2 gradient'x. With Cholesky it is x'V x + 2 gradient'x. */
typedef struct stage_scratch {
    real *model;    /* [B A], and under it Cholesky's rows of u */
    real *dense;    /* V [B A], and under it Cholesky's scaled rows of u */
    real *top;      /* the eliminated rows of u, then V */
    real *dots;     /* one row */
    real *target;   /* of u, then of x */
    real *gradient; /* of x */
    real *work;     /* two rows */
    real *noise;    /* n: the size of what each column of V was computed from */
    stage_record unkept;
    bool affine;   /* a vector pass follows the matrices */
    bool pivoting; /* the slow way: QR and its kept reflectors pivot, and Cholesky's noise fades */
} stage_scratch;

/* A finite weight's extra stage, whose n inputs are the dynamics' slack. */
typedef struct slack_scratch {
    stage_scratch stage;
    real *a, *b, *cost;
} slack_scratch;

/* The arrival cost of x = mean + L w is |w|^2. */
typedef struct forward_scratch {
    real *covariance, *lower; /* L' and L */
    real *triangle;           /* T */
    real *model, *dense;      /* [B A]', and the rows under a QR */
    real *identity, *slack;   /* n x n: I, and P^-1/2 */
    real *dots, *heads, *work;
    real *point;   /* the whitened input's target, then the mean */
    real *largest; /* the running maximum of the means of u, then of x */
} forward_scratch;

typedef struct workspace {
    stage_scratch backward;
    slack_scratch slack;
    forward_scratch forward;
    real *records;
    /* Numbers in a record, and where its parts begin. It holds either a forward stage, or a policy
     * and then either a slack map or the rest of a stage_record. */
    size_t record_size, after_gain, heads, feedforward;

    int frontier; /* stages from here on are eliminated, and `backward` has its cost-to-go */
    bool kept;    /* their records serve the vector pass */
    bool forward_factored; /* the stages below the frontier are eliminated forward */
} workspace;

/* Counts numbers, in pieces that begin on a whole vector. */
typedef struct carver {
    real *base; /* NULL while counting */
    uint64_t used;
} carver;

static uint64_t whole_vectors(uint64_t count) {
    return (count + LANES - 1) / LANES * LANES;
}

/* state_width(), for code that runs on any CPU. */
static int padded(int count) {
    return (int)whole_vectors((uint64_t)count);
}

static real *carve(carver *memory, uint64_t count) {
    real *piece = memory->base != NULL ? memory->base + memory->used : NULL;
    memory->used += whole_vectors(count);
    return piece;
}

static uint64_t area(int rows, int columns) {
    return (uint64_t)rows * (uint64_t)columns;
}

static uint64_t larger(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

/* Once the dense rows are made, the model's room holds QR's panel. */
static real *carve_model(carver *memory, int rows, int width, int dense_rows) {
    return carve(memory, larger(area(rows, width), area(PANEL, padded(dense_rows))));
}

static void carve_stage(stage_scratch *stage, carver *memory, int n, int m, bool cholesky) {
    const int width = padded(n + m);
    const int rows = cholesky ? n + m : n;
    stage->model = carve_model(memory, rows, width, n);
    stage->top = carve(memory, area(n + m, width));
    stage->dots = carve(memory, area(1, width));
    stage->target = carve(memory, area(1, n + m));
    stage->gradient = carve(memory, area(1, n));
    stage->work = carve(memory, area(1, padded(n) + padded(m)));
    stage->noise = carve(memory, area(1, n));
    stage->dense = carve(memory, area(rows, width));
    stage->unkept.reflectors = stage->model; /* which has served by then */
    stage->unkept.heads = carve(memory, area(2, n + m));
    stage->unkept.pivots = carve(memory, area(m, m));
    stage->unkept.drift = carve(memory, area(1, n));
}

static void carve_slack(slack_scratch *slack, carver *memory, int n, bool cholesky) {
    slack->a = carve(memory, area(n, n));
    slack->b = carve(memory, area(n, n));
    slack->cost = carve(memory, area(2 * n, 2 * n));
    carve_stage(&slack->stage, memory, n, n, cholesky);
    slack->stage.unkept.gain = carve(memory, area(n, padded(n)));
    slack->stage.unkept.feedforward = carve(memory, area(1, n));
}

static void carve_forward(forward_scratch *forward, carver *memory, int n, int m) {
    const int width = padded(n);
    carve(memory, LANES > 1 ? 64 / sizeof(real) : 0); /* its own cache lines, for a second core */
    forward->covariance = carve(memory, area(n, width));
    forward->lower = carve(memory, area(n, width));
    forward->triangle = carve(memory, area(n, width));
    forward->model = carve_model(memory, n + m, width, n + m);
    forward->dense = carve(memory, area(n + m, width));
    forward->identity = carve(memory, area(n, n));
    forward->slack = carve(memory, area(n, n));
    forward->dots = carve(memory, area(1, width));
    forward->heads = carve(memory, area(2, n));
    forward->work = carve(memory, area(2, width) + area(1, padded(m)));
    forward->point = carve(memory, area(1, m + width));
    forward->largest = carve(memory, area(1, m + n));
}

static uint64_t lay_out(const fglqr_config *config, void *memory) {
    const int n = config->states;
    const int m = config->inputs;
    const bool cholesky = config->elimination == FGLQR_ELIMINATION_CHOLESKY;
    const bool weighted = FGLQR_WITH_WEIGHTS && config->dynamics_weight;
    const bool two_ended = FGLQR_WITH_BIDIRECTIONAL && config->bidirectional && !cholesky;
    workspace counted;
    workspace *ws = memory != NULL ? memory : &counted;
    carver arrays = {memory, 0};
    carve(&arrays, sizeof *ws / sizeof(real) + LANES);
    carve_stage(&ws->backward, &arrays, n, m, cholesky);
    if (weighted) {
        carve_slack(&ws->slack, &arrays, n, cholesky);
    }
    if (two_ended) {
        carve_forward(&ws->forward, &arrays, n, m);
    }
    const uint64_t after_gain = area(m, padded(n));
    const uint64_t reflectors = cholesky ? 0 : area(n, n + m);
    const uint64_t kept = reflectors + (cholesky ? 0 : area(2, n + m)) + area(m, m) + area(1, n);
    const uint64_t feedforward =
        after_gain + larger(config->fast_resolve ? kept : 0, weighted ? area(n + 1, n) : 0);
    const uint64_t record_size =
        whole_vectors(larger(feedforward + area(1, m), two_ended ? area(2 * n + m + 4, n) : 0));
    ws->after_gain = (size_t)after_gain;
    ws->heads = (size_t)(after_gain + reflectors);
    ws->feedforward = (size_t)feedforward;
    ws->record_size = (size_t)record_size;
    ws->records = carve(&arrays, record_size * (uint64_t)config->horizon + LANES);
    ws->frontier = config->horizon;
    return arrays.used * sizeof(real);
}

FOLDED real *record_at(const workspace *ws, int stage) {
    return ws->records + (size_t)stage * ws->record_size;
}

FOLDED stage_record backward_record(const workspace *ws, int stage, stage_shape shape,
                                    bool cholesky) {
    real *start = record_at(ws, stage);
    stage_record record = ws->backward.unkept;
    record.gain = start;
    record.feedforward = start + ws->feedforward;
    if (ws->kept) {
        record.pivots = start + ws->heads;
        record.drift = record.pivots + shape.m * shape.m;
        if (!cholesky) {
            record.reflectors = start + ws->after_gain;
            record.heads = record.drift + shape.n;
        }
    }
    return record;
}

/* x[k+1] = map [A x + B u + c; 1]: n rows of n, then the n constants. */
FOLDED real *slack_map(const workspace *ws, int stage) {
    return record_at(ws, stage) + ws->after_gain;
}

#endif
