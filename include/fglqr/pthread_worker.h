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

/* Starts one thread, which inherits the caller's priority and CPU affinity and takes no signals. A
 * job that it has not begun by the time of wait() runs on the waiting thread instead. Jobs run in
 * the floating-point mode of the thread that starts them.
 *
 * After a job the thread spins for 250 microseconds, so that solves which come back to back need no
 * system call to wake it, and then it sleeps. On the caller's core it yields as it spins. Under a
 * real-time policy, such as SCHED_FIFO or SCHED_RR, it spins only on a core that
 * fglqr_pthread_worker_set_core() gave it, and never on the caller's. wait() spins only if the
 * thread is on another core.
 *
 * fork() does not copy the thread. In the child the worker runs each job on the waiting thread,
 * with the same result, and can be destroyed. Create another there to have a second core.
 *
 * The worker may serve many problems, one solve at a time. Returns FGLQR_ERROR_MEMORY, with *worker
 * NULL, if the system has no thread or memory to spare. */
FGLQR_API fglqr_status fglqr_pthread_worker_create(fglqr_worker **worker);

/* Pins the thread to one core, numbered from 0 as by sched_getcpu(). The core need not be in the
 * caller's affinity mask. Keep the threads that solve off it. A failure changes nothing:
 *
 *   FGLQR_ERROR_ARGUMENT     `worker` is NULL or not from fglqr_pthread_worker_create(), or the
 *                            core does not exist, is offline or is outside the process's cpuset
 *   FGLQR_ERROR_UNSUPPORTED  the worker was created before a fork() and this is the child, or the
 *                            system is not Linux or forbids the call */
FGLQR_API fglqr_status fglqr_pthread_worker_set_core(fglqr_worker *worker, int core);

/* Ends the thread. No problem that was given the worker may solve with it afterwards. NULL is
 * ignored. */
FGLQR_API void fglqr_pthread_worker_destroy(fglqr_worker *worker);

#ifdef __cplusplus
}
#endif

#endif
