/* fglqr-bench. Its --help gives the method. */
#include "sections/section.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_USAGE = 2, MAX_SHAPES = 64, MAX_DIMENSION = 256, SWEEP_SHAPES = 32, TABLE_SHAPES = 8 };

static const shape table_shapes[TABLE_SHAPES] = {{4, 1},   {5, 2},  {12, 4},  {14, 7},
                                                 {13, 12}, {24, 8}, {36, 12}, {48, 16}};
static shape sweep_shapes[SWEEP_SHAPES];

static const struct section {
    const char *name;
    bench_section *run;
    const shape *shapes; /* unless the command line has some */
    size_t shape_count;
    const char *summary;
} sections[] = {
    {"table", run_table, table_shapes, TABLE_SHAPES,
     "the model, tracking and SQP ticks against HPIPM and Eigen, beside their targets"},
    {"sweep", run_sweep, sweep_shapes, SWEEP_SHAPES,
     "the model tick for 1 to 32 states, drawn as an SVG"},
    {"optimality", run_optimality, (const shape[]){{5, 2}, {12, 4}}, 2,
     "what the costates, the optimality residual and refinement add to a tick"},
    {"resolve", run_resolve, &(const shape){12, 4}, 1,
     "ticks that change only x0, or references, against a full one"},
    {"horizon", run_horizon, &(const shape){5, 2}, 1,
     "time and memory up to N=50,000, and trajectories that decay into subnormals"},
    {"threads", run_threads, &(const shape){24, 8}, 1, "two threads against one, at N=200"},
    {"orders", run_orders, (const shape[]){{4, 1}, {5, 2}, {8, 3}, {12, 4}, {24, 8}}, 5,
     "backward against two-ended, exact and weighted, on one thread"},
    {"kernels", run_kernels, table_shapes + 2, TABLE_SHAPES - 2,
     "AVX-512 against AVX2, where the CPU has both"},
    {"bounded", run_bounded, table_shapes + 1, 2,
     "cold and closed-loop solves with active bounds, against HPIPM's interior-point solver"},
#if BENCH_WITH_GENERAL_CONSTRAINTS
    {"general", run_general, NULL, 0,
     "rows, rates and soft limits: the corridor's and the quadruped's loops, against HPIPM"},
#endif
    {"accuracy", run_accuracy, NULL, 0, "QR and Cholesky on the cases with known answers"},
};

enum { SECTIONS = sizeof sections / sizeof *sections };

static void print_help(void) {
    puts("usage: fglqr-bench [SECTION]... [STATESxINPUTS]... [OPTION]...\n\n"
         "Runs the named sections, or all of them in a few minutes. Shapes replace a section's\n"
         "own, as in `fglqr-bench table 12x4`.\n");
    for (size_t i = 0; i < SECTIONS; i++) {
        printf("  %-14s%s\n", sections[i].name, sections[i].summary);
    }
    puts("\n  --quick       time each case for a fifth as long\n"
         "  --long        time each case for five times as long\n"
         "  --solve-only  leave setting and reading out of the time\n"
         "  --svg FILE    where the sweep is drawn (default " DEFAULT_SVG_PATH ")\n"
         "  --help\n\n"
         "A tick sets new data and a new x0, solves, and reads U and X. All matrices are dense.\n"
         "  model      A and B of every stage; Q and R are set once\n"
         "  tracking   those, and the offsets and references\n"
         "  SQP        A, B, the offset, Q, R, S and the linear terms of every stage\n\n"
         "Solvers take turns of about 2 ms with warm caches, each tick\n"
         "is timed alone, and ratios are of medians. A 99.9th percentile needs 1,000 ticks.\n\n"
         "Peers get column-major data, and the fastest of a peer's modes that is right counts.\n"
         "HPIPM runs its classical and square-root recursions in both precisions, with x0\n"
         "eliminated and no multipliers or residuals. It takes no references, so its tracking\n"
         "tick turns them into linear terms with BLASFEO. Eigen is a fixed-size float32 Riccati\n"
         "recursion (-O3 -march=native) that works on the caller's arrays and checks nothing,\n"
         "with and without its states padded to a multiple of 4.\n\n"
         "Every solver is checked, before and after timing, against a Riccati recursion in long\n"
         "double. The error is the largest in X or U over the largest entry there; the limit is\n"
         "1e-4 in float32 and 1e-12 in float64. A wrong answer or a refused call makes the exit\n"
         "status 1, unless it is HPIPM's and another of its modes is right. A missed target does\n"
         "not.\n\n"
         "The fraction of the FMA peak counts these flops a stage, with z = n + m, and 2n(z + m)\n"
         "more for the trajectory. Work beyond them, such as a forward sweep's, earns nothing.\n"
         "  QR                              n^2 z + 2 n z^2\n"
         "  Cholesky, classical Riccati     2 n^2 z + n z^2 + (z^3 - n^3) / 3\n"
         "  square-root Riccati             n^2 z + n z^2 + z^3 / 3");
}

