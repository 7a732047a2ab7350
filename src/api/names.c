/* The names of the statuses, and of this version. */
#include <fglqr/fglqr.h>

#define QUOTE(text) #text
#define VERSION_TEXT(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)
#define NAME(status)                                                                               \
    case status: return #status

const char *fglqr_version(void) {
    return VERSION_TEXT(FGLQR_VERSION_MAJOR, FGLQR_VERSION_MINOR, FGLQR_VERSION_PATCH);
}

const char *fglqr_status_name(fglqr_status status) {
    switch (status) {
        NAME(FGLQR_OK);
        NAME(FGLQR_MARGINALLY_STABLE);
        NAME(FGLQR_ITERATION_LIMIT);
        NAME(FGLQR_ERROR_ARGUMENT);
        NAME(FGLQR_ERROR_VALUE);
        NAME(FGLQR_ERROR_MISSING);
        NAME(FGLQR_ERROR_NO_RESULT);
        NAME(FGLQR_ERROR_MEMORY);
        NAME(FGLQR_ERROR_INDEFINITE);
        NAME(FGLQR_ERROR_SINGULAR);
        NAME(FGLQR_ERROR_OVERFLOW);
        NAME(FGLQR_ERROR_GROWTH);
        NAME(FGLQR_ERROR_CANCELLATION);
        NAME(FGLQR_ERROR_NO_STEADY_STATE);
        NAME(FGLQR_ERROR_INFEASIBLE);
        NAME(FGLQR_ERROR_UNSUPPORTED);
        NAME(FGLQR_ERROR_NOT_FOUND);
        NAME(FGLQR_ERROR_ABI);
        NAME(FGLQR_ERROR_OPTION);
        NAME(FGLQR_ERROR_DEVICE);
        NAME(FGLQR_ERROR_TIMEOUT);
        NAME(FGLQR_ERROR_BACKEND);
    }
    return "an unknown status";
}
