/* What one core can do: independent fused multiply-adds, in registers. */
#ifndef BENCH_FMA_PEAK_H
#define BENCH_FMA_PEAK_H

/* In float32 operations a microsecond, a multiply-add being two. float64 reaches half. */
typedef struct fma_peak {
    int bits;          /* of the widest vector that the compiler offers for this machine */
    double flops;      /* with that vector */
    double half_flops; /* with one of half the width */
} fma_peak;

fma_peak fma_peak_measure(void);

#endif
