#include "child.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

bool holds_in_child(bool (*check)(void *), void *argument) {
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGSEGV, SIG_DFL); /* cmocka's handler would go on to the next test */
        alarm(60);
        _exit(check(argument) ? 0 : 1);
    }
    int status = -1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}
