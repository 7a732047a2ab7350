#include "scaling.h"

#include "blocks.h"
#include "failure.h"

#include <math.h>

/* A row that outweighs every cost by this power of two is exact to far below round-off. Short of
 * that, its ratio to each cost must leave the reflectors' entries normal. */
enum { AS_GOOD_AS_EXACT = 64, WIDEST_RATIO = 110 };

typedef struct range {
    double least, most;
} range;

static int first_finite(const float *weight, int n) {
    for (int i = 0; weight != NULL && i < n; i++) {
        if (isfinite(weight[i])) {
            return i;
        }
    }
    return -1;
}

/* The largest k with base * 4^k <= weight. */
static int power_of_four_below(double weight, double base) {
    return (int)floor(ilogb(weight / base) / 2.0);
}

fglqr_status check_weight_ratios(const float *weight, int n, char *why) {
    const int first = first_finite(weight, n);
    for (int i = first + 1; first >= 0 && i < n; i++) {
        if (!isfinite(weight[i])) {
            continue;
        }
        const double below =
            ldexp(weight[first], 2 * power_of_four_below(weight[i], weight[first]));
        if (below != weight[i]) {
            return FAILURE(
                FGLQR_ERROR_UNSUPPORTED, why,
                "the FPGA takes weights whose ratios are powers of four; beside %.9g in row "
                "%d, the nearest allowed to %.9g in row %d are %.9g and %.9g",
                weight[first], first, weight[i], i, below, 4 * below);
        }
    }
    return FGLQR_OK;
}

/* From the least diagonal that is not zero to the largest entry. */
static range cost_range(const fglqr_task *task) {
    range found = {INFINITY, 0};
    for (int k = 0; k <= task->config->horizon; k = next_model(task, k)) {
        const stage_blocks stage = blocks_of(task, k);
        for (int i = 0; i < stage.order; i++) {
            const int at = i * stage.order + i;
            const double diagonal = entry_of(stage.cost, at);
            found.least = diagonal > 0 && diagonal < found.least ? diagonal : found.least;
            found.most = larger(found.most, largest_in(stage.cost + at, stage.order - i));
        }
    }
    found.most = found.most > 0 ? found.most : 1;
    found.least = fmin(found.least, found.most);
    return found;
}

static double largest_vector_entry(const fglqr_task *task, double rows) {
    const int n = task->config->states;
    double largest = largest_in(task->factors->x0, n);
    for (int k = 0; k <= task->config->horizon; k++) {
        const stage_blocks stage = blocks_of(task, k);
        largest = larger(largest, largest_in(stage.offset, n));
        largest = larger(largest, rows * largest_in(stage.target, stage.order));
        largest = larger(largest, rows * rows * largest_in(stage.gradient, stage.order));
    }
    return largest;
}

fglqr_status choose_scaling(const fglqr_task *task, scaling *chosen, char *why) {
    const int n = task->config->states;
    const float *weight = task->factors->weight;
    const fglqr_status status = check_weight_ratios(weight, n, why);
    if (status != FGLQR_OK) {
        return status;
    }
    const int first = first_finite(weight, n);
    const double base = first >= 0 ? weight[first] : 1;
    const range costs = cost_range(task);
    const int base_exponent = ilogb(sqrt(base / (costs.least * costs.most)));
    chosen->rows = ldexp(1 / sqrt(base), base_exponent);
    const double largest = largest_vector_entry(task, chosen->rows);
    chosen->vectors = largest > 0 ? ldexp(1, -ilogb(largest)) : 1;

    double largest_root = 0;
    for (int i = 0; i < n; i++) {
        const double own = weight != NULL ? weight[i] : INFINITY;
        const double root = sqrt(own);
        if (root > ldexp(costs.most, AS_GOOD_AS_EXACT)) {
            chosen->exponents[i] = EXACT_ROW;
            largest_root = INFINITY;
        } else if (larger(root / costs.least, costs.most / root) > ldexp(1, WIDEST_RATIO)) {
            return FAILURE(FGLQR_ERROR_UNSUPPORTED, why,
                           "the weight of row %d is too far from the costs for float32", i);
        } else {
            chosen->exponents[i] = base_exponent + power_of_four_below(own, base);
            largest_root = larger(largest_root, root);
        }
    }
    chosen->largest_weight_root = largest_root;
    chosen->largest_cost = costs.most;
    return FGLQR_OK;
}
