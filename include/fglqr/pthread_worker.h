/* A second core for the two-ended solve, on POSIX threads. Link fglqr::pthread.
 *
 *   fglqr_worker *worker;
 *   fglqr_pthread_worker_create(&worker);
 *   fglqr_set_worker(lqr, worker);
 *   ...
 *   fglqr_destroy(lqr);
 *   fglqr_pthread_worker_destroy(worker); */
#ifndef FGLQR_PTHREAD_WORKER_H
#define FGLQR_PTHREAD_WORKER_H

#include <fglqr/fglqr.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Starts one thread, which inherits the caller's priority and CPU affinity and takes no signals.
 * After a job it spins for 250 microseconds, so that solves which come back to back are handed over
 * with no system call, and then it sleeps. A job that it has not begun by the time of wait() runs
 * on the waiting thread instead. Jobs run in the floating-point mode of the thread that starts
 * them.
 *
 * The worker may serve many problems, one solve at a time. Returns FGLQR_ERROR_MEMORY, with *worker
 * NULL, if the system has no thread or memory to spare. */
FGLQR_API fglqr_status fglqr_pthread_worker_create(fglqr_worker **worker);

/* Ends the thread. No problem that was given the worker may solve with it afterwards. NULL is
 * ignored. */
FGLQR_API void fglqr_pthread_worker_destroy(fglqr_worker *worker);

#ifdef __cplusplus
}
#endif

#endif
