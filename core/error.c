#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *percept_version(void) {
    return PERCEPT_VERSION;
}

/* Messages quote users' text, which must not carry escape sequences to a terminal. */
static void mask_controls(char *text) {
    for (; *text; text++)
        if (((unsigned char)*text < ' ' && *text != '\n') || *text == 0x7f)
            *text = '?';
}

void pc_error_set(percept_error *err, percept_status status, const char *format, ...) {
    char message[sizeof err->message];
    va_list args;
    va_start(args, format);
    vsnprintf(message, sizeof message, format, args);
    va_end(args);
    mask_controls(message);
    memcpy(err->message, message, strlen(message) + 1);
    err->status = status;
}

void pc_error_prefix(percept_error *err, const char *format, ...) {
    char place[sizeof err->message / 2];
    va_list args;
    va_start(args, format);
    vsnprintf(place, sizeof place, format, args);
    va_end(args);
    pc_error_set(err, err->status, "%s: %s", place, err->message);
}
