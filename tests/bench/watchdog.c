#include "watchdog.h"

#include <setjmp.h>
#include <signal.h>
#include <stddef.h>
#include <sys/time.h>

static sigjmp_buf escape;

static void abandon_job(int signal_number) {
    (void)signal_number;
    siglongjmp(escape, 1);
}

/* Zero stops it. */
static void set_timer(double seconds) {
    const time_t whole = (time_t)seconds;
    const struct itimerval timer = {
        .it_value = {.tv_sec = whole, .tv_usec = (suseconds_t)(1e6 * (seconds - (double)whole))}};
    setitimer(ITIMER_VIRTUAL, &timer, NULL);
}

bool finishes_within(double seconds, void (*job)(void *), void *context) {
    struct sigaction action = {.sa_handler = abandon_job};
    sigemptyset(&action.sa_mask);
    sigaction(SIGVTALRM, &action, NULL);
    if (sigsetjmp(escape, 1) != 0) {
        return false;
    }
    set_timer(seconds);
    job(context);
    set_timer(0);
    return true;
}
