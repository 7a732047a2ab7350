/* Unpivoted Cholesky factors of LANES matrices at once, one in each lane. So there is no padding,
 * and no wait for a square root that other work could not fill.
 *
 * The factorisation only vouches for a matrix, or does not. It vouches for one that is symmetric to
 * round-off, and whose every pivot is either well above round-off or, with its row, round-off. */
#ifndef FGLQR_PORTABLE_BATCH_H
#define FGLQR_PORTABLE_BATCH_H

#include "matrix.h"

/* The side of the square that stays in registers. */
enum { BATCH_TILE = 3 };

/* A pivot below this share of its diagonal entry may hide a singular matrix. */
#define LEAST_PIVOT_SHARE BY_PRECISION(0x1p-10F, 0x1p-26)

typedef struct batch {
    vec *upper; /* the upper triangle, row after row */
    vec *scale; /* the square root of each diagonal entry's magnitude */
    vec *row;   /* one row, with RUN entries to spare before it */
    int side;
    unsigned vouched; /* a bit a lane */
} batch;

static inline size_t batch_numbers(int side) {
    return LANES * ((size_t)side * (size_t)(side + 5) / 2 + RUN);
}

/* `room` is aligned, and has batch_numbers(). */
ALWAYS_INLINE batch start_batch(real *room, int side) {
    vec *scale = (vec *)room;
    return (batch){scale + 2 * side + RUN, scale, scale + side + RUN, side, (1U << LANES) - 1};
}

/* Row i, as an array that is indexed by the column. */
ALWAYS_INLINE vec *upper_row(const batch *b, int i) {
    return b->upper + i * b->side - i * (i + 1) / 2;
}

/* One block for each lane. */
typedef struct lane_blocks {
    real *blocks[LANES];
    int rows, columns;
} lane_blocks;

/* Lanes beyond `count` repeat the last block. */
ALWAYS_INLINE lane_blocks blocks_in_lanes(const real *first, size_t stride, int count, int rows,
                                          int columns) {
    lane_blocks lanes = {.rows = rows, .columns = columns};
    UNROLL for (int lane = 0; lane < LANES; lane++) {
        lanes.blocks[lane] = (real *)first + (size_t)int_min(lane, count - 1) * stride;
    }
    return lanes;
}

/* Moves the RUN numbers from `at` of each block to RUN vectors, or `back`. */
ALWAYS_INLINE void move_run(vec *vectors, const lane_blocks *lanes, ptrdiff_t at, bool back) {
    vec run[RUN];
    if (back) {
        FOR_EACH(j, RUN, run[j] = vectors[j]);
        vec_scatter(lanes->blocks, at, run);
    } else {
        vec_gather(run, (const real *const *)lanes->blocks, at);
        FOR_EACH(j, RUN, vec_store((real *)(vectors + j), run[j]));
    }
}

/* The same for row i. It touches nothing outside the blocks, which may be the user's. */
ALWAYS_INLINE void move_row(vec *row, const lane_blocks *lanes, ptrdiff_t i, bool back) {
    const ptrdiff_t first = i * lanes->columns;
    const ptrdiff_t end = first + lanes->columns;
    if (lanes->columns >= RUN || (!back && end >= RUN)) {
        vec *run = row;
        UNROLL_SOME for (ptrdiff_t at = first; at < end - RUN; at += RUN, run += RUN) {
            move_run(run, lanes, at, back);
        }
        move_run(row + lanes->columns - RUN, lanes, end - RUN, back);
        return;
    }
    for (real *numbers = (real *)row; numbers < (real *)(row + lanes->columns); numbers += LANES) {
        const ptrdiff_t at = first + (numbers - (real *)row) / LANES;
        FOR_EACH(lane, LANES,
                 *(back ? lanes->blocks[lane] + at : numbers + lane) =
                     back ? numbers[lane] : lanes->blocks[lane][at]);
    }
}

ALWAYS_INLINE void copy_vectors(vec *to, const vec *from, ptrdiff_t count) {
    UNROLL_SOME for (ptrdiff_t j = 0; j < count; j++) {
        vec_store((real *)(to + j), from[j]);
    }
}

/* Takes the symmetric part of a block into the diagonal from `corner` on. Its asymmetry must be
 * within `limit`, once it is scaled to a unit diagonal. */
ALWAYS_INLINE void gather_symmetric(batch *b, int corner, const lane_blocks *from, real limit) {
    vec *scale = b->scale + corner;
    vec excess = vec_splat(0);
    vec *const first_row = upper_row(b, corner) + corner;
    const ptrdiff_t length = b->side - corner;
    for (ptrdiff_t i = 0; i < from->rows; i++) {
        move_row(b->row, from, i, false);
        scale[i] = vec_sqrt(vec_abs(b->row[i]));
        const vec row_limit = vec_mul(scale[i], vec_splat(limit));
        vec *above = first_row + i;
        for (ptrdiff_t j = 0; j < i; j++, above += length - j) {
            const vec difference = vec_fms(*above, vec_splat(1), b->row[j]);
            excess = vec_max(excess, vec_fms(row_limit, scale[j], vec_abs(difference)));
            *above = vec_fma(difference, vec_splat((real)0.5), *above);
        }
        copy_vectors(above, b->row + i, from->rows - i);
    }
    b->vouched &= mask_bits(lanes_at_least(vec_splat(0), excess));
}

