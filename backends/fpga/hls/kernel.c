#include "kernel.h"

typedef struct header {
    uint32_t words[REQUEST_HEADER_WORDS];
} header;

static bool is_from_1_to(uint32_t size, uint32_t limit) {
    return size >= 1 && size <= limit;
}

static int check_header(const header *given) {
    if (given->words[REQUEST_TAG] != LAYOUT_TAG) {
        return REPLY_BAD_VERSION;
    }
    const bool fits = is_from_1_to(given->words[REQUEST_STATES], MAX_STATES) &&
                      is_from_1_to(given->words[REQUEST_INPUTS], MAX_INPUTS) &&
                      is_from_1_to(given->words[REQUEST_HORIZON], MAX_HORIZON) &&
                      given->words[REQUEST_MEETING_STAGE] < given->words[REQUEST_HORIZON];
    return fits ? REPLY_SOLVED : REPLY_BAD_SIZE;
}

static problem problem_of(const header *given) {
    problem p;
    p.n = (int)given->words[REQUEST_STATES];
    p.m = (int)given->words[REQUEST_INPUTS];
    p.horizon = (int)given->words[REQUEST_HORIZON];
    p.meeting_stage = (int)given->words[REQUEST_MEETING_STAGE];
    p.time_varying = given->words[REQUEST_TIME_VARYING] != 0;
    p.singular_r = given->words[REQUEST_SINGULAR_R] != 0;
    return p;
}

/* `at` counts from the end of the header. */
static void store_word(model_store *store, problem p, int model_end, int at, uint32_t word) {
    HLS(inline);
    if (at < p.n) {
        store->x0[at] = float_of(word);
    } else if (at < 2 * p.n) {
        store->exponents[at - p.n] = (int32_t)word;
    } else if (at < model_end) {
        store->models[at - 2 * p.n] = float_of(word);
    } else {
        store->vectors[at - model_end] = float_of(word);
    }
}

/* One burst fills both engines. */
static uint32_t load(const uint32_t *request, problem p, model_store *forward,
                     model_store *backward, uint32_t checksum) {
    const int count = request_words(p.n, p.m, p.horizon, p.time_varying) - REQUEST_HEADER_WORDS;
    const int model_end = count - vector_words(p.n, p.m, p.horizon);
    for (int at = 0; at < count; at++) {
        PIPELINE(transfer, 1, at);
        const uint32_t word = WORD(request, REQUEST_HEADER_WORDS + at);
        checksum = checksum_with(checksum, word);
        store_word(forward, p, model_end, at, word);
        store_word(backward, p, model_end, at, word);
    }
    forward->horizon = backward->horizon = p.horizon;
    forward->time_varying = backward->time_varying = p.time_varying;
    return checksum;
}

static void run_both(engine *forward, engine *backward, problem p, phase now) {
    HLS(inline off);
    DATAFLOW;
    run_engine(forward, true, p, now);
    run_engine(backward, false, p, now);
    DATAFLOW_END;
}

static void hand_over_message(const state_factor *from, int n, state_factor *to) {
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
            PIPELINE(copy, 1, j);
            to->cholesky[i][j] = from->cholesky[i][j];
        }
        to->target[i] = from->target[i];
        to->gradient[i] = from->gradient[i];
    }
}

/* In the backward order the ends meet at x0. */
static void hand_over_state(const engine *forward, problem p, trajectory *to) {
    for (int i = 0; i < p.n; i++) {
        PIPELINE(copy, 1, i);
        to->z[p.meeting_stage][p.m + i] = p.meeting_stage == 0
                                              ? forward->store.x0[i]
                                              : forward->answer.z[p.meeting_stage][p.m + i];
    }
}

static sweep_result solve(engine *forward, engine *backward, problem p) {
    sweep_result result = {REPLY_SOLVED, 0, 0};
    for (int now = SWEEP; now <= SUBSTITUTE && result.status == REPLY_SOLVED; now++) {
        if (now == MEET) {
            hand_over_message(&backward->near, p.n, &forward->far);
        } else if (now == SUBSTITUTE) {
            hand_over_state(forward, p, &backward->answer);
        }
        run_both(forward, backward, p, (phase)now);
        result = backward->result.status != REPLY_SOLVED ? backward->result : forward->result;
    }
    return result;
}

