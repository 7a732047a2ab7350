#include "controller.h"

#include <fglqr/fglqr.h>

#include <stdio.h>
#include <stdlib.h>

enum { SQUARE = STATES * STATES, MAX_HALVINGS = 20 };

/* The swing may go where it likes so long as it ends well, so its states weigh little. */
static const double swing_q[STATES][STATES] = {{1}, {0, 0.1}, {0, 0, 0.1}, {0, 0, 0, 0.01}};
static const double balance_q[STATES][STATES] = {{10}, {0, 10}, {0, 0, 1}, {0, 0, 0, 1}};
static const double force_weight = 0.1;

static double dot(const double *left, const double *right) {
    double sum = 0;
    for (int i = 0; i < STATES; i++) {
        sum += left[i] * right[i];
    }
    return sum;
}

static double weigh(const void *weights, state x) {
    double sum = 0;
    for (int i = 0; i < STATES; i++) {
        sum += x.at[i] * dot((const double *)weights + i * STATES, x.at);
    }
    return sum;
}

/* Every stage of a new problem gets the cost x'Q x + force_weight force^2. */
static fglqr_status create(int horizon, const void *q, fglqr_problem **lqr) {
    fglqr_config config = fglqr_default_config(STATES, 1, horizon);
    config.time_varying = config.gains = true;
    fglqr_status status = fglqr_create(&config, lqr);
    status = status ? status : fglqr_set_f64(*lqr, FGLQR_Q, FGLQR_ALL_STAGES, q, SQUARE);
    return status ? status : fglqr_set_f64(*lqr, FGLQR_R, FGLQR_ALL_STAGES, &force_weight, 1);
}

static bool set_model(fglqr_problem *lqr, int stage, const linear_model *model) {
    return fglqr_set_f64(lqr, FGLQR_A, stage, model->a, SQUARE) == FGLQR_OK &&
           fglqr_set_f64(lqr, FGLQR_B, stage, model->b, STATES) == FGLQR_OK;
}

/* Destroys the problem, and passes on `failed` as success or failure. */
static bool finish(fglqr_problem *lqr, bool failed, const char *task) {
    if (failed) {
        fprintf(stderr, "%s failed. %s\n", task, fglqr_error_message(lqr));
    }
    fglqr_destroy(lqr);
    return !failed;
}

/* ---- Balancing ---- */

static bool discretise(linear_model *model) {
    char why[FGLQR_MESSAGE_SIZE];
    size_t bytes = 0;
    if (fglqr_discretise_memory_size(STATES, 1, FGLQR_FLOAT64, &bytes) != FGLQR_OK) {
        return false;
    }
    void *scratch = malloc(bytes);
    const fglqr_status status = fglqr_discretise_f64(STATES, 1, TICK, model->a, model->b, NULL,
                                                     scratch, bytes, why, sizeof why);
    free(scratch);
    if (status != FGLQR_OK) {
        fprintf(stderr, "%s\n", why);
    }
    return status == FGLQR_OK;
}

static bool design_balance(controller *control, const cartpole *plant) {
    linear_model model = cartpole_upright(plant);
    fglqr_problem *lqr = NULL;
    const bool failed = create(1, balance_q, &lqr) || !discretise(&model) ||
                        !set_model(lqr, 0, &model) || fglqr_solve_steady_state(lqr) ||
                        fglqr_get_f64(lqr, FGLQR_K, 0, control->balance_gain, STATES) ||
                        fglqr_get_f64(lqr, FGLQR_COST_TO_GO, 0, control->balance_cost, SQUARE);
    return finish(lqr, failed, "Designing the balance");
}

/* ---- Swinging up ---- */

/* Solves for the best departure from the plan, under the dynamics linearised along it. Seen from
 * the plan, the goal of zero state and zero force lies at minus the plan: that is the reference. */
static bool solve_departure(fglqr_problem *lqr, controller *control, const cartpole *plant,
                            double *feedforward) {
    const trajectory *plan = &control->plan;
    for (int k = 0; k <= SWING_TICKS; k++) {
        const double *x = plan->x[k].at;
        if (fglqr_set_f64(lqr, FGLQR_X_REF, k, (double[]){-x[0], -x[1], -x[2], -x[3]}, STATES)) {
            return false;
        }
    }
    for (int k = 0; k < SWING_TICKS; k++) {
        const linear_model model = cartpole_linearise(plant, plan->x[k], plan->force[k]);
        if (!set_model(lqr, k, &model) ||
            fglqr_set_f64(lqr, FGLQR_U_REF, k, (double[]){-plan->force[k]}, 1)) {
            return false;
        }
    }
    return !(fglqr_solve_gains(lqr) ||
             fglqr_get_f64(lqr, FGLQR_K, FGLQR_ALL_STAGES, control->swing_gain,
                           (size_t)SWING_TICKS * STATES) ||
             fglqr_get_f64(lqr, FGLQR_FEEDFORWARD, FGLQR_ALL_STAGES, feedforward, SWING_TICKS));
}

/* Runs the nonlinear plant under the policy, with that fraction of its feed-forward. */
static trajectory roll_out(const controller *control, const cartpole *plant,
                           const double *feedforward, double fraction) {
    trajectory run = {.x = {control->plan.x[0]}};
    for (int k = 0; k < SWING_TICKS; k++) {
        const double force = controller_force(control, k, run.x[k]) + fraction * feedforward[k];
        run.force[k] = force;
        run.x[k + 1] = cartpole_step(plant, run.x[k], force);
        run.cost += weigh(swing_q, run.x[k]) + force_weight * force * force;
    }
    run.cost += weigh(control->balance_cost, run.x[SWING_TICKS]);
    return run;
}

/* Adopts the longest step that lowers the cost. False once none is worth taking. */
static bool improve_plan(controller *control, const cartpole *plant, const double *feedforward) {
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        const trajectory trial = roll_out(control, plant, feedforward, 1.0 / (1 << halvings));
        if (trial.cost < (1 - 1e-6) * control->plan.cost) {
            control->plan = trial;
            control->cost_history[++control->iterations] = trial.cost;
            return true;
        }
    }
    return false;
}

/* The terminal cost is what balancing will cost from there, so the swing ends where it is easy. */
static bool design_swing(controller *control, const cartpole *plant) {
    double feedforward[SWING_TICKS] = {0};
    control->plan = roll_out(control, plant, feedforward, 0);
    control->cost_history[0] = control->plan.cost;

    fglqr_problem *lqr = NULL;
    bool failed = create(SWING_TICKS, swing_q, &lqr) ||
                  fglqr_set_f64(lqr, FGLQR_Q, SWING_TICKS, control->balance_cost, SQUARE) ||
                  fglqr_set_f64(lqr, FGLQR_X0, 0, (double[STATES]){0}, STATES);
    do {
        failed = failed || !solve_departure(lqr, control, plant, feedforward);
    } while (!failed && control->iterations < MAX_ITERATIONS &&
             improve_plan(control, plant, feedforward));
    return finish(lqr, failed, "Planning the swing");
}

bool controller_design(controller *control, const cartpole *plant, state start) {
    *control = (controller){.plan.x = {start}};
    return design_balance(control, plant) && design_swing(control, plant);
}

double controller_force(const controller *control, int tick, state x) {
    if (tick >= SWING_TICKS) {
        return -dot(control->balance_gain, x.at);
    }
    const double *gain = &control->swing_gain[tick * STATES];
    return control->plan.force[tick] - (dot(gain, x.at) - dot(gain, control->plan.x[tick].at));
}
