/* Code that the link check must refuse, by each of its three rules. */
#include <stdio.h>
#include <stdlib.h>

void *breaks_every_rule(double value);

void *breaks_every_rule(double value) {
    printf("%d", (int)(value / 3));
    return malloc(1);
}