static uint32_t write_trajectory(const trajectory *forward, const trajectory *backward, problem p,
                                 uint32_t *reply, uint32_t checksum, sweep_result *result) {
    int stage = 0;
    int i = 0;
    for (int at = 0; at < trajectory_words(p.n, p.m, p.horizon); at++) {
        PIPELINE(transfer, 1, at);
        const float value = stage == p.horizon && i < p.m ? 0
                            : stage < p.meeting_stage     ? forward->z[stage][i]
                                                          : backward->z[stage][i];
        WORD(reply, REPLY_HEADER_WORDS + at) = bits_of(value);
        checksum = checksum_with(checksum, bits_of(value));
        if (!is_finite(value) && result->status == REPLY_SOLVED) {
            result->status = REPLY_NOT_FINITE;
            result->stage = stage;
        }
        if (++i == p.m + p.n) {
            i = 0;
            stage++;
        }
    }
    return checksum;
}

/* Writes `count` words from word `first` on: the rows of `steps` steps, and any after them. */
static uint32_t write_rows(const conditionals *finished, problem p, int steps, int first, int count,
                           uint32_t *reply, uint32_t checksum) {
    int index = 0;
    int diagonal = 0;
    int column = 0;
    for (int at = 0; at < count; at++) {
        PIPELINE(transfer, 1, at);
        const uint32_t word = bits_of(finished->rows[index].entry[column]);
        WORD(reply, first + at) = word;
        checksum = checksum_with(checksum, word);
        if (++column == p.m + 2 * p.n) {
            index++;
            diagonal++;
            if (diagonal == p.m + p.n && --steps > 0) {
                diagonal = 0;
            }
            column = diagonal;
        }
    }
    return checksum;
}

/* Returns the checksum with the body, unless that is not finite and so does not count. */
static uint32_t write_body(const engine *forward, const engine *backward, problem p,
                           uint32_t *reply, uint32_t before, sweep_result *result) {
    uint32_t checksum =
        write_trajectory(&forward->answer, &backward->answer, p, reply, before, result);
    if (p.meeting_stage > 0) {
        const int backward_steps = p.horizon - p.meeting_stage;
        const int first = reply_words(p.n, p.m, p.horizon, false);
        const int middle = first + backward_steps * step_words(p.n, p.m);
        const int end = reply_words(p.n, p.m, p.horizon, true);
        checksum = write_rows(&backward->finished, p, backward_steps, first, middle - first, reply,
                              checksum);
        checksum = write_rows(&forward->finished, p, p.meeting_stage, middle, end - middle, reply,
                              checksum);
    }
    return result->status == REPLY_SOLVED ? checksum : before;
}

static void write_header(sweep_result result, uint32_t checksum, uint32_t *reply) {
    uint32_t words[REPLY_HEADER_WORDS];
    words[REPLY_TAG] = LAYOUT_TAG;
    words[REPLY_MAX_STATES] = MAX_STATES;
    words[REPLY_MAX_INPUTS] = MAX_INPUTS;
    words[REPLY_MAX_HORIZON] = MAX_HORIZON;
    words[REPLY_STATUS] = (uint32_t)result.status;
    words[REPLY_STAGE] = (uint32_t)result.stage;
    words[REPLY_INPUT] = (uint32_t)result.input;
    for (int at = 0; at < REPLY_HEADER_WORDS; at++) {
        PIPELINE(transfer, 1, at);
        const uint32_t word = at == REPLY_CHECKSUM ? checksum : words[at];
        WORD(reply, at) = word;
        checksum = checksum_with(checksum, word);
    }
}

void run_kernel(engine *forward, engine *backward, const uint32_t *request, uint32_t *reply) {
    HLS(inline);
    header given;
    uint32_t checksum = 0;
    for (int at = 0; at < REQUEST_HEADER_WORDS; at++) {
        PIPELINE(transfer, 1, at);
        given.words[at] = WORD(request, at);
        checksum = checksum_with(checksum, given.words[at]);
    }
    sweep_result result = {check_header(&given), 0, 0};
    if (result.status == REPLY_SOLVED) {
        const problem p = problem_of(&given);
        checksum = load(request, p, &forward->store, &backward->store, checksum);
        result = solve(forward, backward, p);
        if (result.status == REPLY_SOLVED) {
            checksum = write_body(forward, backward, p, reply, checksum, &result);
        }
    }
    write_header(result, checksum, reply);
}
