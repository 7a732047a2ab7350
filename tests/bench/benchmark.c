#include "benchmark.h"

#include "model.h"
#include "stopwatch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TURN_MICROSECONDS = 2000, WARM_UP_TICKS = 2, MIN_TURN_TICKS = 10, MIN_ROUNDS = 5 };

typedef struct sampler {
    const candidate *timed;
    size_t next_index, warm_up_ticks, turn_ticks;
    double *samples;
    size_t count, capacity;
} sampler;

static double clock_cost(void) {
    enum { READINGS = 1001 };
    double gaps[READINGS];
    for (size_t i = 0; i < READINGS; i++) {
        const double start = stopwatch_microseconds();
        gaps[i] = stopwatch_microseconds() - start;
    }
    return stopwatch_median(gaps, READINGS);
}

static double time_tick(sampler *self) {
    const candidate *timed = self->timed;
    const size_t index = self->next_index++;
    if (timed->prepare != NULL) {
        timed->prepare(timed->context, index);
    }
    const double start = stopwatch_microseconds();
    timed->tick(timed->context, index);
    return stopwatch_microseconds() - start;
}

/* Each turn has as many ticks, so that a quiet spell weighs no more than a busy one. */
static sampler start_sampling(const candidate *timed, bool short_turns) {
    sampler self = {.timed = timed, .turn_ticks = 1};
    if (short_turns) {
        self.warm_up_ticks = 1;
        return self;
    }
    double fastest = INFINITY;
    for (int i = 0; i <= WARM_UP_TICKS; i++) {
        fastest = fmin(fastest, time_tick(&self));
    }
    /* A tick that outlasts a turn warms the caches for itself. */
    if (fastest < TURN_MICROSECONDS) {
        self.warm_up_ticks = WARM_UP_TICKS;
        self.turn_ticks = (size_t)fmax(MIN_TURN_TICKS, TURN_MICROSECONDS / fmax(fastest, 0.1));
    }
    return self;
}

static void take_turn(sampler *self) {
    if (self->count + self->turn_ticks > self->capacity) {
        self->capacity = 2 * (self->count + self->turn_ticks);
        double *grown = allocate_zeros(self->capacity, sizeof *grown);
        if (self->samples != NULL) {
            memcpy(grown, self->samples, self->count * sizeof *grown);
        }
        free(self->samples);
        self->samples = grown;
    }
    for (size_t i = 0; i < self->warm_up_ticks; i++) {
        time_tick(self);
    }
    for (size_t i = 0; i < self->turn_ticks; i++) {
        self->samples[self->count++] = time_tick(self);
    }
}

static void finish_sampling(sampler *self, double overhead) {
    timing *result = self->timed->result;
    result->median = stopwatch_median(self->samples, self->count) - overhead;
    result->fastest = self->samples[0] - overhead;
    const size_t slower = self->count / TICKS_FOR_TAIL;
    result->tail = slower > 0 ? self->samples[self->count - 1 - slower] - overhead : NAN;
    free(self->samples);
}

void benchmark(const candidate *candidates, size_t count, benchmark_length length) {
    if (count == 0) {
        return;
    }
    sampler *samplers = allocate_zeros(count, sizeof *samplers);
    for (size_t i = 0; i < count; i++) {
        samplers[i] = start_sampling(&candidates[i], length.short_turns);
    }
    const double end = stopwatch_microseconds() + 1e6 * length.seconds;
    bool more = true;
    for (int round = 1; more; round++) {
        more = round < MIN_ROUNDS;
        for (size_t i = 0; i < count; i++) {
            take_turn(&samplers[i]);
            more = more || samplers[i].count < length.ticks;
        }
        more = more || stopwatch_microseconds() < end;
    }
    const double overhead = clock_cost();
    for (size_t i = 0; i < count; i++) {
        finish_sampling(&samplers[i], overhead);
    }
    free(samplers);
}
