#include "comparison.h"
#include "plot.h"
#include "section.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { HPIPM = LIBRARY_SETUPS, EIGEN, CURVES };

/* Float32 Cholesky is to reach this multiple of Eigen's speed from 5 states up. */
static const double eigen_target = 1.5;

/* Each array has one entry a shape. */
typedef struct sweep {
    size_t count;
    double *states;
    double *times[CURVES], *over_hpipm[CURVES];
} sweep;

static sweep sweep_create(size_t count) {
    sweep curves = {count, allocate_zeros((1 + 2 * CURVES) * count, sizeof(double)), {0}, {0}};
    for (size_t i = 0; i < CURVES; i++) {
        curves.times[i] = curves.states + (1 + i) * count;
        curves.over_hpipm[i] = curves.states + (1 + CURVES + i) * count;
    }
    return curves;
}

static void record(sweep *curves, size_t point, const comparison *result) {
    curves->states[point] = result->work.spec.size.n;
    for (size_t i = 0; i < CURVES; i++) {
        const solver *entrant = i == HPIPM   ? result->hpipm
                                : i == EIGEN ? result->eigen
                                             : result->solvers[i];
        curves->times[i][point] = entrant != NULL ? entrant->time.median : NAN;
        curves->over_hpipm[i][point] = entrant != NULL ? speed_over(entrant, result->hpipm) : NAN;
    }
}

static void print_row(const sweep *curves, size_t point, const comparison *result) {
    const shape size = result->work.spec.size;
    print_shape(size);
    for (size_t i = 0; i < CURVES; i++) {
        print_number(8, 2, curves->times[i][point]);
    }
    printf("  ");
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        print_number(7, 2, curves->over_hpipm[i][point]);
        putchar(curves->over_hpipm[i][point] <= 1 ? '!' : ' ');
    }
    if (result->eigen != NULL) {
        print_ratio(speed_over(result->solvers[CHOLESKY_32], result->eigen),
                    size.n >= 5 ? eigen_target : 0);
    }
    putchar('\n');
}

static bool has_points(const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!isnan(values[i])) {
            return true;
        }
    }
    return false;
}

/* Returns how many of `lines` it filled. */
static size_t make_lines(const sweep *curves, double *const values[CURVES], plot_series *lines) {
    static const plot_series looks[CURVES] = {
        [QR_32] = {.label = "fglqr QR f32", .colour = PLOT_BLUE, .style = PLOT_MARKED},
        [QR_64] = {.label = "fglqr QR f64", .colour = PLOT_BLUE, .style = PLOT_DASHED},
        [CHOLESKY_32] = {.label = "fglqr Cholesky f32", .colour = PLOT_GREEN, .style = PLOT_MARKED},
        [CHOLESKY_64] = {.label = "fglqr Cholesky f64", .colour = PLOT_GREEN, .style = PLOT_DASHED},
        [HPIPM] = {.label = "HPIPM", .colour = PLOT_BLACK},
        [EIGEN] = {.label = "Eigen f32", .colour = PLOT_RED, .style = PLOT_MARKED}};
    size_t count = 0;
    for (size_t i = 0; i < CURVES; i++) {
        if (has_points(values[i], curves->count)) {
            lines[count] = looks[i];
            lines[count].x = curves->states;
            lines[count].y = values[i];
            lines[count++].count = curves->count;
        }
    }
    return count;
}

static bool draw(const sweep *curves, const bench_options *options) {
    plot_series times[CURVES];
    plot_series speeds[CURVES];
    const plot_panel speed_panel = {.x_label = "states, with a third as many inputs",
                                    .y_label = "speed, as a multiple of HPIPM's",
                                    .series = speeds,
                                    .series_count = make_lines(curves, curves->over_hpipm, speeds),
                                    .log_y = true,
                                    .height = 280};
    const plot_panel time_panel = {.x_label = speed_panel.x_label,
                                   .y_label = "median time (microseconds)",
                                   .series = times,
                                   .series_count = make_lines(curves, curves->times, times),
                                   .log_y = true,
                                   .height = 220};
    /* Without HPIPM there are only the times. One legend serves both panels. */
    const bool both = speed_panel.series_count > 0;
    for (size_t i = 0; both && i < time_panel.series_count; i++) {
        times[i].label = NULL;
    }
    const plot_panel panels[] = {both ? speed_panel : time_panel, time_panel};
    char title[128];
    snprintf(title, sizeof title, "%s, over %d stages on one thread",
             options->part == WHOLE_TICK ? "Set a new time-varying model, solve and read"
                                         : "Solve a new time-varying model",
             TICK_HORIZON);
    const plot_figure figure = {
        .title = title, .panels = panels, .panel_count = both ? 2 : 1, .width = 880};
    if (!plot_write_svg(options->svg_path, &figure)) {
        perror(options->svg_path);
        return false;
    }
    printf("\nDrew %s\n", options->svg_path);
    return true;
}

bool run_sweep(const bench_options *options) {
    printf("Median microseconds a %s, N=%d, and multiples of the peers' speed in their fastest\n"
           "correct modes. A ! marks a point that is not ahead of HPIPM.\n\n",
           part_name(options->part), TICK_HORIZON);
    printf("%60s%-32s%s\n", "", "over HPIPM", "over Eigen");
    puts("shape     QR 32   QR 64 Chol 32 Chol 64   HPIPM   Eigen"
         "    QR 32   QR 64 Chol 32 Chol 64  Chol 32");
    sweep curves = sweep_create(options->shape_count);
    bool passed = true;
    for (size_t point = 0; point < curves.count; point++) {
        comparison result;
        comparison_start(&result, options->shapes[point], MODEL_TICK);
        comparisons_run(&result, 1, options->part, scaled_length(options, 0.5));
        record(&curves, point, &result);
        print_row(&curves, point, &result);
        passed &= comparison_finish(&result);
    }
    /* One point makes no curve, and should not replace the last whole figure. */
    if (curves.count > 1) {
        passed &= draw(&curves, options);
    }
    free(curves.states);
    return passed;
}
