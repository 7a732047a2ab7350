/* Reflectors one at a time, for a stacked matrix that is small enough to be bound by latency.
 *
 * Each reflector waits for the one before. So one pass over D applies a reflector and sums the next
 * one's w. The vector that holds the next column leads, and the pass over the others then hides the
 * square root and the division. */
#ifndef FGLQR_PORTABLE_PASSES_H
#define FGLQR_PORTABLE_PASSES_H

#include "../sizes.h"
#include "reflector.h"

/* A pass applies a reflector to some vectors of columns, and sums them against the next column. */
typedef struct pass {
    real *top, *dense, *w; /* the starts of the reflector's row of T, of D's first row, and of w */
    ptrdiff_t stride;
    int rows;
    size_t next;           /* the next column's place in a row */
    size_t end;            /* and that of the first to be left alone */
    real *scalars, square; /* of the reflector in hand */
    bool applies;          /* else it only sums */
    reflector h;
    /* The leading vector's pass works the next column out a second time, in every lane, which is
     * quicker than to read it back from the row. Both must round alike. */
    vec z_next, squares[2];
    vec z[2], sums[2][2];
} pass;

/* Adds a b to each of two partial sums in turn, which halves the latency. */
ALWAYS_INLINE void add_in_turn(vec *sums, vec a, vec b, bool first) {
    const vec sum = first ? vec_mul(a, b) : vec_fma(a, b, sums[0]);
    sums[0] = sums[1];
    sums[1] = sum;
}

ALWAYS_INLINE void pass_row(pass *p, const real *column, real *row, int i, int vectors,
                            bool leading) {
    const vec y = vec_splat(p->applies ? column[-1] : 0);
    vec next = vec_splat(column[0]);
    if (leading) {
        next = p->applies ? vec_fms(y, p->z_next, next) : next;
        add_in_turn(p->squares, next, next, IS_FIXED(p->rows) && i == 1);
    }
    UNROLL for (int v = 0; v < vectors; v++) {
        vec part = vec_load(row + v * LANES);
        if (p->applies) {
            part = vec_fms(y, p->z[v], part);
            vec_store(row + v * LANES, part);
        }
        add_in_turn(p->sums[v], next, part, IS_FIXED(p->rows) && i < 2);
    }
}

ALWAYS_INLINE void pass_vectors(pass *p, size_t at, int vectors, bool leading) {
    const lane_mask later = lanes_from(leading ? (int)(p->next - at) : 0);
    UNROLL for (int v = 0; v < vectors; v++) {
        p->sums[v][0] = p->sums[v][1] = vec_splat(0);
        if (p->applies) {
            vec result = vec_load(p->top + at + v * LANES);
            const vec z = apply_reflector(p->h, &result, vec_load(p->w + at + v * LANES));
            p->z[v] = leading ? vec_keep(later, z) : z;
            vec_store(p->top + at + v * LANES, leading ? vec_keep(later, result) : result);
        }
    }
    const real *column = opaque(p->dense + p->next);
    real *first = opaque(p->dense + at);
    FOR_EACH(i, p->rows,
             pass_row(p, column + i * p->stride, first + i * p->stride, i, vectors, leading));
    FOR_EACH(v, vectors, vec_store(p->w + at + v * LANES, vec_add(p->sums[v][0], p->sums[v][1])));
}

/* Leaves the next column's reflector in the pass. */
ALWAYS_INLINE void run_pass(pass *p, vec t) {
    size_t at = (size_t)p->stride > LANES ? p->next / LANES * LANES : 0;
    if (p->applies) {
        vec top = vec_splat(p->top[p->next]);
        p->z_next = apply_reflector(p->h, &top, vec_splat(p->w[p->next]));
    }
    p->squares[0] = vec_mul(t, t);
    p->squares[1] = vec_splat(0);
    pass_vectors(p, at, 1, true);
    const vec square = vec_add(p->squares[0], p->squares[1]);
    const reflector next = make_reflector(t, square);
    const bool in_twos = p->applies && IS_FIXED(p->stride) && p->stride > 2 * LANES;
    for (at += LANES; in_twos && at + LANES < (size_t)p->stride; at += 2 * LANES) {
        pass_vectors(p, at, 2, false);
    }
    for (; at < (size_t)p->stride; at += LANES) {
        pass_vectors(p, at, 1, false);
        if (in_twos || (IS_FIXED(p->stride) && p->stride <= 2 * LANES)) {
            break;
        }
    }
    p->h = next;
    p->square = vec_lane(square, 0);
}

