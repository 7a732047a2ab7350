#include "kernel.h"

void fglqr_kernel(const uint32_t *request, uint32_t *reply) {
    HLS(interface mode = m_axi port = request offset = slave bundle = gmem depth =
            MAX_REQUEST_WORDS);
    HLS(interface mode = m_axi port = reply offset = slave bundle = gmem depth = MAX_REPLY_WORDS);
    HLS(interface mode = s_axilite port = request bundle = control);
    HLS(interface mode = s_axilite port = reply bundle = control);
    HLS(interface mode = s_axilite port = return bundle = control);
    static engine forward;
    static engine backward;
#ifdef FGLQR_URAM
    HLS(bind_storage variable = forward.finished.rows type = ram_2p impl = uram);
    HLS(bind_storage variable = backward.finished.rows type = ram_2p impl = uram);
#endif
    run_kernel(&forward, &backward, request, reply);
}
