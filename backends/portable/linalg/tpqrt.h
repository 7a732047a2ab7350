/* QR of a triangle that stands over dense rows, as LAPACK's tpqrt: by panels or by passes. */
#ifndef FGLQR_PORTABLE_TPQRT_H
#define FGLQR_PORTABLE_TPQRT_H

#include "columns.h"
#include "panel.h"
#include "passes.h"

/* Goes on from a column that is not safe, or that pivots. */
NOINLINE void reflect_with_care(stacked_matrix *q, int j) {
    for (const int end = q->triangle.rows; j < end;) {
        const real diagonal = normalise_column(q, j, q->dense.data + j, q->dense.stride);
        q->passes(q, j, j + 1, NORMALISED);
        *entry(q->triangle, j, j) = diagonal;
        j = q->pivoting || j + 1 == end ? j + 1 : q->passes(q, j + 1, end, SUMMED);
    }
}

enum { HAS_PANELS = HAS_VECTORS || !IS_BUILT_FOR_SIZE };

static inline bool takes_panels(size_t rows, size_t columns) {
    return HAS_PANELS && columns >= 2 * PANEL &&
           rows > (columns * sizeof(real) > SMALL_ROW_BYTES ? SMALL_ROWS - PANEL : SMALL_ROWS);
}

/* In numbers. */
static inline size_t tpqrt_room(size_t rows, size_t columns) {
    return larger(whole_vectors(columns),
                  takes_panels(rows, columns) ? PANEL * whole_vectors(rows) : 0);
}

/* Under few rows, passes are the faster over the last vectors of a row. */
ALWAYS_INLINE int reflectors_in_panels(const stacked_matrix *q) {
    const int last = q->dense.rows <= SMALL_ROWS ? 3 * LANES : 0;
    const int count = int_min(q->triangle.rows, q->triangle.columns - last + PANEL - 1);
    return int_max(count, 0) / PANEL * PANEL;
}

NOINLINE void prepare_stack(stacked_matrix *q, bool keeps_y, bool pivoting, real *reflectors) {
    const bool panels = takes_panels((size_t)q->dense.rows, (size_t)q->dense.columns);
    q->passes = passes_for(q->dense);
    q->in_panels = panels && !pivoting ? reflectors_in_panels(q) : 0;
    q->reflectors = reflectors;
    q->keeps_y = keeps_y;
    q->pivoting = pivoting;
}

/* `dense` is q's own, with sizes that may be constants. */
ALWAYS_INLINE void tpqrt_sized(stacked_matrix *q, matrix dense) {
    int j = 0;
    for (; HAS_PANELS && UNLIKELY(j < q->in_panels); j += PANEL) {
        reflect_panel(q, j);
    }
    const int end = q->triangle.rows;
    j = j < end && !UNLIKELY(q->pivoting) ? run_sized_passes(q, j, end, dense) : j;
    if (UNLIKELY(j < end)) {
        reflect_with_care(q, j);
    }
}

ALWAYS_INLINE void tpqrt(stacked_matrix *q) {
    tpqrt_sized(q, q->dense);
}

/* Two small ones at once, a reflector of each in turn, so that each fills the other's waits.
 * Neither pivots. `a` and `b` are copies of them whose sizes are constants. */
ALWAYS_INLINE void tpqrt_pair(stacked_matrix *first, stacked_matrix a, stacked_matrix *second,
                              stacked_matrix b) {
    pass of_a;
    pass of_b;
    open_passes(&of_a, &a, a.dense, 0, a.triangle.rows, UNTOUCHED);
    open_passes(&of_b, &b, b.dense, 0, b.triangle.rows, UNTOUCHED);
    for (bool going = true; going;) {
        going = take_pass(&of_a);
        going |= take_pass(&of_b);
    }
    const int left[] = {close_passes(&of_a), close_passes(&of_b)};
    if (UNLIKELY(left[0] + left[1] > 0)) {
        reflect_with_care(first, a.triangle.rows - left[0]);
        reflect_with_care(second, b.triangle.rows - left[1]);
    }
}

/* Applies kept reflectors to the column [top; rest]. Short of panels, it rounds as a pass does. A
 * `step` of -1 takes them last to first, which undoes them on [top; -rest] if none has pivoted.
 * `rest` is padded, and `room` is as for tpqrt. */
ALWAYS_INLINE void reflect_column(matrix y, const real *scalars, bool pivoted, int step, real *top,
                                  real *rest, real *room) {
    if (HAS_VECTORS && !pivoted && takes_panels((size_t)y.rows, (size_t)y.columns)) {
        reflect_long_column(&y, scalars, step, top, rest, room);
    } else if (!HAS_VECTORS && IS_FIXED(y.rows) && y.rows <= SMALL_ROWS && !pivoted) {
        reflect_rows(y, scalars, step, top, rest, y.rows);
    } else {
        reflect_for(y.rows, pivoted)(&y, scalars, step, top, rest);
    }
}

#endif
