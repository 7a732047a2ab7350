#include "race.h"

#include "model.h"
#include "stopwatch.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { TURN_MICROSECONDS = 2000, WARM_UP_TICKS = 2, MIN_TURN_TICKS = 10, MIN_ROUNDS = 5 };

typedef struct lane {
    const racer *runner;
    size_t next_index, warm_up_ticks, turn_ticks;
    double *samples;
    size_t count, capacity;
} lane;

static double clock_cost(void) {
    enum { READINGS = 1001 };
    double gaps[READINGS];
    for (size_t i = 0; i < READINGS; i++) {
        const double start = stopwatch_microseconds();
        gaps[i] = stopwatch_microseconds() - start;
    }
    return stopwatch_median(gaps, READINGS);
}

static double time_tick(lane *track) {
    const racer *runner = track->runner;
    const size_t index = track->next_index++;
    if (runner->prepare != NULL) {
        runner->prepare(runner->context, index);
    }
    const double start = stopwatch_microseconds();
    runner->tick(runner->context, index);
    return stopwatch_microseconds() - start;
}

/* Every turn of a racer has as many ticks, so that a quiet spell weighs no more than a busy one. */
static lane open_lane(const racer *runner) {
    lane track = {.runner = runner, .turn_ticks = 1};
    double fastest = INFINITY;
    for (int i = 0; i <= WARM_UP_TICKS; i++) {
        fastest = fmin(fastest, time_tick(&track));
    }
    /* A tick that outlasts a turn warms the caches for itself. */
    if (fastest < TURN_MICROSECONDS) {
        track.warm_up_ticks = WARM_UP_TICKS;
        track.turn_ticks = (size_t)fmax(MIN_TURN_TICKS, TURN_MICROSECONDS / fmax(fastest, 0.1));
    }
    return track;
}

static void take_turn(lane *track) {
    if (track->count + track->turn_ticks > track->capacity) {
        track->capacity = 2 * (track->count + track->turn_ticks);
        double *grown = allocate_zeros(track->capacity, sizeof *grown);
        if (track->samples != NULL) {
            memcpy(grown, track->samples, track->count * sizeof *grown);
        }
        free(track->samples);
        track->samples = grown;
    }
    for (size_t i = 0; i < track->warm_up_ticks; i++) {
        time_tick(track);
    }
    for (size_t i = 0; i < track->turn_ticks; i++) {
        track->samples[track->count++] = time_tick(track);
    }
}

static void close_lane(lane *track, double overhead) {
    timing *result = track->runner->result;
    result->median = stopwatch_median(track->samples, track->count) - overhead;
    result->fastest = track->samples[0] - overhead;
    const size_t slower = track->count / TICKS_FOR_TAIL;
    result->tail = slower > 0 ? track->samples[track->count - 1 - slower] - overhead : NAN;
    free(track->samples);
}

void race(const racer *racers, size_t count, race_length length) {
    if (count == 0) {
        return;
    }
    lane *lanes = allocate_zeros(count, sizeof *lanes);
    for (size_t i = 0; i < count; i++) {
        lanes[i] = open_lane(&racers[i]);
    }
    const double end = stopwatch_microseconds() + 1e6 * length.seconds;
    bool more = true;
    for (int round = 1; more; round++) {
        more = round < MIN_ROUNDS;
        for (size_t i = 0; i < count; i++) {
            take_turn(&lanes[i]);
            more = more || lanes[i].count < length.ticks;
        }
        more = more || stopwatch_microseconds() < end;
    }
    const double overhead = clock_cost();
    for (size_t i = 0; i < count; i++) {
        close_lane(&lanes[i], overhead);
    }
    free(lanes);
}
