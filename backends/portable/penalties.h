/* What the constraints ask of the built-in backend beyond the ABI. Their Newton steps solve the
 * user's graph with penalties added to each stage's Hessian, which needs no copy of the costs. */
#ifndef FGLQR_PORTABLE_PENALTIES_H
#define FGLQR_PORTABLE_PENALTIES_H

#include <fglqr/backend.h>

/* An entry of a row that is not zero at every stage. */
typedef struct fglqr_coefficient {
    const void *first; /* at stage 0 */
    uint32_t stride;   /* numbers from stage to stage */
    int32_t column;    /* in (u, x). Stage N has no u, and those entries are not read there */
} fglqr_coefficient;

/* Row r of stage k is factors[r (N + 1) + k] times its coefficients, in order of column. */
typedef struct fglqr_sparse_rows {
    int count;
    int *starts; /* of each row's coefficients, and then their end */
    fglqr_coefficient *coefficients;
    void *factors;
    int *scratch; /* m + n */
} fglqr_sparse_rows;

/* A graph's costs with a penalty on the square of each variable and of each row. They are made when
 * asked for, a few stages at a time. */
typedef struct fglqr_penalised_costs {
    const fglqr_config *config; /* the backend's: its elimination says what a cost is */
    const fglqr_factors *graph;
    /* Of u, of x and of the rows, at each stage. At stage N, those of u play no part. */
    const void *penalties;
    fglqr_sparse_rows *sparse_rows; /* or NULL */
    void *room;                     /* fglqr_portable_penalty_room() bytes */
    void *scratch; /* (m + n)(m + n + 7) / 2 + 1 numbers, which need not last between calls */

    /* fglqr_portable_open_penalties() sets the rest. A cost lasts until the next is asked for. */
    const void *(*cost_at)(struct fglqr_penalised_costs *costs, int stage);
    int first, rows; /* the stages that are in the room, and how many rows the penalties changed */
} fglqr_penalised_costs;

size_t fglqr_portable_penalty_room(const fglqr_config *config, bool with_rows);

/* Must follow any change of the members above, or of what they point to. */
void fglqr_portable_open_penalties(fglqr_penalised_costs *costs);

/* Until this is called with NULL, solves take these costs for the graph's. Such a solve is a step
 * that the caller corrects, so its accuracy checks are looser. It has gradients, but no
 * targets. It always keeps
 * its factorisation, which serves for new gradients, and for no offset in place of the one that it
 * had. */
void fglqr_portable_set_penalties(void *workspace, fglqr_penalised_costs *costs);

/* The stages after the last that has a penalty. Their factors are those of the user's graph, so
 * while its matrices stay the same, a sweep can begin where they end. */
typedef struct fglqr_tail {
    void *room; /* for the cost-to-go at every few stages */
    size_t numbers;
    int first;  /* no stage from here to N has a penalty */
    bool stale; /* the matrices or the room have changed. A solve clears it */
} fglqr_tail;

/* Until this is called with NULL, solves keep the tail's factors and use those that are kept. Under
 * penalties, their offset must come from an expansion that had this tail. */
void fglqr_portable_set_tail(void *workspace, fglqr_tail *tail);

/* Where the stages' records begin. They run to the end of the workspace. While another backend does
 * the solves, they may be overwritten. */
void *fglqr_portable_records(void *workspace);

/* The right-hand sides of the step from a point z: half the cost's gradient there, and the offset
 * A x + B u + c - x[k+1]. */
typedef struct fglqr_expansion {
    const fglqr_config *config; /* the backend's */
    const fglqr_factors *graph;
    void *point;    /* (u, x) of each stage, between margins as a factor's */
    void *gradient; /* laid out alike */
    size_t stride;  /* of both */
    void *offset;   /* N x n, or NULL */
    /* Or NULL. Kept factors take no offset. So where they will be used, the point is first moved
     * onto the dynamics, under their gains. */
    const fglqr_tail *tail;
} fglqr_expansion;

void fglqr_portable_expand(void *workspace, const fglqr_expansion *expansion);

/* The trajectory of the latest backward sweep's policy, with each input clipped to its limits. */
typedef struct fglqr_saturation {
    const fglqr_config *config;
    const fglqr_factors *graph;
    fglqr_blocks lower, upper;
    fglqr_solution *solution; /* whose x[0] is set */
} fglqr_saturation;

void fglqr_portable_saturate(void *workspace, const fglqr_saturation *saturation);

#endif
