#include "workload.h"

#include "oracle.h"
#include "random_model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *tick_name(tick_kind kind) {
    static const char *const names[] = {"model", "tracking", "SQP", "reference", "x0"};
    return names[kind];
}

bool workload_changes(const workload *work, fglqr_field field) {
    const tick_kind kind = work->spec.kind;
    switch (field) {
    case FGLQR_A:
    case FGLQR_B: return kind == MODEL_TICK || kind == TRACKING_TICK || kind == SQP_TICK;
    case FGLQR_OFFSET: return kind == TRACKING_TICK || kind == SQP_TICK;
    case FGLQR_X_REF:
    case FGLQR_U_REF: return kind == TRACKING_TICK || kind == REFERENCE_TICK;
    case FGLQR_Q:
    case FGLQR_R:
    case FGLQR_S:
    case FGLQR_X_LINEAR:
    case FGLQR_U_LINEAR: return kind == SQP_TICK;
    default: return field == FGLQR_X0;
    }
}

size_t workload_count(const workload *work, fglqr_field field) {
    return model_block_size(work->models, field) * (size_t)model_stages(work->models, field);
}

static void draw_field(const workload *work, lqr_model *model, fglqr_field field,
                       random_state *seed) {
    const int n = model->n;
    if (field == FGLQR_Q || field == FGLQR_R || field == FGLQR_S) {
        /* The three come from one model, so that they make a definite cost together. */
        const random_state variant = (random_state)(model - work->models);
        lqr_model costs =
            random_model(n, model->m, model->horizon, WITH_TIME_VARYING | WITH_CROSS_TERM, variant);
        memcpy(model_block(model, field, 0), model_block(&costs, field, 0),
               workload_count(work, field) * sizeof(double));
        model_free(&costs);
        return;
    }
    random_fill(seed, model_block(model, field, 0), workload_count(work, field));
    if (field == FGLQR_A) {
        model_scale(model, field, 0.1 * sqrt(3.0 / n));
        for (int k = 0; k < model->horizon; k++) {
            for (int i = 0; i < n; i++) {
                model_block(model, field, k)[i * n + i] += 1;
            }
        }
    } else if (field == FGLQR_B || field == FGLQR_OFFSET) {
        model_scale(model, field, 0.2);
    }
    if (model_shares_block(model, field)) {
        model_set(model, field, FGLQR_ALL_STAGES, model_block(model, field, 0));
    }
}

workload workload_create(workload_spec spec) {
    const int n = spec.size.n;
    workload work = {.spec = spec};
    random_state seed = 1;

    lqr_model *first = &work.models[0];
    *first = model_create(n, spec.size.m, spec.horizon, !spec.constant);
    lqr_model costs = random_model(n, spec.size.m, 1, 0, seed);
    model_set(first, FGLQR_Q, FGLQR_ALL_STAGES, costs.q);
    model_set(first, FGLQR_R, FGLQR_ALL_STAGES, costs.r);
    model_free(&costs);
    draw_field(&work, first, FGLQR_A, &seed);
    draw_field(&work, first, FGLQR_B, &seed);
    random_state offset_seed = 2;
    random_fill(&offset_seed, first->offset, (size_t)n * (size_t)spec.offset_stages);
    for (int i = 0; spec.weighted && i < n; i++) {
        first->weight[i] = 1024;
    }

    for (int variant = 0; variant < VARIANTS; variant++) {
        lqr_model *model = &work.models[variant];
        if (variant > 0) {
            *model = model_copy(first);
        }
        for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
            if (workload_changes(&work, field)) {
                draw_field(&work, model, field, &seed);
            }
        }
        model_round(model, FGLQR_FLOAT32);
        if (!riccati_solve(model, &work.answers[variant])) {
            fprintf(stderr, "the oracle cannot solve the %dx%d problem\n", n, spec.size.m);
            exit(EXIT_FAILURE);
        }
    }
    return work;
}

void workload_free(workload *work) {
    for (int variant = 0; variant < VARIANTS; variant++) {
        model_free(&work->models[variant]);
        answer_free(&work->answers[variant]);
    }
}
