#include "section.h"

#include <math.h>
#include <stdio.h>

benchmark_length scaled_length(const bench_options *options, double seconds) {
    return (benchmark_length){.seconds = seconds * options->effort};
}

const char *part_name(timed_part part) {
    return part == WHOLE_TICK ? "tick" : "solve";
}

bool same_shape(shape left, shape right) {
    return left.n == right.n && left.m == right.m;
}

void print_number(int width, int decimals, double value) {
    if (isnan(value)) {
        printf("%*s", width, "-");
    } else {
        printf("%*.*f", width, decimals, value);
    }
}

void print_shape(shape size) {
    char text[32];
    snprintf(text, sizeof text, "%dx%d", size.n, size.m);
    printf("%-7s", text);
}

static void print_against(double ratio, double target, const char *verdict) {
    char target_text[32] = "";
    if (target > 0 && !isnan(ratio)) {
        snprintf(target_text, sizeof target_text, "%s %.3g", verdict, target);
    }
    print_number(8, 2, ratio);
    printf(" %-9s", target_text);
}

void print_ratio(double ratio, double target) {
    print_against(ratio, target, ratio >= target ? ">=" : "MISS");
}

void print_limited(double ratio, double limit) {
    print_against(ratio, limit, ratio <= limit ? "<=" : "MISS");
}
