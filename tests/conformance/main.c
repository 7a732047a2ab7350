/* The tests that every backend must pass. */
#include "subject.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_USAGE = 2 };

static void print_usage(FILE *stream) {
    fputs("usage: fglqr-conformance BACKEND [OPTIONS]\n"
          "\n"
          "Checks a backend's answers, and its refusals, in all that it declares.\n"
          "  BACKEND  a name, or the path of a plug-in, as for fglqr_backend_open()\n"
          "  OPTIONS  the backend's own, as key=value,key=value\n"
          "Problems with known answers are read from the folder $FGLQR_CASES, if there is one.\n",
          stream);
}

int main(int argc, char **argv) {
    if (argc == 2 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0)) {
        print_usage(stdout);
        return EXIT_SUCCESS;
    }
    if (argc < 2 || argc > 3) {
        print_usage(stderr);
        return EXIT_USAGE;
    }
    if (!subject_open(argv[1], argc == 3 ? argv[2] : NULL)) {
        return EXIT_FAILURE;
    }
    int failures = run_known_answers();
    failures += run_random_problems();
    failures += run_refusals();
    failures += run_resolves();
    failures += run_optimality();
    subject_close();
    printf("%s %s\n", argv[1], failures == 0 ? "conforms" : "does not conform");
    return failures == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
