/* AVX2 with FMA. */
#ifndef FGLQR_PORTABLE_AVX2_H
#define FGLQR_PORTABLE_AVX2_H

#include <immintrin.h>

#define VECTORISED
#define AVX(operation) BY_PRECISION(_mm256_##operation##_ps, _mm256_##operation##_pd)

typedef BY_PRECISION(__m256, __m256d) vec;
typedef vec lane_mask;
enum { LANES = sizeof(vec) / sizeof(real), TILE_ROWS = 4, TILE_VECTORS = 3 };

#define lanes_at_least(a, b) AVX(cmp)(a, b, _CMP_GE_OQ)
#define mask_bits(mask) ((unsigned)AVX(movemask)(mask))
#define vec_select(mask, yes, no) AVX(blendv)(no, yes, mask)
#define vec_keep AVX(and)
#define vec_abs(v) AVX(andnot)(vec_splat(-(real)0), v)
#define load_blocks(rows, at)                                                                      \
    BY_PRECISION(_mm256_loadu2_m128, _mm256_loadu2_m128d)((rows)[RUN] + (at), (rows)[0] + (at))
#define store_blocks(rows, at, v)                                                                  \
    BY_PRECISION(_mm256_storeu2_m128, _mm256_storeu2_m128d)((rows)[RUN] + (at), (rows)[0] + (at), v)

#include "avx.h"

ALWAYS_INLINE lane_mask lanes_from(int lane) {
    static const int32_t ramp[] = {0, 0, 0, 0, 0, 0, 0, 0, -1, -1, -1, -1, -1, -1, -1, -1};
    return (vec)_mm256_loadu_si256((const __m256i *)(ramp + 8 - lane * (8 / LANES)));
}

ALWAYS_INLINE vec vec_sums(const vec *v) {
    const vec low = sum_blocks(v);
    const vec high = sum_blocks(v + RUN);
    return AVX(blend)(low, high, BY_PRECISION(0xf0, 0xc)) + AVX(permute2f128)(low, high, 0x21);
}

#endif