/* For the reflectors from j to below `end`. The sizes of `dense` may be constants. */
ALWAYS_INLINE void open_passes(pass *p, const stacked_matrix *q, matrix dense, int j, int end,
                               column_state state) {
    const ptrdiff_t padding = dense.stride - dense.columns;
    p->top = q->triangle.data - padding + j * dense.stride;
    p->dense = dense.data - padding;
    p->w = q->room;
    p->stride = dense.stride;
    p->rows = dense.rows;
    p->next = (size_t)(padding + j);
    p->end = (size_t)(padding + end);
    p->scalars = q->scalars + 2 * j;
    p->applies = false;
    if (state != SUMMED) {
        run_pass(p, vec_splat(p->top[p->next]));
    }
    if (state == UNTOUCHED) {
        p->scalars[0] = p->top[p->next];
        p->scalars[1] = p->square;
    } else {
        p->h = kept_reflector(p->scalars);
        p->square = p->scalars[1];
    }
    p->applies = true;
}

/* Returns false where the passes end: at a column that is not safe, or that has no other after it.
 */
ALWAYS_INLINE bool take_pass(pass *p) {
    if (p->next >= p->end - (p->end == (size_t)p->stride) || UNLIKELY(!is_safe(p->square))) {
        return false;
    }
    const real s = vec_lane(p->h.s, 0);
    const real t = p->top[++p->next + (size_t)p->stride];
    run_pass(p, vec_splat(t));
    p->top[p->next - 1] = s;
    p->top += p->stride;
    *(p->scalars += 2) = t;
    p->scalars[1] = p->square;
    return true;
}

/* Returns how many reflectors are left, from one that is not safe. */
ALWAYS_INLINE int close_passes(const pass *p) {
    if (p->next < p->end && is_safe(p->square)) {
        vec_store(p->top + p->stride - LANES, vec_keep(lanes_from(LANES - 1), p->h.s));
        return 0;
    }
    return (int)(p->end - p->next);
}

/* Applies the reflectors from j to below `end`. Returns `end`, or the first that is not safe. */
ALWAYS_INLINE int run_passes(stacked_matrix *q, int j, int end, column_state state, int rows,
                             ptrdiff_t stride) {
    pass p;
    open_passes(&p, q, (matrix){q->dense.data, rows, q->dense.columns, stride, 1}, j, end, state);
    while (take_pass(&p)) {
    }
    return end - close_passes(&p);
}

#ifdef VECTORISED
/* The passes are compiled for each small count of rows and of vectors, where 0 is any. */
/* clang-format off */
#define FOR_EACH_VECTOR_COUNT(X, rows) X(rows, 0) X(rows, 1) X(rows, 2) X(rows, 3) X(rows, 4)      \
    X(rows, 5) X(rows, 6) X(rows, 7) X(rows, 8) X(rows, 9)
/* clang-format on */
#define IS_LIKELY(rows, vectors)                                                                   \
    ((vectors)*LANES + 4 >= (rows) && ((vectors)-1) * LANES <= 2 * (rows) &&                       \
     (vectors) * sizeof(vec) <= SMALL_ROW_BYTES)
#define DEFINE_PASSES(count, vectors)                                                              \
    NOINLINE int passes_##count##_##vectors(stacked_matrix *q, int j, int end,                     \
                                            column_state state) {                                  \
        return run_passes(q, j, end, state, IS_SMALL(count) ? (count) : q->dense.rows,             \
                          (vectors) ? (vectors)*LANES : q->dense.stride);                          \
    }
#define DEFINE_ROWS(count)                                                                         \
    FOR_EACH_VECTOR_COUNT(DEFINE_PASSES, count)                                                    \
    NOINLINE void reflect_##count(const matrix *y, const real *scalars, int step, real *top,       \
                                  real *rest) {                                                    \
        reflect_rows(*y, scalars, step, top, rest, IS_SMALL(count) ? (count) : y->rows);           \
    }
#define PASS_ENTRY(rows, vectors)                                                                  \
    IS_LIKELY(rows, vectors) ? passes_##rows##_##vectors : passes_##rows##_0,
#define IF_PASSES(count)                                                                           \
    if (IS_SMALL(count) && dense.rows == (count)) {                                                \
        static pass_routine *const table[] = {FOR_EACH_VECTOR_COUNT(PASS_ENTRY, count)};           \
        return dense.stride < 10 * LANES ? table[dense.stride / LANES] : passes_##count##_0;       \
    }
#define IF_ROWS(count) IS_SMALL(count) && rows == (count) && !pivoted ? reflect_##count:
DEFINE_ROWS(0)
FOR_EACH_ROW_COUNT(DEFINE_ROWS)

static inline pass_routine *passes_for(matrix dense) {
    (void)dense;
    FOR_EACH_ROW_COUNT(IF_PASSES) /* NOLINT(bugprone-branch-clone): 0 stands for itself */
    return passes_0_0;
}

ALWAYS_INLINE column_routine *reflect_for(int rows, bool pivoted) {
    (void)rows, (void)pivoted;
    return FOR_EACH_ROW_COUNT(IF_ROWS) reflect_0;
}

ALWAYS_INLINE int run_sized_passes(stacked_matrix *q, int j, int end, matrix dense) {
    (void)dense;
    return q->passes(q, j, end, UNTOUCHED);
}
#endif

#endif
