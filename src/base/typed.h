/* Functions that are compiled once a precision, as seen from code that is compiled once. */
#ifndef FGLQR_SRC_BASE_TYPED_H
#define FGLQR_SRC_BASE_TYPED_H

#include <fglqr/build_options.h>
#include <fglqr/fglqr.h>

#define FGLQR_DECLARE_TYPED(type, name, parameters)                                                \
    type name##_f32 parameters;                                                                    \
    type name##_f64 parameters

/* The instance for a config's precision. */
#if FGLQR_WITH_FLOAT64
#define FGLQR_TYPED(config, name) ((config)->precision == FGLQR_FLOAT32 ? name##_f32 : name##_f64)
#else
#define FGLQR_TYPED(config, name) name##_f32
#endif

static inline size_t fglqr_number_size(fglqr_precision precision) {
    return FGLQR_WITH_FLOAT64 && precision == FGLQR_FLOAT64 ? sizeof(double) : sizeof(float);
}

#endif
