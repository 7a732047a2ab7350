/* Rows, rates and soft limits against HPIPM's interior-point solver, on every tick of the examples'
 * closed loops. */
#include "loops/loop_race.h"
#include "section.h"
#include "tick_table.h"

#include <stdio.h>

/* HPIPM's starts: its default and then, from a search of the powers of ten, the best cold one and
 * the warm ones with the best worst tick and the best median. */
static const struct contest {
    const example_loop *loop;
    loop_start starts[MOST_STARTS];
} contests[] = {
    {&corridor_loop, {{false, HPIPM_DEFAULT_MU0}, {false, 100}, {true, 1e-3}, {true, 1e-6}}},
    {&quadruped_loop, {{false, HPIPM_DEFAULT_MU0}, {false, 1e-4}, {true, 1e-4}, {true, 1e-6}}}};

static bool print_ticks(const struct contest *contest, const tick_costs *ticks, size_t count) {
    const speed_targets targets = {.median = 3, .worst = 1.5};
    const bool accurate = print_tick_table(ticks, count, targets);
#if BENCH_WITH_HPIPM
    for (size_t i = 1; i < MOST_STARTS; i++) {
        const loop_start start = contest->starts[i];
        char name[64];
        snprintf(name, sizeof name, "QR float32 against %s %g",
                 start.warm ? "warm, floor" : "cold, mu0", start.barrier);
        print_against_start(ticks, count, QR_32, i, name, targets);
    }
#else
    (void)contest;
#endif
    return accurate;
}

static bool run_contest(const struct contest *contest, benchmark_length length) {
    static loop_results all;
    static tick_costs active[MOST_LOOP_TICKS];
    bool passed = race_loop(contest->loop, contest->starts, length, &all);

    const fglqr_config config = contest->loop->config();
    print_shape((shape){config.states, config.inputs});
    printf("%s, N=%d, %d rows: all %zu ticks\n", contest->loop->name, config.horizon,
           config.constraint_rows, all.count);
    passed &= print_ticks(contest, all.ticks, all.count);

    size_t count = 0;
    for (size_t tick = 0; tick < all.count; tick++) {
        if (all.active[tick]) {
            active[count++] = all.ticks[tick];
        }
    }
    printf("%7sthe %zu ticks in which a row or a rate limit is active\n", "", count);
    passed &= print_ticks(contest, active, count);
    if (!passed) {
        puts("FAILED: a solve was refused, or differs from the dense solve");
    }
    return passed;
}

bool run_general(const bench_options *options) {
    puts("Microseconds and iterations a solve: the median tick, then the worst. U is within 1e-3\n"
         "(float32) or 1e-6 (float64) of the largest bound. The first tick is cold, and the rest\n"
         "are warm. HPIPM is in its fastest mode and precision for each tick, and is stopped at\n"
         "the first iteration that is so accurate. It has rates as its inputs, and no swinging\n"
         "feet or their rows. It starts cold, with its default mu0. The last three lines tune\n"
         "that to the loop, or start it from its last float64 answer a stage on, with slacks and\n"
         "multipliers raised to a floor.\n");
    print_tick_heading();
    const benchmark_length length = {.ticks = (size_t)(5 * options->effort), .short_turns = true};
    bool passed = true;
    for (size_t i = 0; i < sizeof contests / sizeof *contests; i++) {
        passed &= run_contest(&contests[i], length);
    }
    return passed;
}
