/* The structure-preserving doubling algorithm (Chu, Fan, Lin and Wang, 2004). After k steps, X is
 * the cost-to-go of a horizon of 2^k:
 *
 *   W = I + G X      X += A'X inverse(W) A      G += A inverse(W) G A'      A = A inverse(W) A
 *
 * from X = Q and G = B B'. A vanishes quadratically just when the plant can be stabilised. */
#include "design/regulator.h"

/* to = inverse(I + G X) from */
static void solve_coupling(matrix to, matrix g, matrix x, matrix from, matrix coupling) {
    matrix_set_identity(coupling, 1);
    matrix_add_product(coupling, g, x);
    matrix_copy(to, from);
    matrix_solve(coupling, to, true);
}

bool regulator_double(const regulator *r) {
    const matrix x = r->cost_to_go, a = r->square[0], g = r->square[1];
    const matrix solved_a = row_range(r->stack, 0, r->n),
                 solved_g = row_range(r->stack, r->n, r->n);
    const matrix product = r->square[2];
    const matrix state_cost = column_range(r->cost, r->m, r->n);
    matrix_copy(a, r->a);
    matrix_multiply(g, r->b, transposed(r->b));
    matrix_multiply(x, transposed(state_cost), state_cost);

    for (int k = 0; k < MAX_DOUBLINGS; k++) {
        solve_coupling(solved_a, g, x, a, product);
        solve_coupling(solved_g, g, x, g, product);
        matrix_multiply(product, x, solved_a);
        matrix_add_product(x, transposed(a), product);
        matrix_symmetrise(x);
        matrix_multiply(product, a, solved_g);
        matrix_add_product(g, product, transposed(a));
        matrix_symmetrise(g);
        matrix_multiply(product, a, solved_a);
        matrix_copy(a, product);

        const real remainder = matrix_norm(a);
        if (isinf(remainder) || remainder <= REAL_EPSILON) {
            return isfinite(remainder) && isfinite(matrix_norm(x));
        }
    }
    return false;
}
