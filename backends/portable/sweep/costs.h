/* What the core does to the costs of many stages before any sweep: see costs.h, one folder up. */
#ifndef FGLQR_PORTABLE_SWEEP_COSTS_H
#define FGLQR_PORTABLE_SWEEP_COSTS_H

#include "../costs.h"
#include "../simd/float_mode.h"
#include "../stage/stage.h"

#if FGLQR_FAST_COSTS
/* What is vouched for must pass src/factors/cholesky.h too. So these are half its asymmetry limit,
 * and four times its round-off of a product. */
#define ASYMMETRY_IN_EPSILONS(float32) ((real)((float32) ? 128 : 32768))
#define DEFINITE_MARGIN ((real)0x1p-36F)

ALWAYS_INLINE lane_blocks lanes_at(fglqr_blocks blocks, int k, int count, int rows, int columns) {
    return blocks_in_lanes((const real *)blocks.data + (size_t)k * blocks.stride, blocks.stride,
                           count - k, rows, columns);
}

/* A stage's cost [R S'; S Q], for the stages from k. */
ALWAYS_INLINE void gather_costs(batch *b, const fglqr_cost_batch *costs, int k, real asymmetry) {
    const int n = costs->states;
    const int m = costs->inputs;
    for (int part = m == 0; part < 2; part++) {
        const int side = part == 0 ? m : n;
        const lane_blocks square =
            lanes_at(part == 0 ? costs->r : costs->q, k, costs->count, side, side);
        gather_symmetric(b, part * m, &square, asymmetry);
    }
    if (m > 0) {
        const lane_blocks s = lanes_at(costs->s, k, costs->count, n, m);
        gather_corner(b, &s);
    }
}

NOINLINE void scatter_costs(const batch *b, const fglqr_cost_batch *costs, int k) {
    const int side = b->side;
    const lane_blocks out =
        lanes_at((fglqr_blocks){costs->out, (size_t)(side * side)}, k, costs->count, side, side);
    const batch own = *b;
    scatter_rows(&own, &out, costs->hessians);
}

static void *spare_room(void *memory, bool with_records, size_t *bytes) {
    const workspace *ws = memory;
    real *first = with_records ? ws->backward.top : ws->spare;
    first += (uintptr_t)first % sizeof(double) / sizeof(real); /* the costs may be float64 */
    *bytes = (size_t)((with_records ? ws->end : ws->records) - first) * sizeof(real);
    return first;
}

static TARGET bool factor_costs(void *memory, size_t room, const fglqr_cost_batch *costs,
                                uint32_t *vouched) {
    const int side = costs->states + costs->inputs;
    if (batch_numbers(side) * sizeof(real) > room) {
        return false;
    }
    const real epsilon = costs->float32 ? (real)FLT_EPSILON : REAL_EPSILON;
    const bool definite = costs->test == FGLQR_COST_DEFINITE;
    const pivot_limits limits = {
        .definite = definite ? side : costs->inputs,
        .least = costs->float32 ? (real)(FLT_MIN / FLT_EPSILON) : REAL_MIN / REAL_EPSILON,
        .round_off = (real)(4 + side) * REAL_EPSILON,
        .shift = definite ? 8 * (real)(4 + side) * epsilon + DEFINITE_MARGIN : 0};
    const unsigned mode = enter_float_mode(KEEP_SUBNORMALS);
    *vouched = 0;
    for (int k = 0; k < costs->count; k += LANES) {
        batch b = start_batch(memory, side);
        gather_costs(&b, costs, k, ASYMMETRY_IN_EPSILONS(costs->float32) * epsilon);
        if (costs->out != NULL && costs->hessians) {
            scatter_costs(&b, costs, k);
        }
        if (costs->test != FGLQR_COST_SYMMETRIC) {
            factor_batch(&b, limits);
        }
        if (costs->out != NULL && !costs->hessians) {
            scatter_costs(&b, costs, k);
        }
        *vouched |= (uint32_t)b.vouched << k;
    }
    leave_float_mode(mode);
    return true;
}

#endif

ALWAYS_INLINE fglqr_status find_cost_vectors(const sweep *job, shape s, int first) {
    const fglqr_cost_vectors *all = job->vectors;
    const int n = s.n;
    const int m = s.m;
    const matrix sum = padded_row(job->ws->backward.work[0], m + n);
    const fglqr_blocks targets = {all->target, (size_t)(m + n)};
    const fglqr_blocks gradients = {all->gradient, (size_t)(m + n)};
    for (int k = first; k < all->count; k++) {
        const matrix cost = required(all->cost, k, m + n, m + n);
        const matrix u = optional(all->u_reference, k, m);
        const matrix x = optional(all->x_reference, k, n);
        if (all->target != NULL) {
            gemv_pair(sum, zeros, 1, block(cost, 0, m, m + n, n), x, block(cost, 0, 0, m + n, m),
                      u);
            copy(required(targets, k, 1, m + n), sum);
        }
        if (all->x_linear.data != NULL) {
            concatenate(sum, required(all->u_linear, k, 1, m), required(all->x_linear, k, 1, n),
                        zeros, false);
        }
        if (FGLQR_WITH_CHOLESKY && all->target == NULL && x.data != NULL) {
            gemm(sum, all->x_linear.data != NULL ? sum : zeros, -1, x, block(cost, m, 0, n, m + n));
            gemm(sum, sum, -1, u, block(cost, 0, 0, m, m + n));
        }
        if (all->gradient != NULL) {
            copy(required(gradients, k, 1, m + n), sum);
        }
    }
    return FGLQR_OK;
}

#endif
