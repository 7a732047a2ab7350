/* Adds a diagonal D to T'T, for LANES triangular factors at once: the QR of T over D^1/2. It takes
 * a singular T, and any D that is not negative. Row i of D^1/2 is zero before column i, so it joins
 * the dense rows only there. */
#ifndef FGLQR_PORTABLE_DIAGONAL_UPDATE_H
#define FGLQR_PORTABLE_DIAGONAL_UPDATE_H

#include "batch.h"
#include "reflector.h"

ALWAYS_INLINE bool is_zero(vec v) {
    return mask_bits(lanes_at_least(vec_splat(0), vec_abs(v))) == (1U << LANES) - 1;
}

/* Moves row i of each block to the batch's row, or `back`, but for most of its zeros. */
ALWAYS_INLINE void move_upper_row(const batch *b, const lane_blocks *blocks, int i, bool back) {
    const int first = int_max(int_min(i, b->side - RUN), 0);
    lane_blocks part = {.rows = 1, .columns = b->side - first};
    FOR_EACH(lane, LANES, part.blocks[lane] = blocks->blocks[lane] + i * b->side + first);
    move_row(b->row + first, &part, 0, back);
}

/* So many dense rows share a reflector, whose entries then stay in registers. */
enum { ROWS_A_REFLECTOR = HAS_VECTORS ? 4 : 1 };

/* Moves column i of `count` dense rows into the batch's row. All of them are zero from column
 * `end`. */
ALWAYS_INLINE void reflect_lanes(const batch *b, int i, int end, int first, int count) {
    vec *top = b->row;
    vec *rows[ROWS_A_REFLECTOR];
    vec y[ROWS_A_REFLECTOR];
    vec square = vec_mul(top[i], top[i]);
    UNROLL for (int r = 0; r < count; r++) {
        rows[r] = upper_row(b, first + r);
        y[r] = rows[r][i];
        square = vec_fma(y[r], y[r], square);
    }
    const lane_mask normal = lanes_at_least(square, vec_splat(REAL_MIN));
    const vec t = vec_select(normal, top[i], vec_splat(1));
    const vec s = vec_sqrt(vec_select(normal, square, vec_splat(1)));
    const vec inverse = vec_divide(vec_splat(1), vec_mul(s, vec_add(s, t)));
    const reflector h = {t, s, inverse, vec_mul(vec_add(s, t), inverse)};
    top[i] = vec_select(normal, s, top[i]);
    for (int j = i + 1; j < end; j++) {
        vec w = vec_mul(y[0], rows[0][j]);
        UNROLL for (int r = 1; r < count; r++) {
            w = vec_fma(y[r], rows[r][j], w);
        }
        w = apply_reflector(h, top + j, w);
        UNROLL for (int r = 0; r < count; r++) {
            rows[r][j] = vec_fms(y[r], w, rows[r][j]);
        }
    }
}

ALWAYS_INLINE void reflect_dense_rows(const batch *b, int i, int end, int dense_rows) {
    int first = 0;
    for (; first + ROWS_A_REFLECTOR <= dense_rows; first += ROWS_A_REFLECTOR) {
        reflect_lanes(b, i, end, first, ROWS_A_REFLECTOR);
    }
    UNROLL for (int count = 1; count < ROWS_A_REFLECTOR; count++) {
        if (first + count == dense_rows) {
            reflect_lanes(b, i, end, first, count);
        }
    }
}

/* Writes the rows of `out` down to the last that D changes, and returns how many that is. Below the
 * diagonal, `out` must be zero. The batch's triangle takes the dense rows. */
ALWAYS_INLINE int add_diagonal(const batch *b, const lane_blocks *out, const lane_blocks *factors,
                               const vec *diagonal) {
    int last = b->side;
    while (last > 0 && is_zero(diagonal[last - 1])) {
        last--;
    }
    int dense_rows = 0;
    int end = 0;
    int i = 0;
    for (; i < int_max(last, end); i++) {
        move_upper_row(b, factors, i, false);
        dense_rows = end > i ? dense_rows : 0;
        if (!is_zero(diagonal[i])) {
            vec *row = upper_row(b, dense_rows++);
            for (int j = i; j < b->side; j++) {
                row[j] = j == i ? vec_sqrt(diagonal[i]) : vec_splat(0);
            }
        }
        if (dense_rows > 0) {
            const int least = int_max(end, i + 1);
            for (end = b->side; end > least && is_zero(b->row[end - 1]);) {
                end--;
            }
            reflect_dense_rows(b, i, end, dense_rows);
        }
        move_upper_row(b, out, i, true);
    }
    return i;
}

#endif
