/* What one solve takes over from the last. */
#include "bounds/solver.h"

#include <limits.h>
#include <string.h>

/* Whether x0 is nearer to where the last plan led than to where it began. If so, the horizon has
 * receded by a stage. Each state has one vote, whatever its unit. */
static bool time_has_advanced(const bounded_solver *s) {
    const real *x0 = s->user->x0;
    real votes = 0;
    for (size_t i = 0; i < s->n; i++) {
        const real from_start = real_abs(x0[i] - s->last_start[i]);
        const real from_next = real_abs(x0[i] - s->last_start[s->n + i]);
        if (from_start != from_next) {
            votes += (from_start - from_next) / (from_start + from_next);
        }
    }
    return votes > 0;
}

/* Moves every stage one earlier. The last keeps what it has. */
static void advance(const bounded_solver *s, void *entries, size_t bytes) {
    unsigned char *u = entries;
    unsigned char *x = u + s->first_state * bytes;
    memmove(u, u + s->m * bytes, (s->first_state - s->m) * bytes);
    if (s->bounded > s->first_state) {
        memmove(x, x + s->n * bytes, (s->bounded - s->first_state - s->n) * bytes);
    }
}

/* Holds the entry as wished, if the present bounds allow. Returns whether it is held. */
static bool hold_if_bounded(bounded_solver *s, size_t i, int wish) {
    if (s->lower[i] == s->upper[i]) {
        s->side[i] = PINNED;
    } else if (wish == AT_UPPER && s->upper[i] <= REAL_MAX) {
        s->side[i] = AT_UPPER;
    } else if (wish == AT_LOWER && s->lower[i] >= -REAL_MAX) {
        s->side[i] = AT_LOWER;
    } else {
        s->side[i] = FREE;
        s->multiplier[i] = 0;
    }
    return s->side[i] != FREE;
}

static void zero_origin(bounded_solver *s) {
    for (size_t i = 0; i < s->entries && s->has_trial; i++) {
        s->trial[i] += s->origin[i];
    }
    memset(s->origin, 0, s->entries * sizeof *s->origin);
}

void TYPED(fglqr_review_legacy)(bounded_solver *s) {
    const bool moved_on = fglqr_edited_beyond_x0(s->solver.data) ||
                          memcmp(s->user->x0, s->last_start, s->n * sizeof(real)) != 0;
    if (!s->settings.warm_start || (moved_on && s->spent > WARM_START_PATIENCE)) {
        s->legacy = LEFT_NOTHING;
    } else if (moved_on && s->legacy == LEFT_UNFINISHED) {
        s->legacy = LEFT_GUESS;
    }
    if (moved_on) {
        s->spent = 0;
    }
}

bool TYPED(fglqr_recall)(bounded_solver *s) {
    if (s->legacy == LEFT_NOTHING) {
        s->spent = 0;
    }
    if (s->legacy == LEFT_NOTHING || !s->stopped) {
        s->fewest_moves = INT_MAX;
        s->setbacks = 0;
    }
    const size_t kept = s->legacy == LEFT_NOTHING ? 0 : s->bounded;
    memset(s->side + kept, FREE, s->entries - kept);
    memset(s->multiplier + kept, 0, (s->entries - kept) * sizeof(real));
    if (kept > 0 && time_has_advanced(s)) {
        advance(s, s->side, sizeof *s->side);
        advance(s, s->multiplier, sizeof *s->multiplier);
    }
    zero_origin(s);
    bool any_held = false;
    for (size_t i = 0; i < s->bounded; i++) {
        any_held |= hold_if_bounded(s, i, s->side[i]);
    }
    return any_held;
}

void TYPED(fglqr_restart_from_multipliers)(bounded_solver *s) {
    zero_origin(s);
    for (size_t i = 0; i < s->bounded && s->solver.outputs->iterations > 0; i++) {
        hold_if_bounded(s, i, (s->multiplier[i] > 0) - (s->multiplier[i] < 0));
    }
    TYPED(fglqr_springs_changed)(s, FGLQR_CHANGED_ALL);
}
