/* Code that the link check must refuse, by each of its three rules. */
#include <stdio.h>
#include <stdlib.h>

void *breaks_every_rule(double value);

void *breaks_every_rule(double value) {
    printf("%lld", (long long)(value / 3)); /* no FPU here has that conversion */
    return malloc(1);
}
