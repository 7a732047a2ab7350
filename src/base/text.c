#include "base/text.h"

#include <stdarg.h>

typedef struct text_cursor {
    char *next, *last; /* `last` is kept for the terminator */
} text_cursor;

static void put_character(text_cursor *text, char character) {
    if (text->next < text->last) {
        *text->next++ = character;
    }
}

static void put_count(text_cursor *text, size_t count) {
    size_t place = 1;
    while (count / place >= 10) {
        place *= 10;
    }
    for (; place > 0; place /= 10) {
        put_character(text, (char)('0' + count / place % 10));
    }
}

static void put_integer(text_cursor *text, int value) {
    if (value < 0) {
        put_character(text, '-');
    }
    put_count(text, value < 0 ? 0U - (unsigned)value : (unsigned)value);
}

static void format_message(char *why, size_t why_size, const char *format, va_list arguments) {
    text_cursor text = {why, why + why_size - 1};
    for (; *format != '\0'; format++) {
        if (*format != '%') {
            put_character(&text, *format);
        } else if (*++format == 's') {
            for (const char *word = va_arg(arguments, const char *); *word != '\0'; word++) {
                put_character(&text, *word);
            }
        } else if (*format == 'd') {
            put_integer(&text, va_arg(arguments, int));
        } else {
            put_count(&text, va_arg(arguments, size_t));
            format++;
        }
    }
    *text.next = '\0';
}

fglqr_status fglqr_explain(char *why, size_t why_size, fglqr_status status, const char *format,
                           ...) {
    va_list arguments;
    va_start(arguments, format);
    if (why != NULL && why_size > 0) {
        format_message(why, why_size, format, arguments);
    }
    va_end(arguments);
    return status;
}

fglqr_status fglqr_report(char *why, fglqr_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    format_message(why, FGLQR_MESSAGE_SIZE, format, arguments);
    va_end(arguments);
    return status;
}
