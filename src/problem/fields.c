#include "problem/fields.h"

enum { ONE, STATES, INPUTS, ROWS };        /* a side of a block */
enum { SINGLE, BELOW_N, UP_TO_N, FROM_1 }; /* its stages */
/* Its switch in the config. */
enum { ALWAYS, REFERENCES, LINEAR, WEIGHT, BOUNDS, GAINS, HAS_ROWS, RATES, SOFT, SOFT_ROWS };

enum { TRAIT_BITS = FGLQR_WITH_GENERAL_CONSTRAINTS ? 20 : 16, SIDE_BITS = (24 - TRAIT_BITS) / 2 };

typedef struct field_row {
    const char *name;
    unsigned rows : SIDE_BITS, columns : SIDE_BITS, stages : 4, needs : 4, traits : TRAIT_BITS;
} field_row;

#define INPUT(name, ...) [FGLQR_##name] = {#name, __VA_ARGS__}
#define OUTPUT(name, ...) [FGLQR_##name - FGLQR_X] = {#name, __VA_ARGS__}

enum { COST_WEIGHT = FGLQR_IS_COST_MATRIX | FGLQR_IS_REQUIRED | FGLQR_IS_SEMIDEFINITE };

static const field_row inputs[FGLQR_INPUT_COUNT] = {
    INPUT(A, STATES, STATES, BELOW_N, ALWAYS, FGLQR_IS_DYNAMICS | FGLQR_IS_REQUIRED),
    INPUT(B, STATES, INPUTS, BELOW_N, ALWAYS, FGLQR_IS_DYNAMICS | FGLQR_IS_REQUIRED),
    INPUT(Q, STATES, STATES, UP_TO_N, ALWAYS, COST_WEIGHT),
    INPUT(R, INPUTS, INPUTS, BELOW_N, ALWAYS, COST_WEIGHT),
    INPUT(S, STATES, INPUTS, BELOW_N, ALWAYS, FGLQR_IS_COST_MATRIX),
    INPUT(OFFSET, STATES, ONE, BELOW_N, ALWAYS, FGLQR_IS_DYNAMICS),
    INPUT(X0, STATES, ONE, SINGLE, ALWAYS, FGLQR_IS_INITIAL_STATE | FGLQR_IS_REQUIRED),
    INPUT(X_REF, STATES, ONE, UP_TO_N, REFERENCES, FGLQR_IS_COST_VECTOR),
    INPUT(U_REF, INPUTS, ONE, BELOW_N, REFERENCES, FGLQR_IS_COST_VECTOR),
    INPUT(X_LINEAR, STATES, ONE, UP_TO_N, LINEAR, FGLQR_IS_COST_VECTOR),
    INPUT(U_LINEAR, INPUTS, ONE, BELOW_N, LINEAR, FGLQR_IS_COST_VECTOR),
    INPUT(DYNAMICS_WEIGHT, STATES, ONE, SINGLE, WEIGHT, FGLQR_IS_WEIGHT),
    INPUT(X_MIN, STATES, ONE, FROM_1, BOUNDS, FGLQR_IS_LOWER_BOUND),
    INPUT(X_MAX, STATES, ONE, FROM_1, BOUNDS, FGLQR_IS_UPPER_BOUND),
    INPUT(U_MIN, INPUTS, ONE, BELOW_N, BOUNDS, FGLQR_IS_LOWER_BOUND),
    INPUT(U_MAX, INPUTS, ONE, BELOW_N, BOUNDS, FGLQR_IS_UPPER_BOUND),
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    INPUT(C, ROWS, STATES, UP_TO_N, HAS_ROWS, FGLQR_IS_ROW_MATRIX),
    INPUT(D, ROWS, INPUTS, BELOW_N, HAS_ROWS, FGLQR_IS_ROW_MATRIX),
    INPUT(G_MIN, ROWS, ONE, UP_TO_N, HAS_ROWS, FGLQR_IS_LOWER_BOUND),
    INPUT(G_MAX, ROWS, ONE, UP_TO_N, HAS_ROWS, FGLQR_IS_UPPER_BOUND),
    INPUT(U_PREVIOUS, INPUTS, ONE, SINGLE, RATES, FGLQR_IS_INITIAL_STATE),
    INPUT(DU_MIN, INPUTS, ONE, BELOW_N, RATES, FGLQR_IS_LOWER_BOUND),
    INPUT(DU_MAX, INPUTS, ONE, BELOW_N, RATES, FGLQR_IS_UPPER_BOUND),
    INPUT(DU_WEIGHT, INPUTS, INPUTS, SINGLE, RATES, FGLQR_IS_RATE_WEIGHT | FGLQR_IS_SEMIDEFINITE),
    INPUT(X_SOFT_LINEAR, STATES, ONE, FROM_1, SOFT, FGLQR_IS_PRICE),
    INPUT(X_SOFT_QUADRATIC, STATES, ONE, FROM_1, SOFT, FGLQR_IS_PRICE),
    INPUT(G_SOFT_LINEAR, ROWS, ONE, UP_TO_N, SOFT_ROWS, FGLQR_IS_PRICE),
    INPUT(G_SOFT_QUADRATIC, ROWS, ONE, UP_TO_N, SOFT_ROWS, FGLQR_IS_PRICE),
#endif
};

