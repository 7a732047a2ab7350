#include "loop_race.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct race {
    lqr_model model;
    bounded_case problem;
    replayed_problem library[LIBRARY_SETUPS];
    hpipm_answer peer_answer;
    const loop_start *starts;
    benchmark_length length;
    loop_results *results;
    bool failed;
} race;

static lqr_box box_for(const lqr_model *model, const fglqr_config *config) {
    lqr_box box = box_create(model);
    box.without_bounds = !config->bounds;
    if (config->constraint_rows > 0) {
        box_add_rows(&box, config->constraint_rows);
    }
    if (config->input_rates) {
        box_add_rates(&box);
    }
    if (config->soft_limits) {
        box_add_prices(&box);
    }
    return box;
}

/* Returns whether the field differs from what `values` held. */
static bool read_field(race *self, fglqr_problem *lqr, fglqr_field field, double *values,
                       size_t count) {
    const int stage = field == FGLQR_X0 || field == FGLQR_U_PREVIOUS ? 0 : FGLQR_ALL_STAGES;
    double *before = allocate_zeros(count, sizeof *before);
    memcpy(before, values, count * sizeof *before);
    self->failed |= fglqr_get_f64(lqr, field, stage, values, count) < FGLQR_OK;
    bool changed = false;
    for (size_t i = 0; i < count; i++) {
        changed |= values[i] != before[i];
    }
    free(before);
    return changed;
}

/* A set that fails leaves a replayed problem different, and so its answer wrong. */
static void copy_problem(race *self, fglqr_problem *lqr, size_t replays) {
    const lqr_model *model = &self->model;
    const lqr_box *box = &self->problem.box;
    for (fglqr_field field = 0; field < MODEL_FIELDS; field++) {
        const size_t count = model_block_size(model, field) * (size_t)model_stages(model, field);
        const bool changed = read_field(self, lqr, field, model_block(model, field, 0), count);
        for (size_t i = 0; i < replays && changed; i++) {
            model_load_field(model, field, self->library[i].lqr);
        }
    }
    FOR_EACH_BOX_FIELD(field) {
        const box_field data = box_field_of(box, field);
        const bool changed =
            data.values != NULL && read_field(self, lqr, field, data.values, data.count);
        for (size_t i = 0; i < replays && changed; i++) {
            box_load_field(model, box, field, self->library[i].lqr);
        }
    }
}

/* On or past a limit. A row whose terms are all zero, as at a swinging foot, does not count. */
static bool has_active(const bounded_case *problem, limit_kind kind) {
    const limit_list limits = box_limits(&problem->box, kind);
    const double negligible = 1e-9 * input_scale(&problem->box, problem->optimum.u);
    for (size_t i = 0; i < limits.count; i++) {
        const limited_value at = limit_value(&problem->box, kind, i, &problem->optimum);
        if (!limit_is_skipped(&problem->box, kind, i) && at.terms > negligible &&
            fmin(at.value - limits.low[i], limits.high[i] - at.value) <= 1e-9 * at.terms) {
            return true;
        }
    }
    return false;
}

static peer_starts starts_at(race *self, size_t tick) {
    peer_starts starts = {.count = MOST_STARTS, .answer = &self->peer_answer};
    for (size_t i = 0; i < MOST_STARTS; i++) {
        const loop_start start = self->starts[self->starts[i].warm && tick == 0 ? 1 : i];
        starts.each[i] = (hpipm_start){start.warm ? &self->peer_answer : NULL, start.barrier};
    }
    return starts;
}

static void race_tick(fglqr_problem *lqr, void *context) {
    race *self = context;
    const size_t tick = self->results->count;
    copy_problem(self, lqr, tick > 0 ? LIBRARY_SETUPS : 0);
    if (self->failed || !find_optimum(&self->problem)) {
        self->failed = true;
        return;
    }
    for (size_t i = 0; i < LIBRARY_SETUPS && tick == 0; i++) {
        self->library[i] = replayed_create(&self->problem, library_setups[i], true);
    }
    const peer_starts starts = starts_at(self, tick);
    self->results->ticks[tick] =
        benchmark_bounded_tick(&self->problem, self->library, &starts, self->length);
    self->results->active[tick] =
        has_active(&self->problem, ON_ROWS) || has_active(&self->problem, ON_RATES);
    self->results->count++;
}

bool race_loop(const example_loop *loop, const loop_start starts[MOST_STARTS],
               benchmark_length length, loop_results *results) {
    const fglqr_config config = loop->config();
    race self = {.starts = starts, .length = length, .results = results};
    self.model = model_create(config.states, config.inputs, config.horizon, config.time_varying);
    self.problem = (bounded_case){.model = &self.model, .box = box_for(&self.model, &config)};
    const lqr_box *box = &self.problem.box;
    const size_t sides = 2 * ((size_t)config.horizon + 1) * (size_t)stage_qp_slots(box);
    self.problem.u = allocate_zeros(box->inputs, sizeof(double));
    self.peer_answer = (hpipm_answer){allocate_zeros(box->inputs, sizeof(double)),
                                      allocate_zeros(sides, sizeof(double))};
    results->count = 0;

    const fglqr_status status = loop->run(race_tick, &self);

    for (size_t i = 0; i < LIBRARY_SETUPS; i++) {
        replayed_free(&self.library[i]);
    }
    free(self.peer_answer.u);
    free(self.peer_answer.multipliers);
    free(self.problem.u);
    answer_free(&self.problem.optimum);
    box_free(&self.problem.box);
    model_free(&self.model);
    return status >= FGLQR_OK && !self.failed;
}
