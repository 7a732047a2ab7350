/* Views of matrices, and copying and transposing them. */
#ifndef FGLQR_PORTABLE_ROWS_H
#define FGLQR_PORTABLE_ROWS_H

#include "../simd/simd.h"

/* Rows that are read as vectors. */
typedef struct row_view {
    const real *data;
    ptrdiff_t stride;
} row_view;

/* A matrix that is read a number at a time, so that a transpose is only a swap of its steps. */
typedef struct entry_view {
    const real *data;
    ptrdiff_t row_step, column_step;
} entry_view;

FOLDED real entry(entry_view matrix, int row, int column) {
    return matrix.data[row * matrix.row_step + column * matrix.column_step];
}

FOLDED entry_view transposed(const real *matrix, ptrdiff_t stride) {
    return (entry_view){matrix, 1, stride};
}

/* NULL stands for zeros. The last vector may overlap the one before. */
FOLDED void copy_numbers(real *to, const real *from, int count) {
    if (count < LANES) {
        for (int i = 0; i < count; i++) {
            to[i] = from != NULL ? from[i] : 0;
        }
        return;
    }
    for (int i = 0; i < count; i += LANES) {
        const int at = int_min(i, count - LANES);
        vec_store(to + at, from != NULL ? vec_load(from + at) : vec_splat(0));
    }
}

ROUTINE void copy_matrix(real *to, ptrdiff_t stride, entry_view from, int rows, int columns) {
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            to[i * stride + j] = entry(from, i, j);
        }
    }
}

FOLDED void transpose_square(real *to, ptrdiff_t to_stride, const real *from, ptrdiff_t stride) {
#ifdef HAS_VEC_TRANSPOSE
    vec_transpose(to, to_stride, from, stride);
#else
    copy_matrix(to, to_stride, transposed(from, stride), 4, 4);
#endif
}

/* Writes the transpose of a matrix of at least four by four. The last squares may overlap. */
FOLDED void transpose_squares(real *to, ptrdiff_t stride, row_view from, int rows, int columns) {
    for (int column = 0; column < columns; column += 4) {
        const int j = int_min(column, columns - 4);
        real *square = to + j * stride;
        const real *source = from.data + j;
        for (int left = rows; left > 4; left -= 4, square += 4, source += 4 * from.stride) {
            transpose_square(square, stride, source, from.stride);
        }
        transpose_square(to + j * stride + rows - 4, stride,
                         from.data + (rows - 4) * from.stride + j, from.stride);
    }
}

ROUTINE void transpose(real *to, ptrdiff_t stride, row_view from, int rows, int columns) {
    if (LANES == 1 || rows < 4 || columns < 4) {
        copy_matrix(to, stride, transposed(from.data, from.stride), columns, rows);
    } else {
        transpose_squares(to, stride, from, rows, columns);
    }
}

#endif