/* Takes the transpose of a block into the top right corner. */
ALWAYS_INLINE void gather_corner(const batch *b, const lane_blocks *from) {
    for (int i = 0; i < from->rows; i++) {
        move_row(b->row, from, i, false);
        vec *to = b->upper + from->columns + i;
        for (int j = 0; j < from->columns; j++, to += b->side - j) {
            *to = b->row[j];
        }
    }
}

/* Writes whole rows. Below the diagonal they are zeros, unless the matrix is to be `symmetric`. */
ALWAYS_INLINE void scatter_rows(const batch *b, const lane_blocks *to, bool symmetric) {
    const ptrdiff_t side = b->side;
    for (ptrdiff_t i = 0; i < side; i++) {
        const vec *above = b->upper + i;
        for (ptrdiff_t j = 0; symmetric && j < i; j++, above += side - j) {
            b->row[j] = *above;
        }
        if (!symmetric) {
            b->row[i - 1] = vec_splat(0); /* those before it are zero from the rows above */
        }
        copy_vectors(b->row + i, upper_row(b, (int)i) + i, side - i);
        move_row(b->row, to, i, true);
    }
}

typedef struct pivot_limits {
    int definite;   /* so many of the first pivots may not be round-off */
    real least;     /* below it, a pivot's products could underflow */
    real round_off; /* of an entry that should be zero, once the diagonal is 1 */
    real shift;     /* the share of the diagonal that is taken off before factoring */
} pivot_limits;

/* The rows from i that are being factored. One whose pivot is round-off gets an inverse of zero. */
typedef struct batch_rows {
    vec inverse[BATCH_TILE];
    int i, size;
    unsigned sound[BATCH_TILE]; /* the lanes whose pivot is not round-off */
} batch_rows;

ALWAYS_INLINE void take_pivot(batch *b, batch_rows *rows, int r, vec pivot, vec original,
                              pivot_limits limits) {
    const vec least =
        vec_max(vec_mul(original, vec_splat(LEAST_PIVOT_SHARE)), vec_splat(limits.least));
    const lane_mask sound = lanes_at_least(pivot, least);
    rows->sound[r] = mask_bits(sound);
    if (UNLIKELY(rows->sound[r] != (1U << LANES) - 1)) { /* an entry too small to judge by */
        b->vouched &= mask_bits(lanes_at_least(original, vec_splat(limits.least))) |
                      mask_bits(lanes_at_least(vec_splat(0), original));
    }
    /* The root and the division run side by side, so the pivot's inverse may not underflow. */
    b->vouched &= mask_bits(lanes_at_least(vec_splat(1 / limits.least), original));
    const vec safe = vec_max(pivot, least);
    rows->inverse[r] = vec_mul(vec_sqrt(safe), vec_keep(sound, vec_divide(vec_splat(1), safe)));
}

/* Factors the square of these rows that begins at column j. */
ALWAYS_INLINE void factor_square(batch *b, batch_rows *rows, int j, bool diagonal,
                                 pivot_limits limits) {
    const int i = rows->i;
    vec sums[BATCH_TILE][BATCH_TILE];
    UNROLL for (int r = 0; r < rows->size; r++) {
        UNROLL for (int c = diagonal ? r : 0; c < rows->size; c++) {
            sums[r][c] = upper_row(b, i + r)[j + c];
        }
        if (diagonal) {
            sums[r][r] = vec_fms(sums[r][r], vec_splat(limits.shift), sums[r][r]);
        }
    }
    const vec *above = b->upper;
    for (int k = 0; k < i; k++, above += b->side - k) {
        UNROLL for (int r = 0; r < rows->size; r++) {
            UNROLL for (int c = diagonal ? r : 0; c < rows->size; c++) {
                sums[r][c] = vec_fms(above[i + r], above[j + c], sums[r][c]);
            }
        }
    }
    UNROLL for (int r = 0; r < rows->size; r++) {
        vec *row = upper_row(b, i + r);
        UNROLL for (int c = diagonal ? r : 0; c < rows->size; c++) {
            UNROLL for (int k = 0; k < r; k++) {
                sums[r][c] = vec_fms(upper_row(b, i + k)[i + r], sums[k][c], sums[r][c]);
            }
            if (diagonal && c == r) {
                take_pivot(b, rows, r, sums[r][r], row[i + r], limits);
            }
            if (UNLIKELY(rows->sound[r] != (1U << LANES) - 1)) {
                const vec size =
                    diagonal && c == r ? row[i + r] : vec_mul(b->scale[i + r], b->scale[j + c]);
                const vec limit = vec_mul(size, vec_splat(limits.round_off));
                const unsigned negligible = mask_bits(lanes_at_least(limit, vec_abs(sums[r][c])));
                b->vouched &= rows->sound[r] | (i + r < limits.definite ? 0 : negligible);
            }
            row[j + c] = sums[r][c] = vec_mul(sums[r][c], rows->inverse[r]);
        }
    }
}

ALWAYS_INLINE void factor_rows(batch *b, int i, int size, pivot_limits limits) {
    batch_rows rows = {.i = i, .size = size};
    factor_square(b, &rows, i, true, limits);
    for (int j = i + size; j < b->side; j += size) {
        factor_square(b, &rows, j, false, limits);
    }
}

/* In place. The odd rows come first, where there is least to sum. */
NOINLINE void factor_batch(batch *whole, pivot_limits limits) {
    batch b = *whole;
    int i = 0;
    for (; i < b.side % BATCH_TILE; i++) {
        factor_rows(&b, i, 1, limits);
    }
    for (; i < b.side; i += BATCH_TILE) {
        factor_rows(&b, i, BATCH_TILE, limits);
    }
    whole->vouched = b.vouched;
}

#endif
