/* A quadratic price q adds an unknown t to y, and t / sqrt(q) to the limit's value; the limit is
 * then hard. A linear price caps the multiplier. A limit that reaches its cap leaves the active set
 * with that multiplier kept, and from then on holds its value outside, under the same cap. */
#include "least_distance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A violation below this share of its terms is none. It needs more room where `wide` is a double.
 */
#define ROUND_OFF (LDBL_MANT_DIG == 64 ? 1e-15L : 1e-13L)

typedef struct constraint {
    dense_limit *limit;
    wide softness;  /* 1 / sqrt(q), or 0 */
    wide length;    /* of the row, with that */
    wide cap;       /* on the multiplier of the unit normal */
    int own_column; /* t's place among the unknowns; 0 until it is first needed */
    int region;     /* where a linear price has let the value go: -1 below, 0 inside, 1 above */
    int direction;  /* in which it moves the value while it is active */
} constraint;

/* The active constraints: normals = triangle * basis, with an orthonormal basis. Rows lie `stride`
 * apart, and the first `size` unknowns are in use. */
typedef struct active_set {
    int count, size, stride;
    wide *normals, *basis, *triangle, *multiplier, *rates;
    constraint **members;
} active_set;

/* Splits normal `at` along the basis before it. What is left over, normalised, is basis vector
 * `at`; returns its length. */
static wide orthogonalise(active_set *set, int at) {
    const int size = set->size;
    wide *rest = set->basis + at * set->stride;
    wide *shares = set->triangle + at * set->stride;
    memcpy(rest, set->normals + at * set->stride, (size_t)size * sizeof *rest);
    memset(shares, 0, ((size_t)at + 1) * sizeof *shares);
    for (int i = 0; i < 2 * at; i++) { /* twice is enough */
        const wide *earlier = set->basis + i % at * set->stride;
        const wide share = dot(rest, earlier, size);
        shares[i % at] += share;
        add_scaled(rest, -share, earlier, size);
    }
    shares[at] = sqrtl(dot(rest, rest, size));
    for (int i = 0; i < size && shares[at] > 0; i++) {
        rest[i] /= shares[at];
    }
    return shares[at];
}

/* The newcomer, which stands after the active constraints, moves up with them. */
static void drop(active_set *set, int leaving) {
    for (int i = leaving; i < set->count; i++) {
        wide *normal = set->normals + i * set->stride;
        memcpy(normal, normal + set->stride, (size_t)set->size * sizeof *normal);
        set->multiplier[i] = set->multiplier[i + 1];
        set->members[i] = set->members[i + 1];
    }
    set->count--;
    for (int i = leaving; i < set->count; i++) {
        orthogonalise(set, i);
    }
}

/* How fast each active multiplier falls as the newcomer's rises. */
static void find_rates(const active_set *set, wide *rates) {
    const int stride = set->stride;
    for (int i = set->count - 1; i >= 0; i--) {
        rates[i] = set->triangle[set->count * stride + i];
        for (int j = i + 1; j < set->count; j++) {
            rates[i] -= set->triangle[j * stride + i] * rates[j];
        }
        rates[i] /= set->triangle[i * stride + i];
    }
    rates[set->count] = -1;
}

/* Shortens the step to where a multiplier first reaches zero or its cap. Returns which, or -1. */
static int first_to_leave(const active_set *set, const wide *rates, wide *step) {
    int leaving = -1;
    for (int i = set->count; i >= 0; i--) {
        const wide room = set->multiplier[i] - (rates[i] > 0 ? 0 : set->members[i]->cap);
        if (fabsl(rates[i]) > 1e-14L && room / rates[i] < *step) {
            *step = room / rates[i];
            leaving = i;
        }
    }
    return leaving;
}

/* Moves the unknowns by `gap` along the newcomer's unit normal, or until its multiplier is at its
 * cap. False if nothing can give way. */
static bool enforce(active_set *set, wide *unknowns, wide gap) {
    wide *rates = set->rates;
    for (set->multiplier[set->count] = 0;;) {
        const int count = set->count;
        const wide length = orthogonalise(set, count);
        const bool independent = length > 1e-13L && count < set->size;
        wide step = independent ? gap / (length * length) : INFINITY;
        find_rates(set, rates);
        const int leaving = first_to_leave(set, rates, &step);
        if (isinf(step)) {
            return false;
        }
        add_scaled(set->multiplier, -step, rates, count + 1);
        if (independent) {
            add_scaled(unknowns, step * length, set->basis + count * set->stride, set->size);
            gap -= step * length * length;
        }
        if (leaving < 0) {
            set->count++;
            return true;
        }
        if (rates[leaving] < 0) {
            set->members[leaving]->region -= set->members[leaving]->direction;
        }
        if (leaving == count) {
            return true;
        }
        drop(set, leaving);
    }
}

