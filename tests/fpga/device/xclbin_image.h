/* An xclbin with all that XRT reads of a kernel, and no bitstream. */
#ifndef FGLQR_TESTS_FPGA_XCLBIN_IMAGE_H
#define FGLQR_TESTS_FPGA_XCLBIN_IMAGE_H

#include <xclbin.h>

#include <stdbool.h>

typedef struct xclbin_image {
    struct axlf top;
    struct axlf_section_header more_sections[3];
    struct mem_topology memory;
    struct ip_layout units;
    struct connectivity connections;
    struct connection second_connection;
    _Alignas(8) char metadata[1024];
} xclbin_image;

void xclbin_describe(const char *kernel, xclbin_image *image);

/* Writes the first `size` bytes. */
bool xclbin_write(const xclbin_image *image, size_t size, const char *path);

#endif
