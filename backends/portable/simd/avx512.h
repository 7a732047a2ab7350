/* AVX-512. A load may begin further before a block than the backend ABI allows, so it is masked. */
#ifndef FGLQR_PORTABLE_AVX512_H
#define FGLQR_PORTABLE_AVX512_H

#ifndef FGLQR_EMULATED_AVX512 /* a test supplies the intrinsics */
#include <immintrin.h>
#endif

#define VECTORISED
#define AVX(operation) BY_PRECISION(_mm512_##operation##_ps, _mm512_##operation##_pd)

typedef BY_PRECISION(__m512, __m512d) vec;
typedef BY_PRECISION(__mmask16, __mmask8) lane_mask;
enum { LANES = sizeof(vec) / sizeof(real), TILE_ROWS = 4, TILE_VECTORS = 3 };

#define lanes_from(lane) ((lane_mask)(~0U << (lane)))
#define bits_from(lane) (~0U << int_min(int_max(lane, 0), LANES))
#define lanes_between(first, end) ((lane_mask)(bits_from(first) & ~bits_from(end)))
#define lanes_at_least(a, b) BY_PRECISION(_mm512_cmp_ps_mask, _mm512_cmp_pd_mask)(a, b, _CMP_GE_OQ)
#define mask_bits(mask) ((unsigned)(mask))
#define vec_load_masked(from, mask) AVX(maskz_loadu)(mask, from)
#define vec_store_masked AVX(mask_storeu)
#define vec_select(mask, yes, no) AVX(mask_blend)(mask, no, yes)
#define vec_keep AVX(maskz_mov)
#define vec_abs AVX(abs)

/* One lane is quicker than all. */
#define splat_sqrt(v) vec_splat(real_sqrt((v)[0]))
#define splat_divide(a, b) vec_splat((a)[0] / (b)[0])

#include "avx.h"

/* The blocks of the result are a0 + a1, a2 + a3, b0 + b1 and b2 + b3. */
ALWAYS_INLINE vec add_block_pairs(vec a, vec b) {
    return vec_add((vec)_mm512_shuffle_f32x4((__m512)a, (__m512)b, 0x88),
                   (vec)_mm512_shuffle_f32x4((__m512)a, (__m512)b, 0xdd));
}

ALWAYS_INLINE vec vec_sums(const vec *v) {
    return add_block_pairs(add_block_pairs(sum_blocks(v), sum_blocks(v + RUN)),
                           add_block_pairs(sum_blocks(v + 2 * RUN), sum_blocks(v + 3 * RUN)));
}

#define load_block(rows, block, at) _mm_loadu_ps((const float *)((rows)[(block)*RUN] + (at)))
#define store_block(rows, block, at, v)                                                            \
    _mm_storeu_ps((float *)((rows)[(block)*RUN] + (at)), _mm512_extractf32x4_ps((__m512)(v), block))

ALWAYS_INLINE vec load_blocks(const real *const *rows, ptrdiff_t at) {
    const __m512 low = _mm512_insertf32x4(_mm512_broadcast_f32x4(load_block(rows, 0, at)),
                                          load_block(rows, 1, at), 1);
    return (vec)_mm512_insertf32x4(_mm512_insertf32x4(low, load_block(rows, 2, at), 2),
                                   load_block(rows, 3, at), 3);
}

ALWAYS_INLINE void store_blocks(real *const *rows, ptrdiff_t at, vec v) {
    store_block(rows, 0, at, v);
    store_block(rows, 1, at, v);
    store_block(rows, 2, at, v);
    store_block(rows, 3, at, v);
}

#endif
