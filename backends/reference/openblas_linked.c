/* OpenBLAS as the linker binds it: for a static OpenBLAS, whose symbols the plug-in hides, and for
 * a C library that has no dlmopen(). */
#include "openblas.h"

dnrm2_routine dnrm2_;
dgemm_routine dgemm_;
dtrsm_routine dtrsm_;
dgeqrf_routine dgeqrf_;
dorgqr_routine dorgqr_;

const openblas_routines *load_openblas(char *why, size_t why_size) {
    static const openblas_routines routines = {dnrm2_, dgemm_, dtrsm_, dgeqrf_, dorgqr_};
    (void)why;
    (void)why_size;
    return &routines;
}
