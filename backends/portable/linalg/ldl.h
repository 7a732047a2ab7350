/* Symmetric elimination without square roots. */
#ifndef FGLQR_PORTABLE_LDL_H
#define FGLQR_PORTABLE_LDL_H

#include "gemm.h"

ALWAYS_INLINE void eliminate_rows(matrix rows, matrix scaled, int count) {
    vec h[TILE_ROWS][TILE_ROWS]; /* above the diagonal U, on it -1/D, and below it -U'/D */
    UNROLL for (int i = 0; i < count; i++) {
        UNROLL for (int j = i; j < count; j++) {
            h[i][j] = vec_splat(*entry(rows, i, j));
            UNROLL for (int k = 0; k < i; k++) {
                h[i][j] = vec_fma(h[i][k], h[k][j], h[i][j]);
            }
        }
        h[i][i] = splat_divide(vec_splat(-1), h[i][i]);
        UNROLL for (int j = i + 1; j < count; j++) {
            h[j][i] = vec_mul(h[i][j], h[i][i]);
        }
    }
    FOR_EACH_SCALAR(v, vectors_for(rows.columns), {
        const int column = v * LANES - padding_of(rows.columns);
        vec row[TILE_ROWS];
        UNROLL for (int i = 0; i < count; i++) {
            if (LANES == 1 && IS_FIXED(rows.columns) && column < i) {
                break;
            }
            row[i] = vec_load(entry(rows, i, column));
            UNROLL for (int k = 0; k < i; k++) {
                row[i] = vec_fma(h[i][k], row[k], row[i]);
            }
            if (i > 0) {
                vec_store(entry(rows, i, column), row[i]);
            }
            vec_store(entry(scaled, i, column), vec_mul(row[i], h[i][i]));
        }
    });
}

/* Eliminates the first rows of H = start + left'right, without forming the others. They become U,
 * upper trapezoidal with the diagonal D, so that H = U'D^-1 U but for the Schur complement.
 *
 * `left` and `right` each have room for those rows under their first `depth`. U goes under `left`
 * and -D^-1 U under `right`, so that start + left'right is then the Schur complement.
 * The first TILE_ROWS columns of those `depth` rows of `left` are read from `corner`. */
ALWAYS_INLINE void ldl(matrix start, matrix corner, matrix left, matrix right) {
    const int depth = corner.rows;
    const int count = left.rows - depth;
    FOR_EACH_SCALAR(group, (count + TILE_ROWS - 1) / TILE_ROWS, {
        const int first = group * TILE_ROWS;
        const int height = int_min(count - first, TILE_ROWS);
        const int above = depth + first;
        const int columns = left.columns - first;
        const matrix rows = block(left, above, first, height, columns);
        gemm_upper(rows, block(start, first, first, height, columns),
                   transposed(block(first == 0 ? corner : left, 0, first, above, height)),
                   block(right, 0, first, above, columns));
        UNROLL for (int constant = TILE_ROWS; constant > 0; constant--) {
            if (height == constant) {
                eliminate_rows(rows, block(right, above, first, height, columns), constant);
            }
        }
    });
}

/* One step of Gauss-Jordan elimination on the first `rows` rows of `a`: variable j is replaced by
 * -(row j) z / pivot, where z has a new variable in its place, whose entry in that row is `own`.
 * Row j itself becomes -own / pivot times what it was. `work` is a padded row. */
ALWAYS_INLINE void exchange_variable(matrix a, int j, real pivot, real own, matrix work) {
    const vec inverse = splat_divide(vec_splat(1), vec_splat(pivot));
    const int first = -padding_of(a.columns);
    for (int column = first; column < a.columns; column += LANES) {
        const lane_mask from = lanes_from(int_max(0, int_min(j - column, LANES)));
        const lane_mask after = lanes_from(int_max(0, int_min(j + 1 - column, LANES)));
        const vec row = vec_load(entry(a, j, column));
        const vec replaced = vec_select(after, row, vec_select(from, vec_splat(own), row));
        vec_store(work.data + column, vec_mul(replaced, inverse));
    }
    const int home = first + (j - first) / LANES * LANES;
    const vec others = vec_select(lanes_from(j + 1 - home), vec_splat(1),
                                  vec_select(lanes_from(j - home), vec_splat(0), vec_splat(1)));
    for (int i = 0; i < a.rows; i++) {
        const vec factor = vec_splat(*entry(a, i, j));
        for (int column = first; column < a.columns; column += LANES) {
            const vec old = vec_load(entry(a, i, column));
            vec_store(entry(a, i, column),
                      i == j ? vec_mul(old, vec_mul(vec_splat(-own), inverse))
                             : vec_fms(factor, vec_load(work.data + column),
                                       column == home ? vec_mul(old, others) : old));
        }
    }
}

#endif
