#include "riccati.h"

#include <string.h>

#define SIZED static inline __attribute__((always_inline))

/* out = start + sign left right, where entry (i, k) of `left` is at i stride + k step. */
SIZED void multiply(float *restrict out, const float *start, float sign, const float *left,
                    int stride, int step, const float *right, int rows, int depth, int columns) {
    for (int i = 0; i < rows; i++) {
        for (int j = 0; j < columns; j++) {
            float sum = start != NULL ? start[i * columns + j] : 0;
            for (int k = 0; k < depth; k++) {
                sum += sign * left[i * stride + k * step] * right[k * columns + j];
            }
            out[i * columns + j] = sum;
        }
    }
}

/* gain = huu^-1 gain, by Gauss-Jordan elimination. */
SIZED void solve_for_gain(float *restrict huu, float *restrict gain, int n, int m) {
    for (int i = 0; i < m; i++) {
        const float inverse = 1 / huu[i * m + i];
        for (int j = i + 1; j < m; j++) {
            huu[i * m + j] *= inverse;
        }
        for (int j = 0; j < n; j++) {
            gain[i * n + j] *= inverse;
        }
        for (int row = 0; row < m; row++) {
            const float factor = huu[row * m + i];
            for (int j = i + 1; row != i && j < m; j++) {
                huu[row * m + j] -= factor * huu[i * m + j];
            }
            for (int j = 0; row != i && j < n; j++) {
                gain[row * n + j] -= factor * gain[i * n + j];
            }
        }
    }
}

SIZED void solve(const lqr_data *data, float *u, float *x, int n, int m) {
    static float gains[HORIZON][MOST_INPUTS * MOST_STATES];
    float p[MOST_STATES * MOST_STATES], pa[MOST_STATES * MOST_STATES];
    float pb[MOST_STATES * MOST_INPUTS], huu[MOST_INPUTS * MOST_INPUTS];
    float hux[MOST_INPUTS * MOST_STATES], gain[MOST_INPUTS * MOST_STATES];
    memcpy(p, data->q, (size_t)(n * n) * sizeof *p);
    for (int k = HORIZON - 1; k >= 0; k--) {
        const float *a = data->a + k * n * n;
        const float *b = data->b + k * n * m;
        multiply(pa, NULL, 1, p, n, 1, a, n, n, n);
        multiply(pb, NULL, 1, p, n, 1, b, n, n, m);
        multiply(huu, data->r, 1, b, 1, m, pb, m, n, m);
        multiply(hux, NULL, 1, b, 1, m, pa, m, n, n);
        memcpy(gain, hux, (size_t)(m * n) * sizeof *gain);
        solve_for_gain(huu, gain, n, m);
        memcpy(gains[k], gain, (size_t)(m * n) * sizeof *gain);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                float sum = data->q[i * n + j];
                for (int l = 0; l < n; l++) {
                    sum += a[l * n + i] * pa[l * n + j];
                }
                for (int l = 0; l < m; l++) {
                    sum -= hux[l * n + i] * gain[l * n + j];
                }
                p[i * n + j] = sum;
            }
        }
    }
    memcpy(x, data->x0, (size_t)n * sizeof *x);
    for (int k = 0; k < HORIZON; k++, u += m, x += n) {
        float drift[MOST_STATES];
        multiply(u, NULL, -1, gains[k], n, 1, x, m, n, 1);
        multiply(drift, NULL, 1, data->a + k * n * n, n, 1, x, n, n, 1);
        multiply(x + n, drift, 1, data->b + k * n * m, m, 1, u, n, m, 1);
    }
}

#define FOR_EACH_SHAPE(X) X(4, 1) X(5, 2) X(7, 2) X(8, 3) X(9, 1) X(10, 4) X(12, 4) X(13, 4)
#define DEFINE(n, m)                                                                               \
    static void solve_##n##_##m(const lqr_data *data, float *u, float *x) {                        \
        solve(data, u, x, n, m);                                                                   \
    }
#define ENTRY(n, m) {#n "x" #m, n, m, solve_##n##_##m},

FOR_EACH_SHAPE(DEFINE)
const measured_shape measured_shapes[] = {FOR_EACH_SHAPE(ENTRY){NULL, 0, 0, NULL}};
