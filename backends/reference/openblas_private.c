/* A private copy of OpenBLAS, in a link-map namespace of its own.
 *
 * Every BLAS exports the same names, whatever the width of its integers, and OpenBLAS reaches even
 * its own internals through the dynamic linker. So in the program's namespace it would be mixed
 * with any BLAS that the program has. RTLD_DEEPBIND is not enough: it does not rebind a copy that
 * is already loaded, it shares that copy's buffers, and the sanitizers refuse it. */
#include "openblas.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

#define OPENBLAS_SO "libopenblas.so.0"

typedef void any_function(void);

static any_function *find_function(void *library, const char *name) {
    const union {
        void *symbol;
        any_function *function;
    } found = {dlsym(library, name)};
    return found.function;
}

/* The namespace has its own libc, whose fork handlers the program's fork() does not run. So
 * OpenBLAS must start no threads, and only its environment can tell it so before it does. */
static bool set_environment(void *libc) {
    int (*clear)(void) = (int (*)(void))find_function(libc, "clearenv");
    int (*set)(const char *, const char *, int) =
        (int (*)(const char *, const char *, int))find_function(libc, "setenv");
    const char *kernels = getenv("OPENBLAS_CORETYPE");
    /* Cleared first, since until then its array is the program's. */
    return clear != NULL && set != NULL && clear() == 0 &&
           set("OPENBLAS_NUM_THREADS", "1", 1) == 0 && set("OMP_NUM_THREADS", "1", 1) == 0 &&
           (kernels == NULL || set("OPENBLAS_CORETYPE", kernels, 1) == 0);
}

static bool program_is_static(void) {
    const ElfW(Phdr) *headers = (const void *)getauxval(AT_PHDR); // NOLINT(*-no-int-to-ptr)
    for (unsigned long i = 0; i < getauxval(AT_PHNUM); i++) {
        if (headers[i].p_type == PT_INTERP) {
            return false;
        }
    }
    return true;
}

static void *open_library(void) {
    /* A statically linked program can make no namespace, but it is itself outside the first. */
    Lmid_t namespace_id = program_is_static() ? LM_ID_BASE : LM_ID_NEWLM;
    void *libc = dlmopen(namespace_id, LIBC_SO, RTLD_NOW);
    if (libc == NULL || dlinfo(libc, RTLD_DI_LMID, &namespace_id) != 0 || !set_environment(libc)) {
        return NULL;
    }
    return dlmopen(namespace_id, OPENBLAS_SO, RTLD_NOW);
}

static bool has_64_bit_integers(void *library) {
    char *(*get_config)(void) = (char *(*)(void))find_function(library, "openblas_get_config");
    return get_config != NULL && strstr(get_config(), "USE64BITINT") != NULL;
}

const openblas_routines *load_openblas(char *why, size_t why_size) {
    static openblas_routines routines;
    void *library = open_library();
    if (library == NULL) {
        const char *error = dlerror();
        snprintf(why, why_size, "cannot load OpenBLAS: %s", error != NULL ? error : "no memory");
        return NULL;
    }
    if (has_64_bit_integers(library)) {
        snprintf(why, why_size, OPENBLAS_SO " has 64-bit integers, and 32-bit ones are needed");
        return NULL;
    }
    routines = (openblas_routines){.dnrm2 = (dnrm2_routine *)find_function(library, "dnrm2_"),
                                   .dgemm = (dgemm_routine *)find_function(library, "dgemm_"),
                                   .dtrsm = (dtrsm_routine *)find_function(library, "dtrsm_"),
                                   .dgeqrf = (dgeqrf_routine *)find_function(library, "dgeqrf_"),
                                   .dorgqr = (dorgqr_routine *)find_function(library, "dorgqr_")};
    if (routines.dnrm2 == NULL || routines.dgemm == NULL || routines.dtrsm == NULL ||
        routines.dgeqrf == NULL || routines.dorgqr == NULL) {
        snprintf(why, why_size, OPENBLAS_SO " lacks one of dnrm2, dgemm, dtrsm, dgeqrf and dorgqr");
        return NULL;
    }
    return &routines;
}
