/* Each process has a clock that starts with its region. A trip of a pipelined loop starts one
 * interval after the last, or when the element that it pops is ready, and what it pushes is ready
 * when it ends. A region ends with its slowest process. Every FIFO is as deep as all that passes
 * through it, so no push ever waits. */
#include "trace.h"

#include "hardware.h"
#include "hls/capacity.h"

#include <stdbool.h>
#include <string.h>

enum { DEEPEST = 4, MOST_FIFOS = 4 + 3 * UPDATE_UNITS, ENGINES = 2 };

typedef struct fifo {
    const void *address;
    int length, pushed, popped;
    int writer, reader; /* processes, or 0 */
    long ready[MAX_COLUMNS];
} fifo;

typedef struct region {
    long start, end;
    int process, first_fifo;
} region;

static struct {
    const char *violation;
    const uint32_t *request, *reply;
    int request_count, reply_count;
    region regions[DEEPEST]; /* 0 is the launch itself */
    int level;
    fifo fifos[MOST_FIFOS];
    int fifo_count;
    long issued, now; /* when the latest trip starts and ends */
    long transfer_cycles, engine_trips[ENGINES];
} trace;

static long later(long a, long b) {
    return a > b ? a : b;
}

static bool holds(bool condition, const char *otherwise) {
    if (!condition && trace.violation == NULL) {
        trace.violation = otherwise;
    }
    return condition;
}

void trace_begin(const uint32_t *request, int request_count, const uint32_t *reply,
                 int reply_count) {
    memset(&trace, 0, sizeof trace);
    trace.request = request;
    trace.request_count = request_count;
    trace.reply = reply;
    trace.reply_count = reply_count;
}

const char *trace_violation(void) {
    return trace.violation;
}

long trace_cycles(void) {
    return trace.now;
}

long trace_transfer_cycles(void) {
    return trace.transfer_cycles;
}

long trace_engine_trips(int engine) {
    return trace.engine_trips[engine];
}

void trace_trip(const char *loop, int interval, int trip) {
    const int depth = loop_depth(loop);
    holds(depth > 0, "a loop is missing from the table of hardware");
    const long before = trace.now;
    trace.issued = trip == 0 ? trace.now + LOOP_ENTRY_CYCLES : trace.issued + interval;
    trace.now = trace.issued + depth;
    if (strcmp(loop, "transfer") == 0) {
        trace.transfer_cycles += trace.now - before;
    } else if (trace.level > 1) {
        trace.engine_trips[trace.regions[1].process - 1]++;
    }
}

void trace_region_begin(void) {
    if (holds(trace.level + 1 < DEEPEST, "regions nest too deeply")) {
        trace.now += REGION_ENTRY_CYCLES;
        trace.regions[++trace.level] = (region){trace.now, trace.now, 0, trace.fifo_count};
    }
}

void trace_process(void) {
    region *current = &trace.regions[trace.level];
    current->end = later(current->end, trace.now);
    current->process++;
    trace.issued = trace.now = current->start;
}

void trace_region_end(void) {
    const region *ended = &trace.regions[trace.level--];
    for (int i = ended->first_fifo; i < trace.fifo_count; i++) {
        holds(trace.fifos[i].popped == trace.fifos[i].pushed,
              "a FIFO is left with unread elements");
    }
    trace.fifo_count = ended->first_fifo;
    trace.issued = trace.now = later(ended->end, trace.now);
}

void trace_fifos(const void *first, int count, int length, size_t element_size) {
    for (int i = 0; i < count; i++) {
        if (holds(trace.fifo_count < MOST_FIFOS && length <= MAX_COLUMNS,
                  "there are more FIFOs, or longer ones, than the trace holds")) {
            const char *address = (const char *)first + (size_t)(i * length) * element_size;
            trace.fifos[trace.fifo_count++] = (fifo){.address = address, .length = length};
        }
    }
}

static fifo *fifo_at(const void *address) {
    for (int i = trace.regions[trace.level].first_fifo; i < trace.fifo_count; i++) {
        if (trace.fifos[i].address == address) {
            return &trace.fifos[i];
        }
    }
    holds(false, "an array that is no FIFO of this region is used as one");
    return NULL;
}

/* Whether the running process is the only one that has taken this end of a FIFO. */
static bool claims(int *owner) {
    const int process = trace.regions[trace.level].process;
    *owner = *owner == 0 ? process : *owner;
    return *owner == process;
}

int trace_push(const void *address, int index) {
    fifo *f = fifo_at(address);
    if (f == NULL || !holds(index == f->pushed, "a FIFO is written out of order") ||
        !holds(index < f->length, "a FIFO is written past its end") ||
        !holds(claims(&f->writer), "a FIFO has two writers")) {
        return 0;
    }
    f->ready[f->pushed++] = trace.now + FIFO_CYCLES;
    return index;
}

int trace_pop(const void *address, int index) {
    fifo *f = fifo_at(address);
    if (f == NULL || !holds(index == f->popped, "a FIFO is read out of order") ||
        !holds(index < f->pushed, "a FIFO is read before it is written") ||
        !holds(claims(&f->reader), "a FIFO has two readers") ||
        !holds(f->reader != f->writer, "a process reads its own FIFO")) {
        return 0;
    }
    const long stall = later(f->ready[f->popped++] - trace.issued, 0);
    trace.issued += stall;
    trace.now += stall;
    return index;
}

int trace_word(const uint32_t *buffer, int index) {
    const int count = buffer == trace.request ? trace.request_count
                      : buffer == trace.reply ? trace.reply_count
                                              : 0;
    return holds(index >= 0 && index < count, "a buffer is indexed out of range") ? index : 0;
}
