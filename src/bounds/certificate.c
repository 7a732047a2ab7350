/* The proof that bounds cannot be met (Farkas's lemma).
 *
 * Weigh each held state by y, its spring's stiffness times its stretch. Meeting the bounds would
 * lower y'x by at least the sum of y times the stretch. The costates p[k] = y[k] + A'p[k+1] say
 * what can lower it: an input by B'p a unit, and a weighted row of the dynamics by p. If all of
 * them together fall short, no trajectory exists. The costs play no part. */
#include "bounds/solver.h"

#include <string.h>

/* An input with no bound spoils any proof that has round-off in it. So once the springs are at
 * their limit, and that is at least FIRM curvatures, it may move only by REACH times its scale. */
#define REACH BY_BITS(3e4, 1e7)
#define FIRM ((real)1e4)

/* The state's weight in the proof. An inequality can only be weighed toward its outside. */
static real weight_of(const bounded_solver *s, size_t i) {
    const real stretch = s->side[i] == FREE ? 0 : trial_stretch(s, i);
    return s->side[i] == PINNED || (real)s->side[i] * stretch > 0 ? s->stiffness[i] * stretch : 0;
}

/* Where the room is infinite, no influence must give no relief. */
static real relief_from(real influence, real room) {
    return influence == 0 ? 0 : real_abs(influence) * room;
}

/* The size of input j, or if that is more, what it takes to move some state by its own size. A dear
 * input is small only because it is dear, and costs have no place in the proof. */
static real input_scale(const bounded_solver *s, const real *b, size_t j) {
    real least = (real)INFINITY;
    for (size_t row = 0; row < s->n; row++) {
        if (b[row * s->m + j] != 0) {
            least = real_min(least, s->size[s->m + row] / real_abs(b[row * s->m + j]));
        }
    }
    return real_max(s->size[j], least);
}

/* The most by which the inputs and the weighted rows of stage k can lower y'x. */
static real stage_relief(const bounded_solver *s, size_t k, const real *costate, real reach) {
    const real *b = block_at(s->user->b, k);
    const real *weight = s->user->weight;
    real relief = 0;
    for (size_t j = 0; j < s->m; j++) {
        real influence = 0;
        for (size_t row = 0; row < s->n; row++) {
            influence += b[row * s->m + j] * costate[row];
        }
        const size_t i = entry_at(s, k, j);
        const real value = s->origin[i] + s->trial[i];
        const real room = influence > 0 ? value - s->lower[i] : s->upper[i] - value;
        relief += relief_from(influence, real_min(room, reach * input_scale(s, b, j)));
    }
    for (size_t row = 0; weight != NULL && row < s->n; row++) {
        if (weight[row] <= REAL_MAX) {
            relief += relief_from(costate[row], reach * s->size[s->m + row]);
        }
    }
    return relief;
}

/* Tries the proof with the state entries from `first` to `last`. */
static bool proves_infeasible(bounded_solver *s, size_t first, size_t last, real reach) {
    const size_t n = s->n;
    real *costate = s->scratch;
    real *later = s->scratch + n;
    memset(later, 0, n * sizeof *later);
    real needed = 0;
    real relief = 0;
    for (size_t k = stage_of(s, last); k > 0; k--) {
        const real *a = block_at(s->user->a, k < s->horizon ? k : 0);
        for (size_t j = 0; j < n; j++) {
            const size_t i = entry_at(s, k, s->m + j);
            costate[j] = i >= first && i <= last ? weight_of(s, i) : 0;
            needed += costate[j] == 0 ? 0 : costate[j] * trial_stretch(s, i);
            real magnitude = real_abs(costate[j]);
            for (size_t row = 0; row < n; row++) {
                const real term = a[row * n + j] * later[row];
                costate[j] += term;
                magnitude += real_abs(term);
            }
            relief += 4 * magnitude * s->tolerance[i]; /* round-off, here and in the trial */
        }
        relief += stage_relief(s, k - 1, costate, reach);
        memcpy(later, costate, n * sizeof *later);
    }
    return needed > 0 && isfinite(needed - relief) && relief < needed * 15 / 16;
}

fglqr_status TYPED(fglqr_check_feasible)(bounded_solver *s) {
    size_t worst = 0;
    real most_energy = 0;
    for (size_t i = s->first_state; i < s->bounded; i++) {
        const real energy = s->side[i] == FREE ? 0 : weight_of(s, i) * trial_stretch(s, i);
        if (energy > most_energy) {
            most_energy = energy;
            worst = i;
        }
    }
    if (most_energy == 0) {
        return FGLQR_OK;
    }
    const char *field = trial_stretch(s, worst) > 0 ? "X_MAX" : "X_MIN";
    const real unlimited = (real)INFINITY;
    if (proves_infeasible(s, worst, worst, unlimited)) {
        return fglqr_report(s->solver.data->message, FGLQR_ERROR_INFEASIBLE,
                            "infeasible: no allowed inputs can meet %s at stage %zu, index %zu",
                            field, stage_of(s, worst), index_of(s, worst));
    }
    const bool exhausted = s->stiffest >= FIRM && TYPED(fglqr_is_stiffest)(s, worst);
    if (proves_infeasible(s, s->first_state, s->bounded - 1, exhausted ? REACH : unlimited)) {
        return fglqr_report(s->solver.data->message, FGLQR_ERROR_INFEASIBLE,
                            "infeasible: the bounds conflict, above all %s at stage %zu, index %zu",
                            field, stage_of(s, worst), index_of(s, worst));
    }
    return FGLQR_OK;
}
