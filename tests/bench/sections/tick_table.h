/* The median and the worst of many solves with limits, against HPIPM's. */
#ifndef BENCH_TICK_TABLE_H
#define BENCH_TICK_TABLE_H

#include "bounded_tick.h"

/* Times HPIPM's speed, for QR in float32; 0 for none. */
typedef struct speed_targets {
    double median, worst;
} speed_targets;

void print_tick_heading(void);

/* A row for each of the library's setups, against HPIPM's first start. Returns false if any of the
 * library's answers was not accurate. */
bool print_tick_table(const tick_costs *ticks, size_t count, speed_targets targets);

/* One setup against just one of HPIPM's starts, under that name. */
void print_against_start(const tick_costs *ticks, size_t count, size_t setup, size_t start,
                         const char *name, speed_targets targets);

#endif
