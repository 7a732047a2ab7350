/* What AVX2 and AVX-512 do alike. */
#ifndef FGLQR_PORTABLE_AVX_H
#define FGLQR_PORTABLE_AVX_H

/* Unlike the intrinsics' types, it aliases only numbers, so a store leaves pointers in registers.
 */
typedef __attribute__((vector_size(sizeof(vec)), aligned(sizeof(real)))) real unaligned_vec;

#define vec_load(from) ((vec) * (const unaligned_vec *)(from))
#define vec_store(to, v) (*(unaligned_vec *)(to) = (unaligned_vec)(v))
#define vec_splat AVX(set1)
#define vec_add AVX(add)
#define vec_mul AVX(mul)
#define vec_divide AVX(div)
#define vec_sqrt AVX(sqrt)
#define vec_max AVX(max)
#define vec_fma AVX(fmadd)
#define vec_fms AVX(fnmadd)

ALWAYS_INLINE void transpose_blocks(vec *v) {
    const vec low = AVX(unpacklo)(v[0], v[1]);
    const vec high = AVX(unpackhi)(v[0], v[1]);
#if FGLQR_BITS == 32
    const vec next_low = AVX(unpacklo)(v[2], v[3]);
    const vec next_high = AVX(unpackhi)(v[2], v[3]);
    v[0] = AVX(shuffle)(low, next_low, 0x44);
    v[1] = AVX(shuffle)(low, next_low, 0xee);
    v[2] = AVX(shuffle)(high, next_high, 0x44);
    v[3] = AVX(shuffle)(high, next_high, 0xee);
#else
    v[0] = low;
    v[1] = high;
#endif
}

/* Lane i of each block is the sum of that block of v[i]. */
ALWAYS_INLINE vec sum_blocks(const vec *v) {
    const vec pair = vec_add(AVX(unpacklo)(v[0], v[1]), AVX(unpackhi)(v[0], v[1]));
#if FGLQR_BITS == 32
    const vec next = vec_add(AVX(unpacklo)(v[2], v[3]), AVX(unpackhi)(v[2], v[3]));
    return vec_add(AVX(shuffle)(pair, next, 0x44), AVX(shuffle)(pair, next, 0xee));
#else
    return pair;
#endif
}

#endif
