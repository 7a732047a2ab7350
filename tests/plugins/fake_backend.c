#include "fake_backend.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#ifdef FAKE_ENDS_BEFORE
#define TABLE_SIZE offsetof(fglqr_backend_ops, FAKE_ENDS_BEFORE)
static const bool is_whole = false; /* the entries beyond the cut then fail if they are called */
#else
#define TABLE_SIZE sizeof(fglqr_backend_ops)
static const bool is_whole = true;
#endif
#ifndef FAKE_VERSIONS_AHEAD
#define FAKE_VERSIONS_AHEAD 0
#endif

const fglqr_backend_ops *riccati_entry(void);

typedef enum fault {
    NONE,
    DEVICE,
    ATTACH,
    ERROR,
    SILENT,
    STATUS,
    RANGE,
    IDLE,
    NAN_INPUT,
    INFINITE_STATE
} fault;

/* A device is one of these. */
static struct device {
    const char *option;
    fault fault;
} devices[] = {{"", NONE},
               {"fault=device", DEVICE},
               {"fault=attach", ATTACH},
               {"fault=error", ERROR},
               {"fault=silent", SILENT},
               {"fault=status", STATUS},
               {"fault=range", RANGE},
               {"fault=idle", IDLE},
               {"fault=nan", NAN_INPUT},
               {"fault=infinity", INFINITE_STATE}};

/* The solver's own workspace follows, at the next multiple of the alignment. */
typedef struct state {
    fault fault;
    int solves;
} state;

static fake_counts counts;

const fake_counts *fake_backend_counts(void) {
    return &counts;
}

static void describe(const void *device, fglqr_capabilities *capabilities) {
    (void)device;
    riccati_entry()->describe(NULL, capabilities);
}

static size_t workspace_size(const void *device, const fglqr_config *config) {
    (void)device;
    return FGLQR_WORKSPACE_ALIGNMENT + riccati_entry()->workspace_size(NULL, config);
}

static fglqr_status refuse(char *why, fglqr_status status, const char *text) {
    snprintf(why, FGLQR_MESSAGE_SIZE, "%s", text);
    return status;
}

static fglqr_status solve(void *workspace, const fglqr_task *task, fglqr_solution *solution) {
    state *own = workspace;
    const fglqr_config *config = task->config;
    const fault due = ++own->solves == 2 ? own->fault : NONE;
    counts.solves++;
    counts.changed = task->changed;
    if (due == IDLE) {
        return FGLQR_OK;
    }
    const fglqr_status status =
        riccati_entry()->solve((char *)workspace + FGLQR_WORKSPACE_ALIGNMENT, task, solution);
    switch (due) {
    case ERROR: return refuse(solution->why, FGLQR_ERROR_DEVICE, "the fuse blew");
    case SILENT: return FGLQR_ERROR_TIMEOUT;
    case RANGE: return refuse(solution->why, FGLQR_ERROR_OVERFLOW, "the accumulator is full");
    case STATUS: return (fglqr_status)57;
    case NAN_INPUT: ((float *)solution->u)[config->horizon * config->inputs - 1] = NAN; break;
    case INFINITE_STATE:
        ((float *)solution->x)[(config->horizon + 1) * config->states - 1] = INFINITY;
        break;
    default: break;
    }
    return status;
}

static fglqr_status open_device(const char *options, void **device, char *why) {
    for (size_t i = 0; is_whole && i < sizeof devices / sizeof *devices; i++) {
        if (strcmp(options, devices[i].option) == 0) {
            if (devices[i].fault == DEVICE) {
                return refuse(why, FGLQR_ERROR_DEVICE, "no device");
            }
            *device = &devices[i];
            counts.devices++;
            return FGLQR_OK;
        }
    }
    return refuse(why, FGLQR_ERROR_OPTION, "the only option is fault");
}

static void close_device(void *device) {
    (void)device;
    counts.devices--;
}

static fglqr_status attach(void *device, const fglqr_config *config, void *workspace, char *why) {
    (void)config;
    const struct device *own = device;
    if (!is_whole || own->fault == ATTACH) {
        return refuse(why, FGLQR_ERROR_DEVICE, "the device is full");
    }
    state *fresh = workspace;
    if ((uintptr_t)workspace % FGLQR_WORKSPACE_ALIGNMENT != 0 || fresh->solves != 0) {
        return refuse(why, FGLQR_ERROR_BACKEND, "the workspace is not aligned and zeroed");
    }
    fresh->fault = own->fault;
    counts.workspaces++;
    return FGLQR_OK;
}

static void detach(void *workspace) {
    (void)workspace;
    counts.workspaces--;
}

const fglqr_backend_ops *fglqr_backend_entry(void) {
    static const fglqr_backend_ops ops = {
        .size = TABLE_SIZE,
        .abi_version = FGLQR_BACKEND_ABI_VERSION + FAKE_VERSIONS_AHEAD,
        .name = "fake",
        .describe = describe,
        .workspace_size = workspace_size,
        .solve = solve,
        .open = open_device,
        .close = close_device,
        .attach = attach,
        .detach = detach,
    };
    return &ops;
}
