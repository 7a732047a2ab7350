/* Householder QR of a stack, on vectors.
 *
 * A pass over D applies reflectors and gathers w for the next ones, so that one load and one store
 * serve both. The leading vector, which holds the pivot's column, takes one reflector a pass. The
 * vectors after it are bound by throughput, and take a group; they lag a group behind, and so hide
 * the leading vector's square root and division. */
#ifndef FGLQR_PORTABLE_HOUSEHOLDER_H
#define FGLQR_PORTABLE_HOUSEHOLDER_H

#include "stack.h"

enum { PASS_VECTORS = 2, PASS_SETS = 3 };

typedef struct reflector {
    int column;
    vec t, s, square, inverse; /* in every lane: t, s, s^2 and 1 / (s (s + t)) */
} reflector;

/* Pairs halve the loads and stores of a large stack. A small one has more latency to hide. */
FOLDED int group_size(const stacked_rows *q) {
    return q->fixed || LANES == 1 ? 1 : 2;
}

/* The second's w is gathered before the first is applied, and `overlap`, their y'y, makes up. */
typedef struct reflector_group {
    reflector h[2];
    vec overlap;
} reflector_group;

FOLDED reflector make_reflector(int column, vec t, vec square) {
    const vec s = splat_sqrt(square);
    return (reflector){column, t, s, square, splat_inverse(vec_fma(s, t, square))};
}

FOLDED vec result_of(const reflector *h, vec top, vec dots) {
    return vec_mul(vec_fma(h->t, top, dots), vec_mul(vec_add(h->s, h->t), h->inverse));
}

FOLDED vec z_of(const reflector *h, vec top, vec dots) {
    return vec_mul(vec_fma(vec_add(h->s, h->t), top, dots), h->inverse);
}

FOLDED real *result_row(const stacked_rows *q, int column) {
    return q->result + (column - q->first) * q->vectors * LANES;
}

typedef struct pass {
    int vector, vectors;
    int applied, gathered; /* how many reflectors: none, one or two */
    int applied_columns[2], gathered_columns[2];
    vec z[2][PASS_VECTORS];
    /* The gathered column is worked out a second time, in every lane, which is quicker than to
     * read it back from the row. Both must round alike. */
    bool ahead;
    vec z_ahead;
} pass;

typedef struct pass_sums {
    vec dots[2][PASS_VECTORS], square;
} pass_sums;

FOLDED void pass_over_row(const pass *p, real *row, pass_sums *sums) {
    real *part = row + p->vector * LANES;
    vec numbers[PASS_VECTORS];
    vec next = vec_splat(row[p->gathered_columns[0]]);
    UNROLL for (int v = 0; v < p->vectors; v++) {
        numbers[v] = vec_load(part + v * LANES);
    }
    UNROLL for (int r = 0; r < p->applied; r++) {
        const vec y = vec_splat(row[p->applied_columns[r]]);
        next = p->ahead ? vec_fms(y, p->z_ahead, next) : next;
        UNROLL for (int v = 0; v < p->vectors; v++) {
            numbers[v] = vec_fms(y, p->z[r][v], numbers[v]);
        }
    }
    UNROLL for (int v = 0; v < p->vectors; v++) {
        if (p->applied > 0) {
            vec_store(part + v * LANES, numbers[v]);
        }
    }
    UNROLL for (int r = 0; r < p->gathered; r++) {
        next = p->ahead ? next : vec_splat(row[p->gathered_columns[r]]);
        UNROLL for (int v = 0; v < p->vectors; v++) {
            sums->dots[r][v] = vec_fma(next, numbers[v], sums->dots[r][v]);
        }
    }
    sums->square = vec_fma(next, next, sums->square);
}

FOLDED void add_sums(const pass *p, pass_sums *to, const pass_sums *more) {
    to->square = vec_add(to->square, more->square);
    UNROLL for (int i = 0; i < p->gathered * p->vectors; i++) {
        vec *sum = &to->dots[i / p->vectors][i % p->vectors];
        *sum = vec_add(*sum, more->dots[i / p->vectors][i % p->vectors]);
    }
}

