/* How the source speaks of hardware. With FGLQR_VITIS these are pragmas. With FGLQR_TRACE they
 * report to the checked build and the cycle model. Otherwise they leave plain C.
 *
 *   HLS(text)                       any pragma
 *   PIPELINE(name, interval, trip)  opens the body of a loop that starts a trip every `interval`
 *                                   cycles; `trip` counts from 0
 *   DATAFLOW ... DATAFLOW_END       a region whose calls run at once; each opens with PROCESS
 *   FIFO(array, capacity)           makes a local array a FIFO of the region
 *   FIFOS(arrays, capacity)         the same for each row of one
 *   PUSH(fifo, i), POP(fifo, i)     its i-th element, to write and to read
 *   WORD(buffer, i)                 a word of the request or the reply */
#ifndef FGLQR_HLS_DIRECTIVES_H
#define FGLQR_HLS_DIRECTIVES_H

#ifdef FGLQR_VITIS
#define PRAGMA_TEXT(...) _Pragma(#__VA_ARGS__)
#define PRAGMA(...) PRAGMA_TEXT(__VA_ARGS__)
#define HLS(...) PRAGMA(HLS __VA_ARGS__)
#else
#define HLS(...)
#endif

#ifdef FGLQR_TRACE
#include "model/trace.h"

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))
#define PIPELINE(name, interval, trip) trace_trip(#name, interval, trip)
#define DATAFLOW trace_region_begin()
#define DATAFLOW_END trace_region_end()
#define PROCESS trace_process()
#define FIFO(array, capacity) trace_fifos(array, 1, LENGTH(array), sizeof *(array))
#define FIFOS(arrays, capacity)                                                                    \
    trace_fifos(arrays, LENGTH(arrays), LENGTH(*(arrays)), sizeof **(arrays))
#define PUSH(fifo, i) (fifo)[trace_push(fifo, i)]
#define POP(fifo, i) (fifo)[trace_pop(fifo, i)]
#define WORD(buffer, i) (buffer)[trace_word(buffer, i)]
#else
/* NOLINTBEGIN(bugprone-macro-parentheses): a pragma takes bare names */
#define PIPELINE(name, interval, trip) HLS(pipeline II = interval)
#define DATAFLOW HLS(dataflow)
#define DATAFLOW_END
#define PROCESS HLS(inline off)
#define FIFO(array, capacity) HLS(stream variable = array type = fifo depth = capacity)
#define FIFOS(arrays, capacity)                                                                    \
    HLS(array_partition variable = arrays type = complete dim = 1) FIFO(arrays, capacity)
/* NOLINTEND(bugprone-macro-parentheses) */
#define PUSH(fifo, i) (fifo)[i]
#define POP(fifo, i) (fifo)[i]
#define WORD(buffer, i) (buffer)[i]
#endif

#endif
