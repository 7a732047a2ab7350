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

/* Moves column i of the dense rows into the batch's row. All of them are zero from column `end`. */
ALWAYS_INLINE void reflect_lanes(const batch *b, int i, int end, int dense_rows) {
    vec *top = b->row;
    vec *w = b->scale;
    vec square = vec_mul(top[i], top[i]);
    for (int r = 0; r < dense_rows; r++) {
        const vec *row = upper_row(b, r);
        square = vec_fma(row[i], row[i], square);
        for (int j = i + 1; j < end; j++) {
            w[j] = r == 0 ? vec_mul(row[i], row[j]) : vec_fma(row[i], row[j], w[j]);
        }
    }
    const lane_mask normal = lanes_at_least(square, vec_splat(REAL_MIN));
    const vec t = vec_select(normal, top[i], vec_splat(1));
    const vec s = vec_sqrt(vec_select(normal, square, vec_splat(1)));
    const vec inverse = vec_divide(vec_splat(1), vec_mul(s, vec_add(s, t)));
    const reflector h = {t, s, inverse, vec_mul(vec_add(s, t), inverse)};
    top[i] = vec_select(normal, s, top[i]);
    for (int j = i + 1; j < end; j++) {
        w[j] = apply_reflector(h, top + j, w[j]);
    }
    for (int r = 0; r < dense_rows; r++) {
        vec *row = upper_row(b, r);
        const vec y = row[i];
        for (int j = i + 1; j < end; j++) {
            row[j] = vec_fms(y, w[j], row[j]);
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
            reflect_lanes(b, i, end, dense_rows);
        }
        move_upper_row(b, out, i, true);
    }
    return i;
}

#endif