/* Narrow passes keep several sets of sums, to cut their latency. Returns `square` + y'y. */
FOLDED vec run_pass(const stacked_rows *q, const pass *p, vec square) {
    const ptrdiff_t width = q->vectors * LANES;
    const int chains = p->vectors * p->gathered;
    const int sets = !SPECIALISED || chains > 2 ? 1 : chains == 1 && q->fixed ? PASS_SETS : 2;
    const vec zero = vec_splat(0);
    pass_sums sums[PASS_SETS];
    UNROLL for (int set = 0; set < sets; set++) {
        sums[set] = (pass_sums){{{zero, zero}, {zero, zero}}, set == 0 ? square : zero};
    }
    real *row = q->dense;
    int left = q->rows;
    for (; left >= sets; left -= sets) {
        UNROLL for (int set = 0; set < sets; set++, row += width) {
            pass_over_row(p, row, &sums[set]);
        }
    }
    UNROLL for (int set = 0; set < sets - 1; set++) {
        if (set < left) {
            pass_over_row(p, row + set * width, &sums[set]);
        }
    }
    UNROLL for (int set = sets - 1; set > 0; set--) {
        add_sums(p, &sums[set - 1], &sums[set]);
    }
    UNROLL for (int r = 0; r < p->gathered; r++) {
        UNROLL for (int v = 0; v < p->vectors; v++) {
            vec_store(q->dots + r * width + (p->vector + v) * LANES, sums[0].dots[r][v]);
        }
    }
    return sums[0].square;
}

/* Writes the pass's part of a group's rows of the result, and finds their z. */
FOLDED void apply_group(const stacked_rows *q, const reflector_group *group, pass *p) {
    p->applied = group_size(q);
    UNROLL for (int r = 0; r < p->applied; r++) {
        const reflector *h = &group->h[r];
        p->applied_columns[r] = h->column;
        UNROLL for (int v = 0; v < p->vectors; v++) {
            const int at = (p->vector + v) * LANES;
            const vec top = vec_load(triangle_row(q, h->column) + at);
            vec dots = vec_load(q->dots + r * q->vectors * LANES + at);
            dots = r > 0 ? vec_fms(group->overlap, p->z[0][v], dots) : dots;
            p->z[r][v] = z_of(h, top, dots);
            vec_store(result_row(q, h->column) + at, result_of(h, top, dots));
        }
    }
}

/* Writes the reflector's row of the result within its own vector, and yields z there. */
FOLDED vec finish_own_vector(const stacked_rows *q, const reflector *h, int vector) {
    const int at = vector * LANES;
    const vec top = vec_load(triangle_row(q, h->column) + at);
    const vec dots = vec_load(q->dots + at);
    vec_store(result_row(q, h->column) + at, vec_from(result_of(h, top, dots), h->column - at));
    return vec_from(z_of(h, top, dots), h->column + 1 - at);
}

/* Runs a pass over the vector that holds `column`, and begins that column's reflector. */
FOLDED reflector lead(const stacked_rows *q, pass *p, int column) {
    const vec t = vec_splat(triangle_row(q, column)[column]);
    p->gathered = 1;
    p->gathered_columns[0] = column;
    return make_reflector(column, t, run_pass(q, p, vec_mul(t, t)));
}

FOLDED void look_ahead(const stacked_rows *q, const reflector *h, pass *p) {
    const int next = h->column + 1;
    p->ahead = true;
    p->z_ahead = z_of(h, vec_splat(triangle_row(q, h->column)[next]), vec_splat(q->dots[next]));
}

FOLDED reflector lead_within_vector(const stacked_rows *q, const reflector *h, int vector) {
    pass p = {.vector = vector, .vectors = 1, .applied = 1, .applied_columns = {h->column}};
    p.z[0][0] = finish_own_vector(q, h, vector);
    look_ahead(q, h, &p);
    return lead(q, &p, h->column + 1);
}

