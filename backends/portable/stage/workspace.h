/* The kernel's memory: scratch for one stage, and a record of each. */
#ifndef FGLQR_PORTABLE_WORKSPACE_H
#define FGLQR_PORTABLE_WORKSPACE_H

#include "../kernel.h"
#include "../linalg/batch.h"
#include "../linalg/tpqrt.h"

#include <fglqr/build_options.h>

/* Each array is room for a padded matrix or row. stage.h says which. */
typedef struct backward_scratch {
    real *top, *dense, *cost_to_go;
    real *gradient, *round_off;     /* n: of the cost-to-go */
    real *stage_gradient, *work[2]; /* n + m + 1 */
    real *scalars;
} backward_scratch;

typedef struct slack_scratch {
    real *top, *dense, *cost, *selection, *model, *room, *scalars;
} slack_scratch;

typedef struct forward_scratch {
    real *covariance, *lower, *update, *model, *dense, *identity, *slack, *scalars;
    real *work[4]; /* the larger of n and m */
    real *largest; /* the running maximum of the means of u, then of x */
} forward_scratch;

typedef struct workspace {
    backward_scratch backward;
    slack_scratch slack;
    forward_scratch forward;
    real *spare, *records, *end; /* nothing from `spare` to `records` outlasts a solve */
    size_t record_size;

    /* The backward sweep at hand. */
    int first_factored;    /* stages from here on are eliminated, and their cost-to-go is at hand */
    bool targets;          /* it has a column of targets */
    bool keeps;            /* its records serve for new right-hand sides */
    bool careful;          /* QR pivots, and Cholesky lets its bound on round-off decay */
    bool forward_factored; /* the stages below first_factored are eliminated forward */
#if FGLQR_WITH_BOUNDS
    bool tail_is_checked; /* a sweep without penalties has passed its stricter checks */
    int first_kept;       /* of the tail: see sweep/tail.h */
#endif
} workspace;

/* Counts numbers, in pieces that begin on a whole vector. This runs on any CPU. Only the records
 * can outgrow 32 bits. */
typedef struct arena {
    real *base; /* NULL while counting */
    size_t used;
} arena;

static real *take(arena *memory, size_t rows, size_t columns) {
    real *piece = memory->base != NULL ? memory->base + memory->used : NULL;
    memory->used += rows * whole_vectors(columns);
    return piece;
}

static void lay_out_slack(slack_scratch *slack, arena *memory, size_t n, size_t m) {
    slack->dense = take(memory, n, 2 * n + 1); /* Cholesky takes this and the next as one */
    slack->selection = take(memory, n, 2 * n + 1);
    slack->top = take(memory, n + 1, 2 * n + 1);
    slack->cost = take(memory, n, 2 * n + 1);
    slack->model = take(memory, n, n + m + 1);
    slack->room = take(memory, 1, tpqrt_room(n, 2 * n + 1));
    slack->scalars = take(memory, 1, 2 * n + 2);
}

static void lay_out_forward(forward_scratch *forward, arena *memory, size_t n, size_t m) {
    const size_t cache_line = LANES > 1 ? 64 / sizeof(real) : 0; /* apart, for a second core */
    take(memory, 1, cache_line);
    forward->covariance = take(memory, n, n);
    forward->lower = take(memory, n, n);
    forward->update = take(memory, n, n);
    forward->model = take(memory, n, n);
    forward->dense = take(memory, n + m, n);
    forward->identity = take(memory, n, n);
    forward->slack = take(memory, n, n);
    forward->scalars = take(memory, 1, 2 * n + 2);
    for (int i = 0; i < 4; i++) {
        forward->work[i] = take(memory, 1, i == 0 ? tpqrt_room(n + m, n) : larger(n, m));
    }
    forward->largest = take(memory, 1, n + m);
    take(memory, 1, cache_line);
}

/* Masks keep AVX-512's records within the bound of static_memory.h, which is AVX2's. */
static size_t record_length(size_t count) {
    return HAS_MASKS ? count : whole_vectors(count);
}

