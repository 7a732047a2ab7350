/* NEON. The 32-bit kind has no float64, no division, and on the Cortex-A9 no fused multiply-add. */
#ifndef FGLQR_PORTABLE_NEON_H
#define FGLQR_PORTABLE_NEON_H

#include <arm_neon.h>

#define VECTORISED
#define NEON(operation) BY_PRECISION(operation##_f32, operation##_f64)

typedef BY_PRECISION(float32x4_t, float64x2_t) vec;
typedef BY_PRECISION(uint32x4_t, uint64x2_t) lane_mask;
enum { LANES = sizeof(vec) / sizeof(real), TILE_ROWS = 4, TILE_VECTORS = 3 };

#define vec_load NEON(vld1q)
#define vec_store NEON(vst1q)
#define vec_splat NEON(vdupq_n)
#define vec_add NEON(vaddq)
#define vec_mul NEON(vmulq)
#define vec_abs NEON(vabsq)
#define vec_max NEON(vmaxq)
#define lanes_at_least NEON(vcgeq)
#define vec_select NEON(vbslq)
#define vec_keep(mask, yes) vec_select(mask, yes, vec_splat(0))

#ifdef __ARM_FEATURE_FMA
#define vec_fma(a, b, c) NEON(vfmaq)(c, a, b)
#define vec_fms(a, b, c) NEON(vfmsq)(c, a, b)
#else
#define vec_fma(a, b, c) NEON(vmlaq)(c, a, b)
#define vec_fms(a, b, c) NEON(vmlsq)(c, a, b)
#endif

/* One lane is quicker than all. */
#define splat_sqrt(v) vec_splat(real_sqrt((v)[0]))
#define splat_divide(a, b) vec_splat((a)[0] / (b)[0])

#ifdef __aarch64__
#define vec_sqrt NEON(vsqrtq)
#define vec_divide NEON(vdivq)
#define add_pairs NEON(vpaddq)
#else
ALWAYS_INLINE vec vec_sqrt(vec v) {
    return (vec){sqrtf(v[0]), sqrtf(v[1]), sqrtf(v[2]), sqrtf(v[3])};
}

#define vec_divide(a, b) ((a) / (b))
#define add_halves(v) vpadd_f32(vget_low_f32(v), vget_high_f32(v))
#define add_pairs(a, b) vcombine_f32(add_halves(a), add_halves(b))
#endif

ALWAYS_INLINE lane_mask lanes_from(int lane) {
    static const uint32_t ramp[] = {0, 0, 0, 0, ~0U, ~0U, ~0U, ~0U};
    return (lane_mask)vld1q_u32(ramp + 4 - lane * (4 / LANES));
}

ALWAYS_INLINE unsigned mask_bits(lane_mask mask) {
    return (unsigned)((mask[0] & 1) | (mask[1] & 2)
                                          BY_PRECISION(| (mask[2] & 4) | (mask[3] & 8), ));
}

ALWAYS_INLINE vec vec_sums(const vec *v) {
    const vec low = add_pairs(v[0], v[1]);
    return BY_PRECISION(add_pairs(low, add_pairs(v[2], v[3])), low);
}

ALWAYS_INLINE void transpose_blocks(vec *v) {
#if FGLQR_BITS == 32
    const float32x4x2_t even = vzipq_f32(v[0], v[2]);
    const float32x4x2_t odd = vzipq_f32(v[1], v[3]);
    FOR_EACH(i, 4, v[i] = vzipq_f32(even.val[i / 2], odd.val[i / 2]).val[i % 2]);
#else
    const vec low = vzip1q_f64(v[0], v[1]);
    v[1] = vzip2q_f64(v[0], v[1]);
    v[0] = low;
#endif
}

#define load_blocks(rows, at) vec_load((rows)[0] + (at))
#define store_blocks(rows, at, v) vec_store((rows)[0] + (at), v)

#endif
