/* An engine eliminates stages from one end of the chain, and substitutes back toward that end. */
#ifndef FGLQR_HLS_ENGINE_H
#define FGLQR_HLS_ENGINE_H

#include "uniqueness.h"

typedef struct sweep_result {
    int status; /* a reply_status */
    int stage, input;
} sweep_result;

typedef struct engine {
    model_store store;
    state_factor near, far; /* the latest message, and what else is known of the next state */
    triangle top;
    panel dense, spare;
    conditionals finished;
    term_sizes sizes;
    trajectory answer;
    sweep_result result;
} engine;

typedef struct problem {
    int n, m, horizon, meeting_stage;
    bool time_varying, singular_r;
} problem;

typedef enum phase {
    SWEEP,     /* inward: every step but the forward engine's last */
    MEET,      /* that step, with the backward message in `far`; it yields the meeting state */
    SUBSTITUTE /* outward, from the meeting state in `answer` */
} phase;

void run_engine(engine *e, bool forward, problem p, phase now);

#endif
