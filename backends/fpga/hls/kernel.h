/* The accelerator: one launch is one whole solve. layout.h describes the buffers. */
#ifndef FGLQR_HLS_KERNEL_H
#define FGLQR_HLS_KERNEL_H

#include "engine.h"

/* The engines are scratch: nothing in them outlasts a launch. */
void run_kernel(engine *forward, engine *backward, const uint32_t *request, uint32_t *reply);

/* The top level for synthesis: run_kernel() on engines of its own. */
void fglqr_kernel(const uint32_t *request, uint32_t *reply);

#endif
