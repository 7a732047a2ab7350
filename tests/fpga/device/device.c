#include "device.h"

#include "hls/kernel.h"
#include "registry.h"

#include <ert.h>
#include <xclbin.h>
#include <xrt.h>

#include <errno.h>
#include <pthread.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MOST_BUFFERS = 256, MOST_QUEUED = 16, ADDRESS_SHIFT = 32 };

/* The byte offsets of the kernel's arguments, as the xclbin declares them. */
enum { REQUEST_REGISTER = 0x10, REPLY_REGISTER = 0x1C };

typedef struct memory {
    char *host, *device; /* `device` is NULL in a free slot */
    size_t size;
    unsigned flags;
    bool owns_host;
} memory;

typedef struct connection_to_board {
    void *record;
} connection_to_board;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER; /* over the queue, the kernel and slots */
static memory buffers[MOST_BUFFERS];                     /* a handle is an index */
static unsigned queue[MOST_QUEUED];
static int queued;
static device_fault injected;
static device_counts counts;

void device_inject(device_fault fault) {
    injected = fault;
}

device_counts device_count(void) {
    return counts;
}

/* CMakeLists.txt points the rest of the driver's interface at these two. */
void device_unreachable(void) {
    abort();
}

void *device_nothing(void) {
    return NULL;
}

unsigned xclProbe(void) {
    return injected == FAULT_NO_DEVICE ? 0 : 1;
}

xclDeviceHandle xclOpen(unsigned deviceIndex, const char *unused1, enum xclVerbosityLevel unused2) {
    (void)unused1, (void)unused2;
    connection_to_board *opened = deviceIndex < xclProbe() ? malloc(sizeof *opened) : NULL;
    if (opened != NULL) {
        opened->record = registry_add(opened, deviceIndex);
    }
    return opened;
}

void xclClose(xclDeviceHandle handle) {
    registry_remove(((connection_to_board *)handle)->record);
    free(handle);
}

int xclLoadXclBin(xclDeviceHandle handle, const struct axlf *buffer) {
    if (injected == FAULT_WRONG_PLATFORM) {
        return -EOPNOTSUPP;
    }
    registry_load(((connection_to_board *)handle)->record, buffer);
    return 0;
}

int xclOpenContext(xclDeviceHandle handle, const xuid_t xclbinId, unsigned ipIndex, bool shared) {
    (void)handle, (void)xclbinId, (void)ipIndex, (void)shared;
    return 0;
}

int xclCloseContext(xclDeviceHandle handle, const xuid_t xclbinId, unsigned ipIndex) {
    return xclOpenContext(handle, xclbinId, ipIndex, true);
}

static xclBufferHandle make_buffer(void *host, size_t size, unsigned flags) {
    const bool is_command = (flags & XCL_BO_FLAGS_EXECBUF) != 0;
    pthread_mutex_lock(&lock);
    unsigned slot = 1;
    while (slot < MOST_BUFFERS && buffers[slot].device != NULL) {
        slot++;
    }
    if (slot == MOST_BUFFERS || (injected == FAULT_NO_MEMORY && !is_command)) {
        slot = NULLBO;
    } else {
        buffers[slot] = (memory){host != NULL ? host : calloc(1, size), malloc(size), size, flags,
                                 host == NULL};
        memset(buffers[slot].device, 0xFF, size);
        counts.buffers_made++;
        counts.buffers_alive += !is_command;
    }
    pthread_mutex_unlock(&lock);
    return slot;
}

xclBufferHandle xclAllocBO(xclDeviceHandle handle, size_t size, int unused, unsigned flags) {
    (void)handle, (void)unused;
    return make_buffer(NULL, size, flags);
}

xclBufferHandle xclAllocUserPtrBO(xclDeviceHandle handle, void *userptr, size_t size,
                                  unsigned flags) {
    (void)handle;
    return make_buffer(userptr, size, flags);
}

void xclFreeBO(xclDeviceHandle handle, xclBufferHandle boHandle) {
    (void)handle;
    pthread_mutex_lock(&lock);
    memory *freed = &buffers[boHandle];
    counts.buffers_alive -= (freed->flags & XCL_BO_FLAGS_EXECBUF) == 0;
    free(freed->owns_host ? freed->host : NULL);
    free(freed->device);
    *freed = (memory){0};
    pthread_mutex_unlock(&lock);
}

void *xclMapBO(xclDeviceHandle handle, xclBufferHandle boHandle, bool write) {
    (void)handle, (void)write;
    return buffers[boHandle].host;
}

int xclUnmapBO(xclDeviceHandle handle, xclBufferHandle boHandle, void *addr) {
    return addr == xclMapBO(handle, boHandle, true) ? 0 : -EINVAL;
}

