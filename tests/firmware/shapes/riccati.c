/* Compiled once for each shape, with N states and M inputs. */
#include "riccati.h"

#include <string.h>

/* NOLINTNEXTLINE(bugprone-macro-parentheses): it declares i */
#define FOR(i, count) for (int i = 0; i < (count); i++)
#define EACH(i, rows, j, columns, statement) FOR(i, rows) FOR(j, columns) statement
#define SUM(start, i, count, term)                                                                 \
    __extension__({                                                                                \
        float sum_##i = (start);                                                                   \
        FOR(i, count) sum_##i += (term);                                                           \
        sum_##i;                                                                                   \
    })

/* gain = huu^-1 gain, by Gauss-Jordan elimination. */
static void solve_for_gain(float huu[M][M], float gain[M][N]) {
    for (int i = 0; i < M; i++) {
        const float inverse = 1 / huu[i][i];
        FOR(j, M) huu[i][j] *= inverse;
        FOR(j, N) gain[i][j] *= inverse;
        for (int row = 0; row < M; row++) {
            const float factor = huu[row][i];
            if (row != i) {
                FOR(j, M) huu[row][j] -= factor * huu[i][j];
                FOR(j, N) gain[row][j] -= factor * gain[i][j];
            }
        }
    }
}

static void step_back(const float a[N][N], const float b[N][M], const float q[N][N],
                      const float r[M][M], float p[N][N], float kept_gain[M][N]) {
    float pa[N][N], pb[N][M], huu[M][M], hux[M][N], gain[M][N];
    EACH(i, N, j, N, pa[i][j] = SUM(0, l, N, p[i][l] * a[l][j]));
    EACH(i, N, j, M, pb[i][j] = SUM(0, l, N, p[i][l] * b[l][j]));
    EACH(i, M, j, M, huu[i][j] = SUM(r[i][j], l, N, b[l][i] * pb[l][j]));
    EACH(i, M, j, N, gain[i][j] = hux[i][j] = SUM(0, l, N, b[l][i] * pa[l][j]));
    solve_for_gain(huu, gain);
    EACH(i, M, j, N, kept_gain[i][j] = gain[i][j]);
    EACH(i, N, j, N,
         p[i][j] = SUM(SUM(q[i][j], l, N, a[l][i] * pa[l][j]), c, M, -hux[c][i] * gain[c][j]));
}

static void solve(const lqr_data *data, float *restrict u, float *restrict x) {
    static float gains[HORIZON][M][N];
    const float(*a)[N][N] = (const void *)data->a;
    const float(*b)[N][M] = (const void *)data->b;
    float p[N][N];
    memcpy(p, data->q, sizeof p);
    for (int k = HORIZON - 1; k >= 0; k--) {
        step_back(a[k], b[k], (const void *)data->q, (const void *)data->r, p, gains[k]);
    }
    memcpy(x, data->x0, N * sizeof *x);
    for (int k = 0; k < HORIZON; k++, u += M, x += N) {
        FOR(i, M) u[i] = SUM(0, l, N, -gains[k][i][l] * x[l]);
        FOR(i, N) x[N + i] = SUM(SUM(0, l, N, a[k][i][l] * x[l]), c, M, b[k][i][c] * u[c]);
    }
}

const measured_shape SHAPE = {NAME, N, M, solve};
