/* Sums of products, in the working precision or in twice that, as the result's vector asks. */
#ifndef FGLQR_SRC_SOLUTION_SUMS_H
#define FGLQR_SRC_SOLUTION_SUMS_H

#include "base/real.h"
#include "problem/data.h"

/* Each number is high[i] + low[i]. Without `low` it is in the working precision, and without `high`
 * it is zero. */
typedef struct sum_vector {
    real *high, *low;
} sum_vector;

/* NULL data stands for zeros. */
typedef struct block_view {
    const real *data;
    int rows, columns;
    ptrdiff_t row_step, column_step;
} block_view;

static inline sum_vector tail_of(sum_vector v, size_t first) {
    return (sum_vector){v.high != NULL ? v.high + first : NULL,
                        v.low != NULL ? v.low + first : NULL};
}

static inline block_view transpose_of(block_view a) {
    return (block_view){a.data, a.columns, a.rows, a.column_step, a.row_step};
}

static inline real entry_of(block_view a, int row, int column) {
    return a.data[row * a.row_step + column * a.column_step];
}

static inline sum_vector field_vector(const fglqr_data *data, fglqr_field field, int stage) {
    return (sum_vector){(real *)fglqr_given_block(data, field, stage), NULL};
}

static inline block_view field_block(const fglqr_data *data, fglqr_field field, int stage, int rows,
                                     int columns) {
    return (block_view){fglqr_given_block(data, field, stage), rows, columns, columns, 1};
}

#define sum_set TYPED(fglqr_sum_set)
#define sum_add TYPED(fglqr_sum_add)
#define sum_add_product TYPED(fglqr_sum_add_product)
#define sum_add_magnitudes TYPED(fglqr_sum_add_magnitudes)

/* y = factor x, y += factor x and y += factor A x. The factor is a power of two, of either sign. */
void sum_set(sum_vector y, real factor, sum_vector x, int count);
void sum_add(sum_vector y, real factor, sum_vector x, int count);
void sum_add_product(sum_vector y, real factor, const block_view *a, sum_vector x);

/* y += |A| |x|, in the working precision. `x` may be NULL. */
void sum_add_magnitudes(real *y, const block_view *a, const real *x);

#endif
