#include "xrt_options.h"

#include "failure.h"

#include <string.h>

enum { DEFAULT_TIMEOUT_MS = 1000, LONGEST_TIMEOUT_MS = 3600000, LAST_DEVICE = 255 };

typedef struct slice {
    const char *start;
    int length;
} slice;

static bool is(slice text, const char *word) {
    return strlen(word) == (size_t)text.length && memcmp(text.start, word, strlen(word)) == 0;
}

static fglqr_status parse_number(slice key, slice value, unsigned least, unsigned most,
                                 unsigned *number, char *why) {
    bool valid = value.length > 0;
    *number = 0;
    for (int i = 0; valid && i < value.length; i++) {
        const unsigned digit = (unsigned)(value.start[i] - '0');
        *number = 10 * *number + digit;
        valid = digit <= 9 && *number <= most;
    }
    if (valid && *number >= least) {
        return FGLQR_OK;
    }
    return FAILURE(FGLQR_ERROR_OPTION, why, "%.*s takes a whole number from %u to %u, not \"%.*s\"",
                   key.length, key.start, least, most, value.length, value.start);
}

static fglqr_status parse_option(slice key, slice value, xrt_options *options, char *why) {
    if (is(key, "device")) {
        return parse_number(key, value, 0, LAST_DEVICE, &options->device, why);
    }
    if (is(key, "timeout_ms")) { /* XRT would take 0 as for ever */
        return parse_number(key, value, 1, LONGEST_TIMEOUT_MS, &options->timeout_ms, why);
    }
    if (!is(key, "xclbin")) {
        return FAILURE(FGLQR_ERROR_OPTION, why,
                       "fpga has no option \"%.*s\": it takes xclbin, device and timeout_ms",
                       key.length, key.start);
    }
    if (value.length >= XCLBIN_PATH_SIZE) {
        return FAILURE(FGLQR_ERROR_OPTION, why, "the path of the xclbin is too long");
    }
    memcpy(options->xclbin, value.start, (size_t)value.length);
    options->xclbin[value.length] = '\0';
    return FGLQR_OK;
}

fglqr_status parse_xrt_options(const char *text, xrt_options *options, char *why) {
    *options = (xrt_options){.timeout_ms = DEFAULT_TIMEOUT_MS};
    while (*text != '\0') {
        const slice key = {text, (int)strcspn(text, "=,")};
        text += key.length + (text[key.length] == '=');
        const slice value = {text, (int)strcspn(text, ",")};
        text += value.length + (text[value.length] == ',');
        const fglqr_status status = parse_option(key, value, options, why);
        if (status != FGLQR_OK) {
            return status;
        }
    }
    if (options->xclbin[0] == '\0') {
        return FAILURE(FGLQR_ERROR_OPTION, why,
                       "fpga needs the option xclbin=FILE; without a board, use fpga-sim");
    }
    return FGLQR_OK;
}
