/* Rows pass through FETCH, PREPARE, SOLVE and WRITE, from the last up. Only SOLVE waits for the row
 * before, so all that can be done ahead, the division above all, is done in PREPARE. */
#include "back_substitution.h"

typedef struct row_range {
    int base, last, count;
} row_range;

typedef struct fetched_row {
    float pivot, after[MAX_WIDTH]; /* zero up to the pivot */
    float target, gradient;
    bool exact;
} fetched_row;

/* unknown = constant - after'unknowns */
typedef struct equation {
    float after[MAX_WIDTH];
    float constant;
} equation;

typedef struct unknowns {
    float of[MAX_WIDTH];
} unknowns;

static void fetch(step s, row_range range, const conditionals *finished,
                  fetched_row out[MAX_VARIABLES]) {
    PROCESS;
    for (int turn = 0; turn < range.count; turn++) {
        PIPELINE(fetch, MAX_COLUMNS, turn);
        const int j = range.last - turn;
        const row *stored = &finished->rows[range.base + j];
        fetched_row fetched;
        fetched.pivot = stored->entry[j];
        for (int c = 0; c < MAX_WIDTH; c++) {
            fetched.after[c] = c > j && c < width_of(s) ? stored->entry[c] : 0;
        }
        fetched.target = stored->entry[width_of(s)];
        fetched.gradient = stored->gradient;
        fetched.exact = stored->exact;
        PUSH(out, turn) = fetched;
    }
}

static void prepare(row_range range, const fetched_row in[MAX_VARIABLES],
                    equation out[MAX_VARIABLES]) {
    PROCESS;
    for (int turn = 0; turn < range.count; turn++) {
        PIPELINE(prepare, MAX_COLUMNS, turn);
        const fetched_row fetched = POP(in, turn);
        const float per_pivot = 1 / fetched.pivot;
        const float shift = fetched.exact ? 0 : fetched.gradient * per_pivot;
        equation made;
        for (int c = 0; c < MAX_WIDTH; c++) {
            made.after[c] = fetched.after[c] * per_pivot;
        }
        made.constant = (fetched.target - shift) * per_pivot;
        PUSH(out, turn) = made;
    }
}

static void solve(row_range range, const unknowns *given, const equation in[MAX_VARIABLES],
                  float out[MAX_VARIABLES]) {
    PROCESS;
    unknowns known = *given;
    HLS(array_partition variable = known.of type = complete);
    for (int turn = 0; turn < range.count; turn++) {
        PIPELINE(solve, SOLVE_INTERVAL, turn);
        const equation next = POP(in, turn);
        float terms[MAX_WIDTH];
        for (int c = 0; c < MAX_WIDTH; c++) {
            terms[c] = next.after[c] * known.of[c];
        }
        ADDER_TREE(terms, MAX_WIDTH)
        const float solved = next.constant - terms[0];
        known.of[range.last - turn] = solved;
        PUSH(out, turn) = solved;
    }
}

static void write_back(step s, row_range range, const float in[MAX_VARIABLES], trajectory *answer) {
    PROCESS;
    for (int turn = 0; turn < range.count; turn++) {
        PIPELINE(write, 1, turn);
        const int j = range.last - turn;
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): SOLVE pushes as many */
        answer->z[stage_of_column(s, j)][place_of_column(s, j)] = POP(in, turn);
    }
}

static void run_pipeline(step s, row_range range, const conditionals *finished,
                         const unknowns *given, trajectory *answer) {
    HLS(inline off);
    DATAFLOW;
    fetched_row fetched[MAX_VARIABLES];
    equation prepared[MAX_VARIABLES];
    float solved[MAX_VARIABLES];
    HLS(aggregate variable = fetched);
    HLS(aggregate variable = prepared);
    FIFO(fetched, MAX_VARIABLES);
    FIFO(prepared, MAX_VARIABLES);
    FIFO(solved, MAX_VARIABLES);

    fetch(s, range, finished, fetched);
    prepare(range, fetched, prepared);
    solve(range, given, prepared, solved);
    write_back(s, range, solved, answer);
    DATAFLOW_END;
}

void back_substitute(step s, const conditionals *finished, int base, trajectory *answer) {
    unknowns given;
    for (int c = 0; c < MAX_WIDTH; c++) {
        PIPELINE(copy, 1, c);
        const bool is_given = !s.meets && within(c, far_at(s), s.n);
        given.of[c] = is_given ? answer->z[far_stage(s)][place_of_column(s, c)] : 0;
    }
    row_range range;
    range.base = base;
    range.last = (s.meets ? width_of(s) : far_at(s)) - 1;
    range.count = s.meets ? s.n : s.m + s.n;
    run_pipeline(s, range, finished, &given, answer);
}
