/* Householder QR with row pivoting: the slow way, for a stack whose dense rows are much heavier
 * than its triangle. Cheap redundant inputs make one, and so does a heavy terminal cost.
 *
 * A reflector leaves round-off in each dense row, in proportion to that row. Where the row itself
 * then cancels, the round-off drowns the light rows. Moving the heaviest row to the top first takes
 * it out of the stack whole. Here y is divided by t, and a head holds the swap and s / t. */
#ifndef FGLQR_PORTABLE_PIVOTING_H
#define FGLQR_PORTABLE_PIVOTING_H

#include "stack.h"

/* A column may shrink by this much before the fast way is given up. */
#define SHRINK_LIMIT BY_PRECISION(64.0F, 4096.0)

/* Whether what the first `inputs` reflectors left of some column is that far below what they took.
 */
ROUTINE bool a_column_shrank(const real *result, int width, int side, int inputs) {
    for (int j = 1; j < side; j++) {
        real largest[2] = {0, 0}; /* taken, and left */
        for (int i = 0; i <= j; i++) {
            real *part = &largest[i >= int_min(j, inputs)];
            *part = real_max(*part, real_abs(result[i * width + j]));
        }
        if (largest[0] > SHRINK_LIMIT * largest[1]) {
            return true;
        }
    }
    return false;
}

/* The same, but looks only where some input's dense rows outweigh the triangle. */
FOLDED bool needs_pivoting(const stacked_rows *q, int inputs) {
    const int width = q->vectors * LANES;
    for (const real *head = q->heads; head < q->heads + 2 * inputs; head += 2) {
        if (RARELY(head[1] > SHRINK_LIMIT * head[0])) {
            return a_column_shrank(q->result + q->first, width, width - q->first, inputs);
        }
    }
    return false;
}

/* `swap` is 0 for none, or one more than the dense row; negative if that row is negated too. */
ROUTINE void swap_top(real *top, real *rest, ptrdiff_t stride, real swap) {
    if (swap != 0) {
        real *other = rest + ((int)real_abs(swap) - 1) * stride;
        const real heavy = swap < 0 ? -*other : *other;
        *other = *top;
        *top = heavy;
    }
}

/* One swap and reflector on one column. `y` and `rest` have the same stride. */
ROUTINE void reflect_pivoted(real *top, real *rest, const real *y, ptrdiff_t stride, int rows,
                             const real *head) {
    swap_top(top, rest, stride, head[0]);
    real sum = *top;
    for (int i = 0; i < rows; i++) {
        sum = real_fma(y[i * stride], rest[i * stride], sum);
    }
    sum /= head[1];
    const real z = (*top + sum) / (head[1] + 1);
    *top = sum;
    for (int i = 0; i < rows; i++) {
        rest[i * stride] = real_fma(-z, y[i * stride], rest[i * stride]);
    }
}

/* Returns false on overflow. */
ROUTINE bool triangularise_pivoted(const stacked_rows *q) {
    const int width = q->vectors * LANES;
    real *head = q->heads;
    real *row = q->result;
    for (int column = q->first; column < width; column++, head += 2, row += width) {
        const real *top = triangle_row(q, column);
        real *y = q->dense + column;
        real t = row[column] = top[column];
        head[0] = 0;
        for (int i = 0; i < q->rows; i++) {
            if (real_abs(y[i * width]) > t) {
                t = real_abs(y[i * width]);
                head[0] = (real)(y[i * width] < 0 ? -1 - i : 1 + i);
            }
        }
        swap_top(row + column, y, width, head[0]);
        real square = 1;
        for (int i = 0; t > 0 && i < q->rows; i++) {
            y[i * width] /= t;
            square = real_fma(y[i * width], y[i * width], square);
        }
        head[1] = real_sqrt(square);
        row[column] = t * head[1];
        if (!(row[column] <= REAL_MAX)) {
            return false;
        }
        for (int j = column + 1; j < width; j++) {
            row[j] = top[j];
            reflect_pivoted(row + j, q->dense + j, y, width, q->rows, head);
        }
    }
    return true;
}

#endif
