#include "testing.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static char context[256];

void set_context(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): wrong when given several files */
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
}

void check_status(const fglqr_problem *lqr, fglqr_status actual, fglqr_status expected,
                  const char *file, int line) {
    if (actual != expected) {
        fail_msg("%s:%d: %s, not %s: \"%s\" [%s]", file, line, fglqr_status_name(actual),
                 fglqr_status_name(expected), lqr != NULL ? fglqr_error_message(lqr) : "", context);
    }
}

static bool in_word(char character) {
    return isalnum((unsigned char)character);
}

static bool mentions(const char *text, const char *words, size_t length) {
    const bool open_ended = words[length - 1] == '*';
    length -= open_ended;
    for (const char *start = text; *start != '\0'; start++) {
        size_t i = 0;
        while (i < length && tolower((unsigned char)start[i]) == tolower((unsigned char)words[i])) {
            i++;
        }
        if (i == length && (start == text || !in_word(start[-1])) &&
            (open_ended || !in_word(start[length]))) {
            return true;
        }
    }
    return false;
}

void check_mentions(const char *text, const char *words, const char *file, int line) {
    for (const char *choice = words; *choice != '\0'; choice += *choice == '|') {
        const size_t length = strcspn(choice, "|");
        if (mentions(text, choice, length)) {
            return;
        }
        choice += length;
    }
    fail_msg("%s:%d: \"%s\" does not mention \"%s\" [%s]", file, line, text, words, context);
}

void check_at_most(double value, double limit, const char *what, const char *file, int line) {
    if (!(value <= limit)) {
        fail_msg("%s:%d: %s is %.3g, above %.3g [%s]", file, line, what, value, limit, context);
    }
}

fglqr_problem *create_loaded(const lqr_model *model, const fglqr_config *config) {
    fglqr_problem *lqr = NULL;
    assert_ok(NULL, fglqr_create(config, &lqr));
    assert_ok(lqr, model_load(model, lqr));
    return lqr;
}

double read_scalar(fglqr_problem *lqr, fglqr_field field) {
    double value = 0;
    assert_ok(lqr, fglqr_get_f64(lqr, field, 0, &value, 1));
    return value;
}

double solution_error(const lqr_model *model, fglqr_problem *lqr, const lqr_answer *expected) {
    lqr_answer actual = answer_create(model, false);
    assert_ok(lqr, answer_read(model, lqr, &actual));
    const double error = trajectory_error(model, &actual, expected);
    answer_free(&actual);
    return error;
}
