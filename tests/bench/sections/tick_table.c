#include "tick_table.h"

#include "section.h"
#include "stopwatch.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct summary {
    tick_cost median, worst;
} summary;

/* Picks one solver's cost out of a tick's. */
typedef struct solver_place {
    bool is_peer;
    size_t index; /* of the setup, or of the start */
    fglqr_precision accuracy;
} solver_place;

/* All NaN if any tick is. */
static summary summarise(const tick_costs *ticks, size_t count, solver_place place) {
    double *times = allocate_zeros(2 * count, sizeof *times);
    double *iterations = times + count;
    bool complete = count > 0;
    for (size_t i = 0; i < count; i++) {
        const tick_cost cost = place.is_peer ? ticks[i].hpipm[place.index][place.accuracy]
                                             : ticks[i].library[place.index];
        times[i] = cost.microseconds;
        iterations[i] = cost.iterations;
        complete &= !isnan(cost.microseconds);
    }
    summary result = {{NAN, NAN}, {NAN, NAN}};
    if (complete) {
        result.median =
            (tick_cost){stopwatch_median(times, count), stopwatch_median(iterations, count)};
        result.worst = (tick_cost){times[count - 1], iterations[count - 1]};
    }
    free(times);
    return result;
}

static void print_summary(summary costs) {
    print_number(8, 1, costs.median.microseconds);
    print_number(8, 1, costs.worst.microseconds);
    print_number(5, 0, costs.median.iterations);
    print_number(4, 0, costs.worst.iterations);
}

static void print_speeds(summary own, summary peer, speed_targets targets) {
    print_summary(peer);
    print_ratio(peer.median.microseconds / own.median.microseconds, targets.median);
    print_ratio(peer.worst.microseconds / own.worst.microseconds, targets.worst);
    putchar('\n');
}

void print_tick_heading(void) {
    printf("%19s%16s%9s%16s%9s%8s%18s\n", "", "libfglqr", "iters", "HPIPM", "iters", "speed",
           "worst");
}

bool print_tick_table(const tick_costs *ticks, size_t count, speed_targets targets) {
    bool accurate = true;
    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        const library_setup setup = library_setups[i];
        const summary own = summarise(ticks, count, (solver_place){.index = i});
        const summary peer = summarise(ticks, count, (solver_place){true, 0, setup.precision});
        printf("  %-9s%-8s", elimination_name(setup.elimination), precision_name(setup.precision));
        print_summary(own);
        print_speeds(own, peer, i == QR_32 ? targets : (speed_targets){0});
        accurate &= !isnan(own.median.microseconds);
    }
    return accurate;
}

void print_against_start(const tick_costs *ticks, size_t count, size_t setup, size_t start,
                         const char *name, speed_targets targets) {
    const solver_place peer = {true, start, library_setups[setup].precision};
    printf("  %-42s", name);
    print_speeds(summarise(ticks, count, (solver_place){.index = setup}),
                 summarise(ticks, count, peer), targets);
}