int xclGetBOProperties(xclDeviceHandle handle, xclBufferHandle boHandle,
                       struct xclBOProperties *properties) {
    (void)handle;
    *properties = (struct xclBOProperties){.handle = boHandle,
                                           .flags = buffers[boHandle].flags,
                                           .size = buffers[boHandle].size,
                                           .paddr = (uint64_t)boHandle << ADDRESS_SHIFT};
    return 0;
}

int xclSyncBO(xclDeviceHandle handle, xclBufferHandle boHandle, enum xclBOSyncDirection dir,
              size_t size, size_t offset) {
    (void)handle;
    const memory *synced = &buffers[boHandle];
    const bool inward = dir == XCL_BO_SYNC_BO_TO_DEVICE;
    if (offset + size > synced->size ||
        injected == (inward ? FAULT_SYNC_TO_DEVICE : FAULT_SYNC_FROM_DEVICE)) {
        return -EIO;
    }
    if (injected != (inward ? FAULT_SKIP_SYNC_TO_DEVICE : FAULT_SKIP_SYNC_FROM_DEVICE)) {
        memcpy((inward ? synced->device : synced->host) + offset,
               (inward ? synced->host : synced->device) + offset, size);
    }
    return 0;
}

int xclExecBuf(xclDeviceHandle handle, xclBufferHandle cmdBO) {
    (void)handle;
    pthread_mutex_lock(&lock);
    const bool accepted = injected != FAULT_START && queued < MOST_QUEUED;
    if (accepted) {
        queue[queued++] = cmdBO;
    }
    pthread_mutex_unlock(&lock);
    return accepted ? 0 : -EIO;
}

static const memory *argument(const struct ert_start_kernel_cmd *command, size_t offset) {
    const char *registers = (const char *)command + offsetof(struct ert_start_kernel_cmd, data) +
                            sizeof(uint32_t) * command->extra_cu_masks;
    uint64_t address = 0;
    memcpy(&address, registers + offset, sizeof address);
    return &buffers[address >> ADDRESS_SHIFT];
}

/* Rewrites the answer to a request for the header alone, as another kernel would have given it. */
static void report_capacity(const uint32_t *request, uint32_t *reply, uint32_t n, uint32_t m,
                            uint32_t horizon) {
    if (reply[REPLY_STATUS] != REPLY_BAD_SIZE) {
        return;
    }
    reply[REPLY_MAX_STATES] = n;
    reply[REPLY_MAX_INPUTS] = m;
    reply[REPLY_MAX_HORIZON] = horizon;
    uint32_t checksum = 0;
    for (int i = 0; i < REQUEST_HEADER_WORDS + REPLY_CHECKSUM; i++) {
        checksum = checksum_with(
            checksum, i < REQUEST_HEADER_WORDS ? request[i] : reply[i - REQUEST_HEADER_WORDS]);
    }
    reply[REPLY_CHECKSUM] = checksum;
}

static void tamper(const uint32_t *request, uint32_t *reply, size_t words) {
    static uint32_t noise = 1;
    static int flips;
    flips = injected == FAULT_ONE_BIT ? flips : 0;
    switch (injected) {
    case FAULT_OTHER_VERSION: reply[REPLY_TAG]++; break;
    case FAULT_SMALL_KERNEL: report_capacity(request, reply, 5, 2, 50); break;
    case FAULT_HUGE_KERNEL: report_capacity(request, reply, 5, 2, UINT32_MAX); break;
    case FAULT_ONE_BIT: reply[flips++] ^= 1; break;
    case FAULT_GARBAGE:
        for (size_t i = 0; i < words; i++) {
            reply[i] = noise = noise * 1664525U + 1013904223U;
        }
        break;
    default: break;
    }
}

static void execute(struct ert_start_kernel_cmd *command) {
    counts.runs++;
    if (injected == FAULT_ERROR_STATE) {
        command->state = ERT_CMD_STATE_ERROR;
        return;
    }
    const uint32_t *request = (const uint32_t *)argument(command, REQUEST_REGISTER)->device;
    const memory *reply = argument(command, REPLY_REGISTER);
    fglqr_kernel(request, (uint32_t *)reply->device);
    tamper(request, (uint32_t *)reply->device, reply->size / sizeof(uint32_t));
    command->state = ERT_CMD_STATE_COMPLETED;
}

int xclExecWait(xclDeviceHandle handle, int timeoutMilliSec) {
    (void)handle;
    if (injected == FAULT_HANG) {
        const struct timespec pause = {timeoutMilliSec / 1000, timeoutMilliSec % 1000 * 1000000L};
        nanosleep(&pause, NULL);
        return 0;
    }
    pthread_mutex_lock(&lock);
    for (int i = 0; i < queued; i++) {
        execute((struct ert_start_kernel_cmd *)buffers[queue[i]].host);
    }
    queued = 0;
    pthread_mutex_unlock(&lock);
    return 1;
}