typedef struct command {
    bench_options options;
    shape shapes[MAX_SHAPES];
    bool chosen[SECTIONS], any_chosen;
} command;

static _Noreturn void refuse(const char *argument, const char *why) {
    fprintf(stderr, "fglqr-bench: %s: %s; try --help\n", argument, why);
    exit(EXIT_USAGE);
}

static void add_shape(command *line, const char *text) {
    char *end = NULL;
    const long n = strtol(text, &end, 10);
    const long m = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
    if (*end != '\0' || n < 1 || m < 1 || n > MAX_DIMENSION || m > MAX_DIMENSION) {
        refuse(text, "a shape is STATESxINPUTS, each from 1 to 256");
    }
    if (line->options.shape_count == MAX_SHAPES) {
        refuse(text, "too many shapes");
    }
    line->shapes[line->options.shape_count++] = (shape){(int)n, (int)m};
}

static void choose_section(command *line, const char *name) {
    for (size_t i = 0; i < SECTIONS; i++) {
        if (strcmp(name, sections[i].name) == 0) {
            line->chosen[i] = line->any_chosen = true;
            return;
        }
    }
    refuse(name, "no such section or option");
}

static void parse(command *line, int argc, char **argv) {
    for (int i = 1; i < argc; i++) {
        const char *argument = argv[i];
        if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
            print_help();
            exit(EXIT_SUCCESS);
        } else if (strcmp(argument, "--quick") == 0) {
            line->options.effort = 0.2;
        } else if (strcmp(argument, "--long") == 0) {
            line->options.effort = 5;
        } else if (strcmp(argument, "--solve-only") == 0) {
            line->options.part = SOLVE_ALONE;
        } else if (strcmp(argument, "--svg") == 0) {
            if (++i == argc) {
                refuse(argument, "a file name must follow");
            }
            line->options.svg_path = argv[i];
        } else if (argument[0] >= '0' && argument[0] <= '9') {
            add_shape(line, argument);
        } else {
            choose_section(line, argument);
        }
    }
}

static void print_build(void) {
    printf("libfglqr %s, %s\n", fglqr_version(), BUILD_DESCRIPTION);
#if BENCH_WITH_HPIPM
    puts("HPIPM on BLASFEO for " BLASFEO_TARGET_NAME);
#else
    puts("HPIPM was not found, so it is left out. Configure with HPIPM_ROOT and BLASFEO_ROOT.");
#endif
#if BENCH_WITH_EIGEN
    puts("Eigen " EIGEN_VERSION_NAME);
#else
    puts("Eigen (libeigen3-dev) or a C++ compiler was not found, so it is left out.");
#endif
}

int main(int argc, char **argv) {
    command line = {.options = {.effort = 1, .part = WHOLE_TICK, .svg_path = DEFAULT_SVG_PATH}};
    parse(&line, argc, argv);
    for (int n = 1; n <= SWEEP_SHAPES; n++) {
        sweep_shapes[n - 1] = (shape){n, n > 1 ? (n + 1) / 3 : 1};
    }
    setvbuf(stdout, NULL, _IOLBF, 0);
    print_build();
    bool passed = true;
    for (size_t i = 0; i < SECTIONS; i++) {
        if (line.chosen[i] || !line.any_chosen) {
            bench_options options = line.options;
            options.shapes = line.shapes;
            if (options.shape_count == 0) {
                options.shapes = sections[i].shapes;
                options.shape_count = sections[i].shape_count;
            }
            printf("\n== %s ==\n", sections[i].name);
            passed &= sections[i].run(&options);
        }
    }
    if (!passed) {
        fputs("\nfglqr-bench: FAILED, as marked above\n", stderr);
    }
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
