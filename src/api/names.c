/* The names of the statuses, and of this version. */
#include "base/status.h"

#define QUOTE(text) #text
#define VERSION_TEXT(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)
#define NAME(status)                                                                               \
    case status: return #status;

const char *fglqr_version(void) {
    return VERSION_TEXT(FGLQR_VERSION_MAJOR, FGLQR_VERSION_MINOR, FGLQR_VERSION_PATCH);
}

const char *fglqr_status_name(fglqr_status status) {
    switch (status) { FGLQR_FOR_EACH_STATUS(NAME) }
    return "an unknown status";
}
