/* Plain C: a vector is one number. */
#ifndef FGLQR_PORTABLE_PLAIN_H
#define FGLQR_PORTABLE_PLAIN_H

typedef real vec;
enum { LANES = 1 };

FOLDED vec vec_load(const real *from) {
    return *from;
}

FOLDED void vec_store(real *to, vec v) {
    *to = v;
}

FOLDED vec vec_splat(real value) {
    return value;
}

FOLDED real vec_first(vec v) {
    return v;
}

FOLDED vec vec_add(vec a, vec b) {
    return a + b;
}

FOLDED vec vec_mul(vec a, vec b) {
    return a * b;
}

FOLDED vec vec_fma(vec a, vec b, vec c) {
    return real_fma(a, b, c);
}

FOLDED vec vec_fms(vec a, vec b, vec c) {
    return real_fma(-a, b, c);
}

FOLDED vec vec_join(vec low, vec high, int lane) {
    return lane > 0 ? low : high;
}

FOLDED vec vec_from(vec v, int lane) {
    return vec_join(0, v, lane);
}

FOLDED vec splat_sqrt(vec v) {
    return real_sqrt(v);
}

FOLDED vec splat_quotient(vec a, vec b) {
    return a / b;
}

FOLDED real vec_sum(vec v) {
    return v;
}

FOLDED void vec_store_sums(real *to, const vec v[4]) {
    for (int i = 0; i < 4; i++) {
        to[i] = v[i];
    }
}

#endif
