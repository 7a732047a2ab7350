/* One round applies reflector j to the columns after it, and builds reflector j+1:
 *
 *                +--> Evaluate: column j+1, then its reflector --+
 *   distribute --+--> Update 0: columns j+2, j+2+n_u, ...       -+--> collect
 *                +--> Update 1: columns j+3, j+3+n_u, ...       -+
 *
 * Evaluate updates its own column, so it works beside the Update units and nothing flows back.
 * Rounds alternate between two panels, since a region may not read what it writes. */
#include "partial_qr.h"

#include "householder.h"

/* The most columns that one Update unit gets in a round. */
#define COLUMNS_PER_UNIT ((MAX_WIDTH + UPDATE_UNITS - 1) / UPDATE_UNITS)

typedef struct round_plan {
    int n;
    int first, others; /* Evaluate's column, and how many follow it */
    int top_row;       /* the row of the triangle that this round finishes */
    int finished_row;  /* and where that goes */
    float next_diagonal;
    bool next_exact, next_eliminates;
} round_plan;

static void distribute(round_plan plan, const triangle *top, const panel *dense,
                       const reflector *current, reflector reflector_to_evaluate[1],
                       reflector reflector_to_update[][1], column to_evaluate[1],
                       column to_update[][COLUMNS_PER_UNIT]) {
    PROCESS;
    const reflector copy = *current;
    PUSH(reflector_to_evaluate, 0) = copy;
    for (int unit = 0; unit < UPDATE_UNITS; unit++) {
        HLS(unroll);
        PUSH(reflector_to_update[unit], 0) = copy;
    }
    for (int turn = 0; turn <= plan.others; turn++) {
        PIPELINE(distribute, 1, turn);
        column outgoing;
        outgoing.top = top->rows[plan.top_row].entry[plan.first + turn];
        for (int i = 0; i < MAX_STATES; i++) {
            outgoing.dense[i] = i < plan.n ? dense->entry[i][plan.first + turn] : 0;
        }
        outgoing.gradient = dense->gradient[plan.first + turn];
        if (turn == 0) {
            PUSH(to_evaluate, 0) = outgoing;
        } else {
            PUSH(to_update[(turn - 1) % UPDATE_UNITS], (turn - 1) / UPDATE_UNITS) = outgoing;
        }
    }
}

static void evaluate_unit(round_plan plan, const reflector current[1], const column in[1],
                          float top_out[1], reflector *next) {
    PROCESS;
    PIPELINE(evaluate, COLUMN_INTERVAL, 0);
    const reflector by = POP(current, 0);
    column own = POP(in, 0);
    update(&by, &own);
    PUSH(top_out, 0) = own.top;
    own.top = plan.next_diagonal;
    evaluate(&own, plan.next_exact, plan.next_eliminates, next);
}

static void update_unit(round_plan plan, int unit, const reflector current[1],
                        const column in[COLUMNS_PER_UNIT], column out[COLUMNS_PER_UNIT]) {
    PROCESS;
    const reflector by = POP(current, 0);
    for (int turn = 0; turn * UPDATE_UNITS + unit < plan.others; turn++) {
        PIPELINE(update, COLUMN_INTERVAL, turn);
        column own = POP(in, turn);
        update(&by, &own);
        PUSH(out, turn) = own;
    }
}

static void collect(round_plan plan, const float from_evaluate[1],
                    column from_update[][COLUMNS_PER_UNIT], conditionals *finished, panel *dense) {
    PROCESS;
    for (int turn = 0; turn < plan.others; turn++) {
        PIPELINE(collect, 1, turn);
        const column done = POP(from_update[turn % UPDATE_UNITS], turn / UPDATE_UNITS);
        const int at = plan.first + 1 + turn;
        finished->rows[plan.finished_row].entry[at] = done.top;
        for (int i = 0; i < MAX_STATES; i++) {
            dense->entry[i][at] = done.dense[i];
        }
        dense->gradient[at] = done.gradient;
    }
    finished->rows[plan.finished_row].entry[plan.first] = POP(from_evaluate, 0);
}

static void run_round(round_plan plan, const triangle *top, const panel *in,
                      const reflector *current, conditionals *finished, panel *out,
                      reflector *next) {
    HLS(inline off);
    DATAFLOW;
    reflector reflector_to_evaluate[1];
    reflector reflector_to_update[UPDATE_UNITS][1];
    column to_evaluate[1];
    column to_update[UPDATE_UNITS][COLUMNS_PER_UNIT];
    float from_evaluate[1];
    column from_update[UPDATE_UNITS][COLUMNS_PER_UNIT];
    HLS(aggregate variable = reflector_to_evaluate);
    HLS(aggregate variable = reflector_to_update);
    HLS(aggregate variable = to_evaluate);
    HLS(aggregate variable = to_update);
    HLS(aggregate variable = from_update);
    FIFO(reflector_to_evaluate, 2);
    FIFOS(reflector_to_update, 2);
    FIFO(to_evaluate, 2);
    FIFOS(to_update, COLUMNS_PER_UNIT);
    FIFO(from_evaluate, 2);
    FIFOS(from_update, COLUMNS_PER_UNIT);

    distribute(plan, top, in, current, reflector_to_evaluate, reflector_to_update, to_evaluate,
               to_update);
    evaluate_unit(plan, reflector_to_evaluate, to_evaluate, from_evaluate, next);
    for (int unit = 0; unit < UPDATE_UNITS; unit++) {
        HLS(unroll);
        update_unit(plan, unit, reflector_to_update[unit], to_update[unit], from_update[unit]);
    }
    collect(plan, from_evaluate, from_update, finished, out);
    DATAFLOW_END;
}

/* The first round applies the identity, to a row that the second writes again. The last has only
 * the right-hand side, and its new reflector is not used. */
static round_plan plan_round(step s, const triangle *top, int base, int next) {
    const int next_row = next < width_of(s) ? next : 0;
    round_plan plan;
    plan.n = s.n;
    plan.first = next;
    plan.others = width_of(s) - next;
    plan.top_row = next > 0 ? next - 1 : 0;
    plan.finished_row = base + plan.top_row;
    plan.next_diagonal = top->rows[next_row].entry[next_row];
    plan.next_exact = top->rows[next_row].exact;
    plan.next_eliminates = next < far_at(s) || s.meets;
    return plan;
}

void partial_qr(step s, const triangle *top, panel *dense, panel *spare, conditionals *finished,
                int base) {
    HLS(allocation function instances = run_round limit = 1);
    reflector current = {.swap = NO_SWAP};
    reflector next;
    HLS(aggregate variable = current);
    HLS(aggregate variable = next);
    for (int j = 0; j <= width_of(s); j++) {
        HLS(pipeline off);
        const round_plan plan = plan_round(s, top, base, j);
        if (j % 2 == 0) {
            run_round(plan, top, dense, &current, finished, spare, &next);
        } else {
            run_round(plan, top, spare, &current, finished, dense, &next);
        }
        if (j > 0) {
            finished->rows[plan.finished_row].entry[j - 1] = current.pivot;
            finished->rows[plan.finished_row].gradient = current.gradient;
            finished->rows[plan.finished_row].exact = current.exact;
        }
        current = next;
    }
}