/* The larger of a forward record and a backward one: see forward.h and stage.h. */
static size_t record_numbers(const fglqr_config *config, bool weighted, bool two_ended) {
    const size_t n = (size_t)config->states;
    const size_t m = (size_t)config->inputs;
    const bool cholesky = config->elimination == FGLQR_ELIMINATION_CHOLESKY;
    const size_t kept =
        config->fast_resolve || (FGLQR_WITH_BOUNDS && config->bounds) ? m * m + n + m : 0;
    const size_t reflectors = config->fast_resolve && !cholesky ? (n + 2) * (n + m) - m : 0;
    const size_t backward =
        m * (record_length(n) + 1) + kept + larger(weighted ? (n + 1) * n : 0, reflectors);
    return record_length(larger(backward, two_ended ? (2 * n + m + 4) * n : 0));
}

/* Costs that differ by stage are checked and factored in the spare room. It grows for that if the
 * bound of static_memory.h allows. */
static size_t room_for_costs(const fglqr_config *config, size_t spare, uint64_t total) {
    const size_t lanes = HAS_MASKS ? (size_t)bound_lanes(config) : LANES; /* AVX2 takes the costs */
    const size_t batch_size = batch_numbers(config->states + config->inputs) / LANES * lanes;
    const size_t wanted = larger(batch_size, spare) - spare;
    return (total + wanted) * sizeof(real) <= bound_bytes(config) ? wanted : 0;
}

static uint64_t lay_out(const fglqr_config *config, void *memory) {
    const size_t n = (size_t)config->states;
    const size_t m = (size_t)config->inputs;
    const bool cholesky = FGLQR_WITH_CHOLESKY && config->elimination == FGLQR_ELIMINATION_CHOLESKY;
    const bool weighted = FGLQR_WITH_WEIGHTS && config->dynamics_weight;
    const bool two_ended = FGLQR_WITH_BIDIRECTIONAL && config->bidirectional && !cholesky;
    const size_t columns = n + m + (!cholesky || LANES == 1);
    const size_t header = whole_vectors(sizeof(workspace) / sizeof(real) + LANES);
    workspace counted;
    workspace *ws = memory != NULL ? memory : &counted;
    backward_scratch *backward = &ws->backward;
    arena arrays = {memory, header};
    backward->top = take(&arrays, n + m + 1, columns);
    backward->gradient = take(&arrays, 1, n);
    backward->round_off = take(&arrays, 1, n);
    if (two_ended) {
        lay_out_forward(&ws->forward, &arrays, n, m);
    }
    if (weighted) {
        lay_out_slack(&ws->slack, &arrays, n, m);
    }
    const size_t lasting = two_ended ? arrays.used : header;
    backward->dense = take(&arrays, cholesky ? n + m : n, columns);
    backward->stage_gradient = take(&arrays, 1, columns);
    backward->work[0] = take(&arrays, 1, cholesky ? columns : tpqrt_room(n, columns));
    backward->cost_to_go =
        take(&arrays, cholesky ? n : 0, n); /* or more room, if QR runs here too */
    backward->work[1] = take(&arrays, 1, columns);
    backward->scalars = take(&arrays, 1, 2 * (n + m + 1));
    const size_t record_size = record_numbers(config, weighted, two_ended);
    const uint64_t records = (uint64_t)record_size * (uint64_t)config->horizon;
    if (FGLQR_FAST_COSTS && LANES > 1 && config->time_varying) {
        take(&arrays, 1,
             room_for_costs(config, arrays.used - lasting, arrays.used - header + records));
    }
    ws->records = take(&arrays, 0, 0);
    if (FGLQR_FAST_COSTS && memory != NULL) {
        ws->spare = arrays.base + lasting;
        ws->end = ws->records + (size_t)records;
    }
    ws->record_size = record_size;
    ws->first_factored = config->horizon;
#if FGLQR_WITH_BOUNDS
    ws->first_kept = config->horizon;
#endif
    return (arrays.used + records + LANES) * sizeof(real);
}

#endif
