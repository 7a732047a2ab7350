#include "riccati.h"

/* Big enough for every matrix here; the entries outside a smaller one stay zero. */
typedef struct matrix {
    int rows, columns;
    float at[STATES][STATES];
} matrix;

static matrix from_rows(int rows, int columns, const float *values) {
    matrix result = {.rows = rows, .columns = columns};
    for (int i = 0; i < rows * columns; i++) {
        result.at[i / columns][i % columns] = values[i];
    }
    return result;
}

static matrix identity(int order) {
    matrix result = {.rows = order, .columns = order};
    for (int i = 0; i < order; i++) {
        result.at[i][i] = 1;
    }
    return result;
}

static matrix transposed(matrix a) {
    matrix result = {.rows = a.columns, .columns = a.rows};
    for (int i = 0; i < STATES; i++) {
        for (int j = 0; j < STATES; j++) {
            result.at[j][i] = a.at[i][j];
        }
    }
    return result;
}

/* sum + sign * a * b */
static matrix add_product(matrix sum, float sign, matrix a, matrix b) {
    for (int i = 0; i < a.rows; i++) {
        for (int k = 0; k < a.columns; k++) {
            for (int j = 0; j < b.columns; j++) {
                sum.at[i][j] += sign * a.at[i][k] * b.at[k][j];
            }
        }
    }
    return sum;
}

static matrix product(matrix a, matrix b) {
    return add_product((matrix){.rows = a.rows, .columns = b.columns}, 1, a, b);
}

static matrix inverse_2x2(matrix a) {
    const float determinant = a.at[0][0] * a.at[1][1] - a.at[0][1] * a.at[1][0];
    const float entries[] = {a.at[1][1] / determinant, -a.at[0][1] / determinant,
                             -a.at[1][0] / determinant, a.at[0][0] / determinant};
    return from_rows(2, 2, entries);
}

/* From X = Q, repeat K = (R + B'XB)^-1 B'XA and X = Q + A'X(A - BK). Then u = -K x. */
void riccati_solve(const tracking_error *error, float input[INPUTS]) {
    const matrix a = from_rows(STATES, STATES, error->a);
    const matrix b = from_rows(STATES, INPUTS, error->b);
    const matrix a_t = transposed(a);
    const matrix b_t = transposed(b);
    const matrix q = identity(STATES);
    const matrix r = identity(INPUTS);

    matrix cost_to_go = q;
    matrix gain = {0};
    for (int stage = HORIZON - 1; stage >= 0; stage--) {
        const matrix bt_x = product(b_t, cost_to_go);
        gain = product(inverse_2x2(add_product(r, 1, bt_x, b)), product(bt_x, a));
        cost_to_go = add_product(q, 1, product(a_t, cost_to_go), add_product(a, -1, b, gain));
    }
    const matrix feedback = product(gain, from_rows(STATES, 1, error->state));
    for (int i = 0; i < INPUTS; i++) {
        input[i] = -feedback.at[i][0];
    }
}
