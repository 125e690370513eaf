/* Filling in a percept_error. Each helper gives the status, so a failure is one `return` statement. */
#ifndef PERCEPT_CORE_ERROR_H
#define PERCEPT_CORE_ERROR_H

#include "core/status.h"

#define PC_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define PC_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

void pc_error_set(percept_error *err, percept_status status, const char *format, ...) PC_PRINTF(3, 4);
void pc_error_prefix(percept_error *err, const char *format, ...) PC_PRINTF(2, 3);

/* The status of a call that is known to have failed. */
static inline percept_status pc_failed(const percept_error *err) {
    return err->status ? err->status : PERCEPT_FAILED;
}

/* Macros, so that compilers and analysers see that the result is never PERCEPT_OK. */
#define pc_fail(err, status, ...) (pc_error_set(err, status, __VA_ARGS__), status)
#define pc_refuse(err, ...) pc_fail(err, PERCEPT_BAD_INPUT, __VA_ARGS__)
#define pc_no_memory(err) pc_fail(err, PERCEPT_NO_MEMORY, "out of memory")
/* Puts a place such as "file:line", and a colon, before the message of a failed call. */
#define pc_failed_at(err, ...) (pc_error_prefix(err, __VA_ARGS__), pc_failed(err))

#endif
