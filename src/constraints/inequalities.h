/* The one list of inequalities. Each is lower <= value <= upper over N stages: an input's from
 * stage 0, and a state's from stage 1. */
#ifndef FGLQR_SRC_CONSTRAINTS_INEQUALITIES_H
#define FGLQR_SRC_CONSTRAINTS_INEQUALITIES_H

#include "constraints/solver.h"

/* A number for each of those stages. */
typedef struct series {
    const real *first;
    size_t stride;
} series;

static inline real at(series values, size_t j) {
    return values.first[j * values.stride];
}

typedef struct inequality {
    series lower, upper;
    series step;  /* of its value, in the latest subproblem */
    size_t entry; /* of its first stage */
    variable *variable;
    bool on_state;
} inequality;

static inline inequality inequality_at(const constrained_solver *s, size_t index) {
    const bool on_state = index >= s->m;
    const size_t i = on_state ? index - s->m : index;
    const fglqr_input *lower = &s->solver.data->inputs[on_state ? FGLQR_X_MIN : FGLQR_U_MIN];
    const fglqr_input *upper = &s->solver.data->inputs[on_state ? FGLQR_X_MAX : FGLQR_U_MAX];
    const fglqr_outputs *step = s->solver.outputs;
    return (inequality){{(const real *)lower->data + i, lower->stride},
                        {(const real *)upper->data + i, upper->stride},
                        on_state ? (series){(const real *)step->x + s->n + i, s->n}
                                 : (series){(const real *)step->u + i, s->m},
                        on_state ? s->width + index : index,
                        &s->variables[index],
                        on_state};
}

/* Goes on to the next that has a finite limit. Start from an index of 0. */
static inline bool next_inequality(const constrained_solver *s, size_t *index, inequality *found) {
    for (; *index < s->width; ++*index) {
        if (s->variables[*index].has_limit[0] || s->variables[*index].has_limit[1]) {
            *found = inequality_at(s, (*index)++);
            return true;
        }
    }
    return false;
}

/* How far a value lies above (+) or below (-) the limits of stage j. */
static inline real violation_of(const inequality *limits, size_t j, real value) {
    return value - clamp(value, at(limits->lower, j), at(limits->upper, j));
}

static inline real half_width_of(const inequality *limits, size_t j) {
    return at(limits->upper, j) / 2 - at(limits->lower, j) / 2;
}

static inline real limit_on(const inequality *limits, size_t j, activity side) {
    return side == AT_UPPER ? at(limits->upper, j) : at(limits->lower, j);
}

/* The wish, if stage j has that limit and is no equality. */
static inline activity fit_to_limits(const inequality *limits, size_t j, activity wish) {
    return at(limits->lower, j) == at(limits->upper, j)                          ? EQUALITY
           : wish != INACTIVE && real_abs(limit_on(limits, j, wish)) <= REAL_MAX ? wish
                                                                                 : INACTIVE;
}

/* Whether any variable from `first` on has a limit. */
bool TYPED(fglqr_has_limits)(const constrained_solver *s, size_t first);

/* Notes which variables have limits, and refuses crossed ones. */
fglqr_status TYPED(fglqr_list_inequalities)(constrained_solver *s);

/* How messages name a limit. */
typedef struct limit_name {
    const char *field;
    size_t stage, index;
} limit_name;

limit_name TYPED(fglqr_name_limit)(const constrained_solver *s, size_t entry, bool upper);

/* Of the problem's X and U, the first limit that is broken or an equality. No field if none is. */
limit_name TYPED(fglqr_first_reached_limit)(const constrained_solver *s);

#endif
