/* A pivot that should be zero comes out as rounding error, in proportion to the terms that
 * cancelled in it. So each column of the stack is compared with the size of its terms, which makes
 * the result independent of units. The data were rounded to the problem's precision, so that is the
 * precision that counts. */
#include "uniqueness.h"

#include <float.h>
#include <math.h>

enum { THIS_STAGE, NEXT_STAGE };

void measure_terms(const workspace *w, int stage) {
    const int first_state = w->n + w->m;
    const matrix sizes = w->term_sizes;
    copy(column_range(sizes, NEXT_STAGE, 1), column_range(sizes, THIS_STAGE, 1));
    for (int j = w->n; j < w->width - 1; j++) {
        AT(sizes, j, THIS_STAGE) = column_norm(w->cost.rows, j);
    }
    for (int i = 0; i < w->n; i++) {
        const double size = column_norm(w->cost_to_go.rows, i);
        /* The cost-to-go may itself be what a cancellation left. */
        const double former = stage + 1 < w->horizon ? AT(sizes, first_state + i, NEXT_STAGE) : 0;
        for (int j = w->n; j < w->width - 1; j++) {
            AT(sizes, j, THIS_STAGE) +=
                fabs(AT(w->dynamics, i, j)) * (j < first_state ? fmax(size, former) : size);
        }
    }
}

int undetermined_input(const workspace *w) {
    const double epsilon = w->precision == FGLQR_FLOAT32 ? FLT_EPSILON : DBL_EPSILON;
    for (int input = 0; input < w->m; input++) {
        /* The largest move of this input, helped by those before it, that costs just 1. */
        const matrix move = row_range(w->vector, 0, input + 1);
        set_zero(move);
        AT(move, input, 0) = 1;
        divide_left(move, 1, block(w->stack.rows, w->n, w->n, input + 1, input + 1));

        double terms = 0;
        for (int i = 0; i <= input; i++) {
            terms += fabs(AT(move, i, 0)) * AT(w->term_sizes, w->n + i, THIS_STAGE);
        }
        if (!(4 * epsilon * terms < 1)) { /* a zero pivot makes it NaN */
            return input;
        }
    }
    return -1;
}
