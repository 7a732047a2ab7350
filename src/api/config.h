/* Reading the caller's config, which an older header may have made. */
#ifndef FGLQR_SRC_API_CONFIG_H
#define FGLQR_SRC_API_CONFIG_H

#include <fglqr/fglqr.h>

/* Copies `given` into a config of today's size, and refuses a member that is out of range. */
fglqr_status fglqr_read_config(const fglqr_config *given, fglqr_config *config, char *why,
                               size_t why_size);

#endif
