/* A pivot that should be zero comes out as the rounding error of the terms that cancelled in it.
 * So it is compared with their size, which no choice of units changes. */
#include "uniqueness.h"

#define RANK_TOLERANCE 0x1p-21F /* 4 units in the last place */

/* An entry of the dense rows is a sum of products of the message with [B A]. */
static void measure_terms(const model_store *store, step s, const state_factor *near,
                          const triangle *top, term_sizes *sizes) {
    const term_sizes former = *sizes;
    for (int c = 0; c < s.m + s.n; c++) {
        float size = 0;
        for (int i = 0; i <= c; i++) {
            PIPELINE(copy, 1, i);
            size = larger_magnitude(size, top->rows[s.n + i].entry[s.n + c]);
        }
        sizes->of[c] = size;
    }
    for (int j = 0; j < s.n; j++) {
        float size = 0;
        for (int i = 0; i <= j; i++) {
            PIPELINE(copy, 1, i);
            size = larger_magnitude(size, near->cholesky[i][j]);
        }
        /* The message may itself be what a cancellation left. */
        const float before_cancellation = larger_magnitude(size, former.of[s.m + j]);
        for (int c = 0; c < s.m + s.n; c++) {
            PIPELINE(measure, 1, c);
            sizes->of[c] +=
                magnitude(dynamics_entry(store, s, j, c)) * (c < s.m ? before_cancellation : size);
        }
    }
}

int undetermined_input(const model_store *store, step s, const state_factor *near,
                       const triangle *top, const conditionals *finished, int base,
                       term_sizes *sizes) {
    measure_terms(store, s, near, top, sizes);
    for (int j = 0; j < s.m; j++) {
        const row *own = &finished->rows[base + s.n + j];
        const float cancellation = sizes->of[j] / magnitude(own->entry[s.n + j]);
        if (!(cancellation < 1 / RANK_TOLERANCE)) { /* 0/0 too */
            return j;
        }
        /* Eliminating this input passes its errors on to the later ones. */
        for (int c = j + 1; c < s.m; c++) {
            PIPELINE(measure, 1, c - j - 1);
            sizes->of[c] += magnitude(own->entry[s.n + c]) * cancellation;
        }
    }
    return -1;
}
