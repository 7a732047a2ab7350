/* NEON. The 32-bit kind has no float64, and on the Cortex-A9 no fused multiply-add. */
#ifndef FGLQR_PORTABLE_NEON_H
#define FGLQR_PORTABLE_NEON_H

#include <arm_neon.h>

typedef BY_PRECISION(float32x4_t, float64x2_t) vec;
enum { LANES = BY_PRECISION(4, 2) };

#define NEON(operation) BY_PRECISION(operation##_f32, operation##_f64)

FOLDED vec vec_load(const real *from) {
    return NEON(vld1q)(from);
}

FOLDED void vec_store(real *to, vec v) {
    NEON(vst1q)(to, v);
}

FOLDED vec vec_splat(real value) {
    return NEON(vdupq_n)(value);
}

FOLDED real vec_first(vec v) {
    return v[0];
}

FOLDED vec vec_add(vec a, vec b) {
    return NEON(vaddq)(a, b);
}

FOLDED vec vec_fma(vec a, vec b, vec c) {
#ifdef __ARM_FEATURE_FMA
    return NEON(vfmaq)(c, a, b);
#else
    return NEON(vmlaq)(c, a, b);
#endif
}

FOLDED vec vec_fms(vec a, vec b, vec c) {
#ifdef __ARM_FEATURE_FMA
    return NEON(vfmsq)(c, a, b);
#else
    return NEON(vmlsq)(c, a, b);
#endif
}

FOLDED vec vec_mul(vec a, vec b) {
    return NEON(vmulq)(a, b);
}

FOLDED vec vec_join(vec low, vec high, int lane) {
    static const int32_t ramp[] = {0, 0, 0, 0, -1, -1, -1, -1};
    const int32x4_t from = vld1q_s32(ramp + 4 - lane * (4 / LANES));
    return NEON(vbslq)((BY_PRECISION(uint32x4_t, uint64x2_t))from, high, low);
}

FOLDED vec vec_from(vec v, int lane) {
    return vec_join(vec_splat(0), v, lane);
}

FOLDED vec splat_sqrt(vec v) {
    return vec_splat(real_sqrt(v[0]));
}

FOLDED vec splat_quotient(vec a, vec b) {
    return vec_splat(a[0] / b[0]);
}

FOLDED real vec_sum(vec v) {
    return BY_PRECISION((v[0] + v[2]) + (v[1] + v[3]), v[0] + v[1]);
}

FOLDED void vec_store_sums(real *to, const vec v[4]) {
    for (int i = 0; i < 4; i++) {
        to[i] = vec_sum(v[i]);
    }
}

#endif
