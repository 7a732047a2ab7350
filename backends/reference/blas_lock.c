#include "blas_lock.h"

#include <fglqr/fglqr.h>

#include <pthread.h>
#include <stdio.h>

/* Shared by all handles, as OpenBLAS's buffers are. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

/* Written only while the plug-in is being loaded. */
static const openblas_routines *routines;
static char error[FGLQR_MESSAGE_SIZE];

static void lock_for_fork(void) {
    pthread_mutex_lock(&mutex);
}

/* fork() takes the lock, so that the child finds it free and OpenBLAS between two calls. */
__attribute__((constructor)) static void initialise(void) {
    if (pthread_atfork(lock_for_fork, unlock_blas, unlock_blas) == 0) {
        routines = load_openblas(error, sizeof error);
    } else {
        snprintf(error, sizeof error, "no memory for a fork handler");
    }
}

const char *blas_error(void) {
    return routines != NULL ? NULL : error;
}

const openblas_routines *lock_blas(void) {
    pthread_mutex_lock(&mutex);
    return routines;
}

void unlock_blas(void) {
    pthread_mutex_unlock(&mutex);
}
