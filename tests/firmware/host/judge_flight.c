/* usage: judge_flight HORIZON TOLERANCE <LOG
 * Compares each tick's thrust in a flight_log.h log with the optimum for that tick's state, from
 * the dense long-double solver. TOLERANCE is a share of the thrust limit. */
#include "crazyflie_model.h"
#include "dense_qp.h"
#include "flight.h"
#include "flight_log.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WITHIN_TOLERANCE = 0, OFF_THE_OPTIMUM = 1, CANNOT_JUDGE = 2 };

typedef struct logged_tick {
    double state[STATES], thrust[ROTORS];
} logged_tick;

typedef struct judgement {
    int ticks, saturated_ticks;
    double largest_error;
} judgement;

static bool read_numbers(char **text, double *numbers, int count) {
    for (int i = 0; i < count; i++) {
        const char *space = *text;
        const uint64_t bits = strtoull(space, text, 16);
        const size_t characters = (size_t)(*text - space);
        if (characters == 1 + 2 * sizeof(double)) {
            memcpy(&numbers[i], &bits, sizeof bits);
        } else if (characters == 1 + 2 * sizeof(float)) {
            const union {
                uint32_t bits;
                float value;
            } single = {(uint32_t)bits};
            numbers[i] = single.value;
        } else {
            return false;
        }
    }
    return true;
}

/* To within the round-off of the float32 plant. */
static bool is_state(const double logged[STATES], const double expected[STATES]) {
    for (int i = 0; i < STATES; i++) {
        if (!(fabs(logged[i] - expected[i]) <= 1e-5 * (1 + fabs(expected[i])))) {
            return false;
        }
    }
    return true;
}

static void predict(const lqr_model *model, const logged_tick *tick, double next[STATES]) {
    for (int i = 0; i < STATES; i++) {
        next[i] = 0;
        for (int j = 0; j < STATES + ROTORS; j++) {
            next[i] += j < STATES ? model->a[i * STATES + j] * tick->state[j]
                                  : model->b[i * ROTORS + j - STATES] * tick->thrust[j - STATES];
        }
    }
}

static bool judge_tick(lqr_model *model, const lqr_box *box, const logged_tick *tick,
                       judgement *result) {
    model_set(model, FGLQR_X0, 0, tick->state);
    lqr_answer optimum;
    const bool solved = dense_bounded_solve(model, box, &optimum) == FGLQR_OK;
    if (solved) {
        for (int j = 0; j < ROTORS; j++) {
            const double error = fabs(tick->thrust[j] - optimum.u[j]) / THRUST_LIMIT;
            result->largest_error = fmax(result->largest_error, isnan(error) ? INFINITY : error);
        }
        result->saturated_ticks += count_active(box, &optimum) > 0;
        result->ticks++;
    }
    answer_free(&optimum);
    return solved;
}

/* Returns what is wrong with the log, or NULL. */
static const char *judge_log(lqr_model *model, const lqr_box *box, judgement *result) {
    double expected[STATES] = FLIGHT_START;
    char line[512];
    while (fgets(line, sizeof line, stdin) != NULL) {
        if (strncmp(line, FLIGHT_LOG_PREFIX, strlen(FLIGHT_LOG_PREFIX)) != 0) {
            continue;
        }
        char *text = line + strlen(FLIGHT_LOG_PREFIX);
        logged_tick tick;
        if (!read_numbers(&text, tick.state, STATES) || !read_numbers(&text, tick.thrust, ROTORS)) {
            return "a line is malformed";
        }
        if (!is_state(tick.state, expected)) {
            return "a state does not follow from the start and the thrusts";
        }
        if (!judge_tick(model, box, &tick, result)) {
            return "the dense solver found no optimum";
        }
        predict(model, &tick, expected);
    }
    if (result->ticks != FLIGHT_TICKS) {
        return "the flight is not of the right length";
    }
    return result->saturated_ticks > 0 ? NULL : "no limit was ever active";
}

int main(int argc, char **argv) {
    const int horizon = argc == 3 ? atoi(argv[1]) : 0;
    if (horizon < 1) {
        fputs("usage: judge_flight HORIZON TOLERANCE <LOG\n", stderr);
        return CANNOT_JUDGE;
    }
    lqr_model model = crazyflie_model(horizon);
    lqr_box box = box_create(&model);
    for (int j = 0; j < ROTORS; j++) {
        box_limit_input(&model, &box, j, -THRUST_LIMIT, THRUST_LIMIT);
    }
    judgement result = {0};
    const char *fault = judge_log(&model, &box, &result);
    box_free(&box);
    model_free(&model);
    if (fault != NULL) {
        fprintf(stderr, "after %d ticks: %s\n", result.ticks, fault);
        return CANNOT_JUDGE;
    }

    printf("ticks checked against the optimum: %d\n", result.ticks);
    printf("of those, with a limit active: %d\n", result.saturated_ticks);
    printf("largest error, share of the bound: %.1e\n", result.largest_error);
    if (result.largest_error > atof(argv[2])) {
        fprintf(stderr, "a thrust is off the optimum by over %s of the bound\n", argv[2]);
        return OFF_THE_OPTIMUM;
    }
    return WITHIN_TOLERANCE;
}
