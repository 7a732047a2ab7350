/* What the library is compiled with. Define a switch as 0 to leave its code out; CMake has an
 * option of the same name. Calls into a missing feature return FGLQR_ERROR_UNSUPPORTED. */
#ifndef FGLQR_BUILD_OPTIONS_H
#define FGLQR_BUILD_OPTIONS_H

/* float64 problems, and every call that takes a double. */
#ifndef FGLQR_WITH_FLOAT64
#define FGLQR_WITH_FLOAT64 1
#endif

/* The heap, plug-ins and atomic handle counts: all that needs an operating system. */
#ifndef FGLQR_WITH_OS
#define FGLQR_WITH_OS 1
#endif

/* The heap alone, for fglqr_create() and the other calls that allocate. It follows FGLQR_WITH_OS,
 * and has no CMake option. */
#ifndef FGLQR_WITH_HEAP
#define FGLQR_WITH_HEAP FGLQR_WITH_OS
#endif

/* The portable backend's forward sweep. */
#ifndef FGLQR_WITH_BIDIRECTIONAL
#define FGLQR_WITH_BIDIRECTIONAL 1
#endif

/* The portable backend's finite dynamics weights. */
#ifndef FGLQR_WITH_WEIGHTS
#define FGLQR_WITH_WEIGHTS 1
#endif

/* FGLQR_ELIMINATION_CHOLESKY. */
#ifndef FGLQR_WITH_CHOLESKY
#define FGLQR_WITH_CHOLESKY 1
#endif

/* The steady state and discretisation. */
#ifndef FGLQR_WITH_DESIGN_TOOLS
#define FGLQR_WITH_DESIGN_TOOLS 1
#endif

/* Bounds on inputs and states. */
#ifndef FGLQR_WITH_BOUNDS
#define FGLQR_WITH_BOUNDS 1
#endif

/* Constraint rows, input rates and soft limits. They need FGLQR_WITH_BOUNDS, and follow it. */
#ifndef FGLQR_WITH_GENERAL_CONSTRAINTS
#define FGLQR_WITH_GENERAL_CONSTRAINTS FGLQR_WITH_BOUNDS
#elif FGLQR_WITH_GENERAL_CONSTRAINTS && !FGLQR_WITH_BOUNDS
#error "FGLQR_WITH_GENERAL_CONSTRAINTS needs FGLQR_WITH_BOUNDS"
#endif

/* FGLQR_COSTATE, FGLQR_OPTIMALITY_RESIDUAL and refinement. On by default, unless every other switch
 * is off: such a build asks for the smallest library. */
#ifndef FGLQR_WITH_OPTIMALITY
#define FGLQR_WITH_OPTIMALITY                                                                      \
    (FGLQR_WITH_FLOAT64 || FGLQR_WITH_OS || FGLQR_WITH_BIDIRECTIONAL || FGLQR_WITH_WEIGHTS ||      \
     FGLQR_WITH_CHOLESKY || FGLQR_WITH_DESIGN_TOOLS || FGLQR_WITH_BOUNDS)
#endif

/* FGLQR_SHAPES, if it is defined, lists the STATESxINPUTS that the kernel is compiled for with its
 * sizes as constants, as in -DFGLQR_SHAPES="4x1;12x4". Any other shape works too. */

#endif
