/* The names of the statuses, and of this version. */
#include "base/status.h"

#define QUOTE(text) #text
#define VERSION_TEXT(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)
#define VALUE(status) status,
#define NAME(status) #status "\0"

const char *fglqr_version(void) {
    return VERSION_TEXT(FGLQR_VERSION_MAJOR, FGLQR_VERSION_MINOR, FGLQR_VERSION_PATCH);
}

const char *fglqr_status_name(fglqr_status status) {
    static const signed char values[] = {FGLQR_FOR_EACH_STATUS(VALUE)};
    const char *name = FGLQR_FOR_EACH_STATUS(NAME) "an unknown status";
    for (size_t i = 0; i < sizeof values && values[i] != status; i++) {
        while (*name++ != '\0') {
        }
    }
    return name;
}
