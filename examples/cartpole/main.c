/* Swings a pole up from hanging, catches it, and holds it through a shove. The simulated pole is
 * heavier and longer than the controller believes. Fails unless the pole ends at rest upright.
 *
 *   cartpole [figure.svg] */
#include "controller.h"
#include "plot.h"

#include <math.h>
#include <stdio.h>

enum { SHOVE_TICK = 200, TICKS = 400 };

#define SHOVE 1.0 /* added to the spin, in radians a second */
#define DEGREES (180 / PI)

typedef struct recording {
    double time[TICKS], position[TICKS], angle[TICKS], force[TICKS];
} recording;

static void record(recording *run, int tick, state x, double force) {
    run->time[tick] = tick * TICK;
    run->position[tick] = x.at[POSITION];
    run->angle[tick] = x.at[ANGLE] * DEGREES;
    run->force[tick] = force;
}

static void simulate(const controller *control, const cartpole *plant, state x, recording *run) {
    for (int tick = 0; tick < TICKS; tick++) {
        x.at[SPIN] += tick == SHOVE_TICK ? SHOVE : 0;
        const double force = controller_force(control, tick, x);
        record(run, tick, x, force);
        x = cartpole_step(plant, x, force);
    }
}

/* The largest magnitude from a tick on; NaN if there is one. */
static double peak_from(const double *values, int first) {
    double peak = 0;
    for (int tick = first; tick < TICKS; tick++) {
        peak = isnan(values[tick]) || fabs(values[tick]) > peak ? fabs(values[tick]) : peak;
    }
    return peak;
}

static bool draw(const char *path, const controller *control, const recording *run) {
    recording plan;
    for (int tick = 0; tick < SWING_TICKS; tick++) {
        record(&plan, tick, control->plan.x[tick], control->plan.force[tick]);
    }
    double iteration[MAX_ITERATIONS + 1];
    for (int i = 0; i <= MAX_ITERATIONS; i++) {
        iteration[i] = i;
    }
    const plot_series descent = {.x = iteration,
                                 .y = control->cost_history,
                                 .count = (size_t)control->iterations + 1,
                                 .style = PLOT_MARKED};
    plot_panel panels[4] = {[3] = {.x_label = "iLQR iteration",
                                   .y_label = "cost of the plan",
                                   .series = &descent,
                                   .series_count = 1,
                                   .log_y = true}};

    const char *const labels[] = {"angle from upright (degrees)", "position (m)", "force (N)"};
    const double *const planned[] = {plan.angle, plan.position, plan.force};
    const double *const actual[] = {run->angle, run->position, run->force};
    plot_series lines[3][3];
    for (int i = 0; i < 3; i++) {
        lines[i][0] =
            (plot_series){"plan", plan.time, planned[i], SWING_TICKS, PLOT_GREY, PLOT_BAND};
        lines[i][1] = (plot_series){"iLQR policy",   run->time, actual[i],
                                    SWING_TICKS + 1, PLOT_BLUE, PLOT_SOLID};
        lines[i][2] = (plot_series){"steady gain",
                                    run->time + SWING_TICKS,
                                    actual[i] + SWING_TICKS,
                                    TICKS - SWING_TICKS,
                                    PLOT_RED,
                                    PLOT_SOLID};
        panels[i] = (plot_panel){
            .x_label = "time (s)", .y_label = labels[i], .series = lines[i], .series_count = 3};
    }
    return plot_write_svg(path,
                          &(plot_figure){.title = "Cart-pole: swung up, caught, and shoved at 4 s",
                                         .panels = panels,
                                         .panel_count = 4,
                                         .columns = 2});
}

int main(int argc, char **argv) {
    if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
        fputs("usage: cartpole [figure.svg]\n", stderr);
        return 2;
    }
    const char *path = argc == 2 ? argv[1] : EXAMPLE_OUTPUT_DIR "/cartpole.svg";
    const cartpole believed = {.cart_mass = 1, .pole_mass = 0.2, .length = 0.5};
    const cartpole actual = {.cart_mass = 1, .pole_mass = 0.22, .length = 0.51};
    const state hanging = {{[ANGLE] = PI}};

    static controller control;
    static recording run;
    if (!controller_design(&control, &believed, hanging)) {
        return 1;
    }
    simulate(&control, &actual, hanging, &run);

    const int last_second = TICKS - (int)(1 / TICK);
    const double lean = peak_from(run.angle, SWING_TICKS);
    const double final_lean = peak_from(run.angle, last_second);
    const double final_offset = peak_from(run.position, last_second);
    printf("iLQR: %d iterations took the cost from %.0f to %.1f\n", control.iterations,
           control.cost_history[0], control.plan.cost);
    printf("caught at %.1f degrees; leans at most %.1f degrees from then on\n",
           run.angle[SWING_TICKS], lean);
    printf("last second: within %.3f degrees and %.1f mm of rest\n", final_lean,
           final_offset * 1e3);
    if (!draw(path, &control, &run)) {
        perror(path);
        return 1;
    }
    printf("wrote %s\n", path);

    const bool held =
        control.iterations < MAX_ITERATIONS && lean < 20 && final_lean < 0.2 && final_offset < 0.01;
    if (!held) {
        fputs("the pole was not swung up and held\n", stderr);
    }
    return held ? 0 : 1;
}
