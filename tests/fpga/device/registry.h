/* The two things that a device must tell XRT's C++ core. */
#ifndef FGLQR_TESTS_FPGA_REGISTRY_H
#define FGLQR_TESTS_FPGA_REGISTRY_H

#ifdef __cplusplus
extern "C" {
#endif

struct axlf;

/* Returns the core's record of the device, to be held while that is open. */
void *registry_add(void *handle, unsigned index);
void registry_remove(void *record);

void registry_load(void *record, const struct axlf *image);

#ifdef __cplusplus
}
#endif

#endif
