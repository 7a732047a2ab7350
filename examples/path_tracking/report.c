#include "report.h"

#include "plot.h"

#include <stdio.h>

static const struct {
    const char *name, *dynamics, *label;
    plot_colour colour;
    plot_style style;
} variants[DRIVE_VARIANTS] = {
    [DRIVE_RICCATI] = {"Riccati", "exact", "Riccati", PLOT_SKY, PLOT_BAND},
    [DRIVE_EXACT] = {"exact", "exact", "exact", PLOT_BLUE, PLOT_SOLID},
    [DRIVE_BACKWARD] = {"backward", "P = 2^10", "backward, P = 1024", PLOT_ORANGE, PLOT_SOLID},
    [DRIVE_BIDIRECTIONAL] = {"bidirectional", "P = 2^10", "bidirectional, P = 1024", PLOT_BLACK,
                             PLOT_DASHED},
};

void report_table(const drive_record drives[DRIVE_VARIANTS]) {
    puts("variant        dynamics  ticks  tracking cost  median solve");
    for (int i = 0; i < DRIVE_VARIANTS; i++) {
        const drive_record *record = &drives[i];
        printf("%-13s  %-8s  ", variants[i].name, variants[i].dynamics);
        if (record->status != FGLQR_OK) {
            printf("refused: %s\n", record->why);
        } else {
            printf("%5zu  %9.4f m^2  %9.1f us%s\n", record->ticks, record->tracking_cost,
                   record->median_solve_microseconds, record->arrived ? "" : "  (never arrived)");
        }
    }
}

void report_swap(const drive_record swapped[DRIVE_VARIANTS],
                 const drive_record unswapped[DRIVE_VARIANTS]) {
    puts("\nvariant        swapped at tick  largest gap to the drive without a swap");
    for (int i = DRIVE_EXACT; i < DRIVE_VARIANTS; i++) {
        if (swapped[i].arrived) {
            printf("%-13s  %15zu  %.1e m\n", variants[i].name, swapped[i].swap_tick,
                   drive_largest_gap(&swapped[i], &unswapped[i]));
        }
    }
}

bool report_figure(const char *path, const course *road,
                   const drive_record drives[DRIVE_VARIANTS]) {
    enum { POINTS = 200 };
    double x[POINTS], y[POINTS];
    for (int i = 0; i < POINTS; i++) {
        const course_point point = course_sample(road, i * (road->samples - 1) / (POINTS - 1));
        x[i] = point.x;
        y[i] = point.y;
    }
    const drive_record *exact = &drives[DRIVE_EXACT];
    const size_t swap = exact->swap_tick;
    const plot_series map[] = {
        {"course", x, y, POINTS, PLOT_GREY, PLOT_BAND},
        {"driven path (exact)", exact->x, exact->y, exact->ticks, PLOT_BLUE, PLOT_SOLID},
        {"start", x, y, 1, PLOT_GREEN, PLOT_DOTS},
        {"backend swapped", &exact->x[swap], &exact->y[swap], 1, PLOT_RED, PLOT_DOTS},
    };

    plot_series errors[DRIVE_VARIANTS];
    size_t error_count = 0;
    for (int i = 0; i < DRIVE_VARIANTS; i++) {
        if (drives[i].status == FGLQR_OK) {
            errors[error_count++] =
                (plot_series){variants[i].label, drives[i].time,     drives[i].distance,
                              drives[i].ticks,   variants[i].colour, variants[i].style};
        }
    }

    const plot_panel panels[] = {
        {"A vehicle follows a course at 10 km/h", "x (m)", "y (m)", map, swap > 0 ? 4 : 3,
         .equal_scale = true, .height = 370},
        {"Distance to the nearest course point", "time (s)", "to the left (m)", errors, error_count,
         .height = 170},
    };
    return plot_write_svg(path, &(plot_figure){.panels = panels, .panel_count = 2});
}
