/* What the directives of a traced kernel report to. The trace checks how FIFOs and buffers are
 * used, and keeps the time that the hardware would take. It serves one launch at a time. */
#ifndef FGLQR_FPGA_TRACE_H
#define FGLQR_FPGA_TRACE_H

#include <stddef.h>
#include <stdint.h>

void trace_begin(const uint32_t *request, int request_count, const uint32_t *reply,
                 int reply_count);

/* The first rule that was broken since trace_begin(), or NULL. */
const char *trace_violation(void);

long trace_cycles(void);
long trace_transfer_cycles(void);

/* Trips of loops that an engine ran in the latest launch: 0 is forward, and 1 backward. */
long trace_engine_trips(int engine);

void trace_trip(const char *loop, int interval, int trip);
void trace_region_begin(void);
void trace_region_end(void);
void trace_process(void);
void trace_fifos(const void *first, int count, int length, size_t element_size);

/* These return the index, or 0 for one that breaks a rule. */
int trace_push(const void *address, int index);
int trace_pop(const void *address, int index);
int trace_word(const uint32_t *buffer, int index);

#endif