/* Rescales a column, and gathers its w again. */
ROUTINE bool restart_column(stacked_rows q, int column) {
    if (!rescale_column(q, column)) {
        return false;
    }
    const real own = q.dots[column];
    pass p = {.vector = column / LANES, .vectors = 1};
    lead(&q, &p, column);
    q.dots[column] = own;
    return true;
}

/* Records a reflector, once it is known to be sound. */
FOLDED bool settle(const stacked_rows *q, reflector *h) {
    real *head = q->heads + 2 * (h->column - q->first);
    if (RARELY(!is_safe(vec_first(h->square)))) {
        if (!restart_column(*q, h->column)) {
            return false;
        }
        *h = make_reflector(h->column, vec_splat(head[0]), vec_splat(head[1]));
    }
    head[0] = vec_first(h->t);
    head[1] = vec_first(h->s);
    return true;
}

/* Applies the last group, if there is one, from `vector` on, and gathers for the next. */
FOLDED void trail(const stacked_rows *q, const reflector_group *last, const reflector_group *next,
                  int vector) {
    UNROLL for (int vectors = PASS_VECTORS; vectors > 0; vectors--) {
        for (; q->vectors - vector >= vectors; vector += vectors) {
            pass p = {.vector = vector, .vectors = vectors, .gathered = group_size(q)};
            p.gathered_columns[0] = next->h[0].column;
            p.gathered_columns[1] = next->h[1].column;
            if (last != NULL) {
                apply_group(q, last, &p);
            }
            run_pass(q, &p, vec_splat(0));
        }
    }
}

/* Adds the second reflector. An odd one out is paired with one that does nothing. */
FOLDED bool complete_pair(const stacked_rows *q, int vector, reflector_group *group) {
    const int column = group->h[0].column;
    if (column % 2 != 0) {
        group->h[0].inverse = vec_splat(0);
        return true;
    }
    group->h[1] = lead_within_vector(q, &group->h[0], vector);
    const bool finite = settle(q, &group->h[1]);
    group->overlap = vec_splat(q->dots[column]);
    return finite;
}

/* Eliminates the columns of one vector. `h` comes in as its first one's reflector, and goes out as
 * that of the next vector's. */
FOLDED bool eliminate_vector(const stacked_rows *q, int vector, reflector *h,
                             reflector_group *last) {
    const int end = (vector + 1) * LANES;
    for (;;) {
        if (!settle(q, h)) {
            return false;
        }
        const bool opening = vector == 0 && h->column == q->first;
        reflector_group group = {{*h, *h}, vec_splat(0)};
        if (group_size(q) > 1 && !complete_pair(q, vector, &group)) {
            return false;
        }
        if (opening) {
            trail(q, NULL, &group, vector + 1);
        } else {
            trail(q, last, &group, vector + 1);
        }
        *last = group;
        if (group.h[1].column + 1 == end) {
            break;
        }
        *h = lead_within_vector(q, &group.h[1], vector);
    }
    finish_own_vector(q, &last->h[1], vector);
    if (vector + 1 < q->vectors) {
        pass p = {.vector = vector + 1, .vectors = 1};
        apply_group(q, last, &p);
        if (group_size(q) == 1) {
            look_ahead(q, &last->h[0], &p);
        }
        *h = lead(q, &p, end);
    }
    return true;
}

/* Returns false on overflow. Of the result, each row is written from its diagonal's vector on. */
FOLDED bool triangularise(stacked_rows q) {
    pass first = {.vectors = 1};
    reflector h = lead(&q, &first, q.first);
    reflector_group last = {{h, h}, vec_splat(0)};
    bool finite = true;
    if (q.fixed) {
        UNROLL for (int vector = 0; vector < q.vectors; vector++) {
            finite = finite && eliminate_vector(&q, vector, &h, &last);
        }
    } else {
        for (int vector = 0; vector < q.vectors; vector++) {
            finite = finite && eliminate_vector(&q, vector, &h, &last);
        }
    }
    return finite;
}

ROUTINE bool triangularise_any(stacked_rows q) {
    q.fixed = false;
    return triangularise(q);
}

#endif
