/* Between the library's factors and the kernel's buffers. */
#ifndef FGLQR_FPGA_PACKING_H
#define FGLQR_FPGA_PACKING_H

#include "scaling.h"

/* Returns the number of words written. */
int pack_request(const fglqr_task *task, const scaling *scale, uint32_t sequence,
                 uint32_t *request);

/* Whether the reply is whole, and answers this very request. `body_words` is the length of the
 * body if there is one. */
fglqr_status check_reply(const uint32_t *request, int request_count, const uint32_t *reply,
                         int body_words, char *why);

/* Takes a checked reply. */
fglqr_status unpack_reply(const fglqr_task *task, const scaling *scale, const uint32_t *reply,
                          fglqr_solution *solution);

#endif
