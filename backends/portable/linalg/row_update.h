/* Adds g'g to T'T by Givens rotations, for LANES triangular factors and sparse rows g at once. A
 * rotation is accurate whichever of its two rows is the larger, so their order does not matter. */
#ifndef FGLQR_PORTABLE_ROW_UPDATE_H
#define FGLQR_PORTABLE_ROW_UPDATE_H

#include "diagonal_update.h"

typedef struct row_update {
    batch factor; /* its first rows, as far as a rotation has come */
    const lane_blocks *given;
    int rows;
    int *ends; /* each of those is zero from this column */
    vec *row;  /* g, which is zero between updates */
} row_update;

/* `ends` is room for a number a row. */
ALWAYS_INLINE row_update start_row_update(batch b, const lane_blocks *given, int *ends) {
    FOR_EACH(j, b.side, b.scale[j] = vec_splat(0));
    return (row_update){b, given, 0, ends, b.scale};
}

ALWAYS_INLINE void take_next_row(row_update *update) {
    const batch *b = &update->factor;
    const int i = update->rows++;
    move_upper_row(b, update->given, i, false);
    copy_vectors(upper_row(b, i) + i, b->row + i, b->side - i);
    int end = b->side;
    while (end > i + 1 && is_zero(b->row[end - 1])) {
        end--;
    }
    update->ends[i] = end;
}

/* Moves column i of `row` into `top`. Both are zero from column `end`. */
ALWAYS_INLINE void rotate_lanes(vec *top, vec *row, int i, int end) {
    const vec y_squared = vec_mul(row[i], row[i]);
    const lane_mask turns = lanes_at_least(y_squared, vec_splat(REAL_MIN));
    const vec square = vec_select(turns, vec_fma(top[i], top[i], y_squared), vec_splat(1));
    const vec length = vec_sqrt(square);
    const vec inverse = vec_divide(vec_splat(1), length);
    const vec cosine = vec_select(turns, vec_mul(top[i], inverse), vec_splat(1));
    const vec sine = vec_keep(turns, vec_mul(row[i], inverse));
    top[i] = vec_select(turns, length, top[i]);
    row[i] = vec_splat(0);
    for (int j = i + 1; j < end; j++) {
        const vec above = top[j];
        top[j] = vec_fma(sine, row[j], vec_mul(cosine, above));
        row[j] = vec_fms(sine, above, vec_mul(cosine, row[j]));
    }
}

/* Takes in update->row, which is zero outside the columns from `first` to below `end`. */
NOINLINE void add_row(row_update *update, int first, int end) {
    for (int i = first; i < end; i++) {
        if (is_zero(update->row[i])) {
            continue;
        }
        while (update->rows <= i) {
            take_next_row(update);
        }
        end = update->ends[i] = int_max(end, update->ends[i]);
        rotate_lanes(upper_row(&update->factor, i), update->row, i, end);
    }
}

/* Writes the rows that may have changed, and returns how many that is. Below the diagonal, `out`
 * must be zero. */
ALWAYS_INLINE int finish_row_update(const row_update *update, const lane_blocks *out) {
    const batch *b = &update->factor;
    for (int i = 0; i < update->rows; i++) {
        b->row[i - 1] = vec_splat(0); /* those before it are zero from the rows above */
        copy_vectors(b->row + i, upper_row(b, i) + i, b->side - i);
        move_upper_row(b, out, i, true);
    }
    return update->rows;
}

#endif
