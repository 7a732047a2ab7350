#include "engine.h"

#include "back_substitution.h"
#include "partial_qr.h"

/* Steps are counted from the engine's own end. */
static step step_number(problem p, bool forward, int number, bool meets) {
    step s;
    s.n = p.n;
    s.m = p.m;
    s.stage = forward ? number : p.horizon - 1 - number;
    s.forward = forward;
    s.meets = meets;
    return s;
}

static void fail(engine *e, int status, int stage, int input) {
    e->result.status = status;
    e->result.stage = stage;
    e->result.input = input;
}

static void start(engine *e, bool forward, problem p) {
    fail(e, REPLY_SOLVED, 0, 0);
    if (forward) {
        load_start(&e->store, p.n, &e->near);
    } else {
        load_state_cost(&e->store, p.n, p.m, p.horizon, &e->near);
    }
    for (int i = 0; i < MAX_VARIABLES; i++) {
        PIPELINE(copy, 1, i);
        e->sizes.of[i] = 0;
    }
}

/* An infinite pivot would divide its row down to a harmless-looking zero. Whatever else is not
 * finite reaches the answer, and is found there. */
static void check_pivots(engine *e, step s, int base, bool singular_r) {
    bool finite = true;
    for (int j = 0; j < (s.meets ? width_of(s) : far_at(s)); j++) {
        PIPELINE(copy, 1, j);
        finite = finite && is_finite(e->finished.rows[base + j].entry[j]);
    }
    if (!finite) {
        fail(e, REPLY_NOT_FINITE, s.stage, 0);
    } else if (singular_r && !s.forward) {
        const int input =
            undetermined_input(&e->store, s, &e->near, &e->top, &e->finished, base, &e->sizes);
        if (input >= 0) {
            fail(e, REPLY_SINGULAR_PIVOT, s.stage, input);
        }
    }
}

static void keep_message(engine *e, step s, int base) {
    for (int i = 0; i < s.n; i++) {
        const row *last = &e->finished.rows[base + far_at(s) + i];
        for (int j = 0; j < s.n; j++) {
            PIPELINE(copy, 1, j);
            e->near.cholesky[i][j] = j < i ? 0 : last->entry[far_at(s) + j];
        }
        e->near.target[i] = last->entry[width_of(s)];
        e->near.gradient[i] = last->gradient;
    }
    e->near.exact = false;
}

static void eliminate(engine *e, step s, int base, bool singular_r) {
    if (!s.meets) {
        load_state_cost(&e->store, s.n, s.m, far_stage(s), &e->far);
    }
    whiten(&e->store, s, &e->near, &e->far, &e->top, &e->dense);
    partial_qr(s, &e->top, &e->dense, &e->spare, &e->finished, base);
    check_pivots(e, s, base, singular_r);
    keep_message(e, s, base);
}

/* Each block is called from one place, so that there is one of it in the hardware. */
void run_engine(engine *e, bool forward, problem p, phase now) {
    PROCESS;
    HLS(function_instantiate variable = forward);
    HLS(array_partition variable = e->dense.entry type = complete dim = 1);
    HLS(array_partition variable = e->spare.entry type = complete dim = 1);
    const int steps = forward ? p.meeting_stage : p.horizon - p.meeting_stage;
    const int swept = forward && steps > 0 ? steps - 1 : steps;
    const int first = now == MEET ? swept : 0;
    const int end = now == SWEEP ? swept : steps;

    if (now == SWEEP) {
        start(e, forward, p);
    }
    if (now != SUBSTITUTE) {
        for (int i = first; i < end && e->result.status == REPLY_SOLVED; i++) {
            eliminate(e, step_number(p, forward, i, now == MEET), i * (p.m + p.n), p.singular_r);
        }
    }
    if (now != SWEEP && e->result.status == REPLY_SOLVED) {
        for (int i = end - 1; i >= first; i--) {
            back_substitute(step_number(p, forward, i, now == MEET), &e->finished, i * (p.m + p.n),
                            &e->answer);
        }
    }
}