static const field_row outputs[] = {
    OUTPUT(X, STATES, ONE, UP_TO_N, ALWAYS, FGLQR_IS_TRAJECTORY),
    OUTPUT(U, INPUTS, ONE, BELOW_N, ALWAYS, FGLQR_IS_TRAJECTORY),
    OUTPUT(K, INPUTS, STATES, BELOW_N, GAINS, FGLQR_IS_POLICY),
    OUTPUT(FEEDFORWARD, INPUTS, ONE, BELOW_N, GAINS, FGLQR_IS_POLICY),
    OUTPUT(COST_TO_GO, STATES, STATES, UP_TO_N, GAINS, FGLQR_IS_POLICY),
    OUTPUT(MEETING_STAGE, ONE, ONE, SINGLE, ALWAYS, FGLQR_IS_COUNT),
    OUTPUT(ITERATIONS, ONE, ONE, SINGLE, ALWAYS, FGLQR_IS_COUNT),
    OUTPUT(REUSED, ONE, ONE, SINGLE, ALWAYS, FGLQR_IS_COUNT),
    OUTPUT(COST, ONE, ONE, SINGLE, ALWAYS, FGLQR_IS_OBJECTIVE),
    OUTPUT(DYNAMICS_RESIDUAL, ONE, ONE, SINGLE, ALWAYS, FGLQR_IS_OBJECTIVE),
    OUTPUT(COSTATE, STATES, ONE, UP_TO_N, ALWAYS, FGLQR_IS_OPTIMALITY),
    OUTPUT(OPTIMALITY_RESIDUAL, ONE, ONE, SINGLE, ALWAYS, FGLQR_IS_OPTIMALITY),
#if FGLQR_WITH_BOUNDS
    OUTPUT(X_MULTIPLIER, STATES, ONE, FROM_1, BOUNDS, FGLQR_IS_MULTIPLIER),
    OUTPUT(U_MULTIPLIER, INPUTS, ONE, BELOW_N, BOUNDS, FGLQR_IS_MULTIPLIER),
#endif
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    OUTPUT(G_MULTIPLIER, ROWS, ONE, UP_TO_N, HAS_ROWS, FGLQR_IS_MULTIPLIER),
    OUTPUT(DU_MULTIPLIER, INPUTS, ONE, BELOW_N, RATES, FGLQR_IS_MULTIPLIER),
#endif
};

static const field_row *row_of(fglqr_field field) {
    static const field_row unknown = {0};
    const unsigned input = (unsigned)field;
    const unsigned output = input - FGLQR_X;
    return input < FGLQR_INPUT_COUNT                   ? &inputs[input]
           : output < sizeof outputs / sizeof *outputs ? &outputs[output]
                                                       : &unknown;
}

static const char *missing_switch(const fglqr_config *config, unsigned needs) {
    switch (needs) {
    case REFERENCES: return config->references ? NULL : "references";
    case LINEAR: return config->linear_terms ? NULL : "linear_terms";
    case WEIGHT: return config->dynamics_weight ? NULL : "dynamics_weight";
    case BOUNDS: return FGLQR_WITH_BOUNDS && config->bounds ? NULL : "bounds";
    case GAINS: return config->gains ? NULL : "gains";
#if FGLQR_WITH_GENERAL_CONSTRAINTS
    case HAS_ROWS: return config->constraint_rows > 0 ? NULL : "constraint_rows";
    case RATES: return config->input_rates ? NULL : "input_rates";
    case SOFT:
    case SOFT_ROWS:
        return !config->soft_limits                           ? "soft_limits"
               : needs == SOFT || config->constraint_rows > 0 ? NULL
                                                              : "constraint_rows";
#endif
    default: return NULL;
    }
}

void fglqr_describe_field(const fglqr_config *config, fglqr_field field, fglqr_field_info *info) {
    const field_row *row = row_of(field);
    const int sides[] = {
        1,
        config->states,
        config->inputs,
#if FGLQR_WITH_GENERAL_CONSTRAINTS
        config->constraint_rows
#endif
    };
    const int end = row->stages == SINGLE ? 1 : config->horizon + (row->stages != BELOW_N);
    *info = (fglqr_field_info){row->name,
                               row->traits,
                               sides[row->rows],
                               sides[row->columns],
                               {row->stages == FROM_1, end},
                               row->needs != ALWAYS ? missing_switch(config, row->needs) : NULL};
}
