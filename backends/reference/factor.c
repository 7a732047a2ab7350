#include "factor.h"

#include <math.h>

factor empty_stack(factor storage, int columns) {
    const factor stack = {block(storage.rows, 0, 0, 0, columns),
                          column_range(storage.gradient, 0, columns)};
    set_zero(stack.gradient);
    return stack;
}

static matrix add_rows(factor *stack, int count) {
    stack->rows.rows += count;
    return row_range(stack->rows, stack->rows.rows - count, count);
}

void stack_factor(factor *stack, factor f, matrix map) {
    multiply(add_rows(stack, f.rows.rows), f.rows, map);
    add_product(stack->gradient, 1, f.gradient, map);
}

void stack_unit_cost(factor *stack, int first, int count) {
    const matrix rows = add_rows(stack, count);
    set_zero(rows);
    set_identity(column_range(rows, first, count));
}

static void swap_rows(matrix a, int first, int second) {
    for (int j = 0; j < a.columns; j++) {
        const double kept = AT(a, first, j);
        AT(a, first, j) = AT(a, second, j);
        AT(a, second, j) = kept;
    }
}

/* Householder QR is accurate for small rows only if each column pivots on a large entry. */
static void pivot_rows(matrix a) {
    for (int j = 0; j + 1 < a.columns; j++) {
        int largest = j;
        for (int i = j + 1; i < a.rows; i++) {
            largest = fabs(AT(a, i, j)) > fabs(AT(a, largest, j)) ? i : largest;
        }
        swap_rows(a, j, largest);
    }
}

bool eliminate(factor stack, matrix conditional, double *scratch) {
    const int count = conditional.rows;
    const int others = conditional.columns;
    pivot_rows(stack.rows);
    if (!triangularise(stack.rows, scratch)) {
        return false;
    }
    /* The top rows, the only ones that hold v, now cost |T v + C s|^2 + 2 g v. */
    const matrix triangle = block(stack.rows, 0, 0, count, count);
    const matrix coupling = block(stack.rows, 0, count, count, others);

    /* With h = g T^-1, that is |T v + C s + h'|^2 - 2 h C s, plus a constant. */
    const matrix h = column_range(stack.gradient, 0, count);
    divide_right(h, triangle);
    add_product(column_range(stack.gradient, count, others), -1, h, coupling);

    /* So v = -T^-1 (C s + h'). */
    copy(conditional, coupling);
    for (int i = 0; i < count; i++) {
        AT(conditional, i, others - 1) += AT(h, 0, i);
    }
    divide_left(conditional, -1, triangle);
    return true;
}

factor remaining_factor(factor stack, int eliminated) {
    const int columns = stack.rows.columns - eliminated;
    return (factor){block(stack.rows, eliminated, eliminated, columns - 1, columns),
                    column_range(stack.gradient, eliminated, columns)};
}