/* What a value lacks to lie in the constraint's region. */
static wide shortfall_of(const constraint *own, wide value) {
    const dense_limit *limit = own->limit;
    const wide nearest = own->region < 0   ? fminl(value, limit->low)
                         : own->region > 0 ? fmaxl(value, limit->high)
                                           : fminl(fmaxl(value, limit->low), limit->high);
    return nearest - value;
}

/* The one that is furthest outside, and by how much in `gap` (positive below); NULL if none is. */
static constraint *most_violated(constraint *all, int count, int size, const wide *unknowns,
                                 wide *gap) {
    const wide radius = sqrtl(dot(unknowns, unknowns, size));
    constraint *worst = NULL;
    *gap = 0;
    for (constraint *own = all; own < all + count; own++) {
        const wide *row = own->limit->row;
        const wide given = own->own_column > 0 ? own->softness * unknowns[own->own_column] : 0;
        const wide shortfall = shortfall_of(own, dot(row, unknowns, size) + row[size] + given);
        const wide terms = own->length * radius + fabsl(row[size]) + fabsl(given);
        if (own->cap > 0 && fabsl(shortfall) > ROUND_OFF * terms &&
            fabsl(shortfall) > fabsl(*gap) * own->length) {
            *gap = shortfall / own->length;
            worst = own;
        }
    }
    return worst;
}

static void add_newcomer(active_set *set, constraint *own, int size, wide gap) {
    if (own->softness > 0 && own->own_column == 0) {
        own->own_column = set->size++;
    }
    own->direction = gap > 0 ? 1 : -1;
    set->members[set->count] = own;
    wide *normal = set->normals + set->count * set->stride;
    memset(normal, 0, (size_t)set->size * sizeof *normal);
    add_scaled(normal, own->direction / own->length, own->limit->row, size);
    normal[own->own_column] += own->direction * own->softness / own->length;
}

static constraint constraint_for(dense_limit *limit, int size) {
    const wide softness = limit->quadratic > 0 ? 1 / sqrtl(limit->quadratic) : 0;
    const wide length = sqrtl(dot(limit->row, limit->row, size) + softness * softness);
    return (constraint){.limit = limit,
                        .softness = softness,
                        .length = length,
                        .cap = limit->linear > 0 ? limit->linear * length / 2 : INFINITY};
}

fglqr_status least_distance(dense_limit *limits, int count, int size, wide *y) {
    constraint *all = allocate_zeros((size_t)count, sizeof *all);
    int stride = size + 1;
    for (int i = 0; i < count; i++) {
        all[i] = constraint_for(&limits[i], size);
        stride += all[i].softness > 0;
    }
    active_set set = {.size = size,
                      .stride = stride,
                      .normals = zeros(stride, stride),
                      .basis = zeros(stride, stride),
                      .triangle = zeros(stride, stride),
                      .multiplier = zeros(1, stride),
                      .rates = zeros(1, stride),
                      .members = allocate_zeros((size_t)stride, sizeof(constraint *))};
    wide *unknowns = zeros(1, stride);
    fglqr_status status = FGLQR_ITERATION_LIMIT;
    for (int round = 0; round < 40 * (count + size) && status == FGLQR_ITERATION_LIMIT; round++) {
        wide gap;
        constraint *own = most_violated(all, count, size, unknowns, &gap);
        if (own == NULL) {
            status = FGLQR_OK;
            break;
        }
        add_newcomer(&set, own, size, gap);
        if (isinf(gap) || !enforce(&set, unknowns, fabsl(gap))) {
            status = FGLQR_ERROR_INFEASIBLE;
        }
    }
    for (int i = 0; i < set.count; i++) {
        const constraint *own = set.members[i];
        if (own->softness == 0 && isinf(own->cap)) {
            own->limit->multiplier = (double)(2 * set.multiplier[i] / own->length);
        }
    }
    memcpy(y, unknowns, (size_t)size * sizeof *y);
    free(all);
    free(set.normals);
    free(set.basis);
    free(set.triangle);
    free(set.multiplier);
    free(set.rates);
    free(set.members);
    free(unknowns);
    return status;
}
