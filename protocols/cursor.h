/* Reading and writing the fields of Percept's binary files, which are little-endian. A read past the end marks the
 * cursor failed and gives zeros, so one check after several reads is enough. */
#ifndef PERCEPT_PROTOCOLS_CURSOR_H
#define PERCEPT_PROTOCOLS_CURSOR_H

#include <stdint.h>
#include <string.h>

#include "core/text.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "values are stored as they lie in memory");

typedef struct {
    const char *at;
    size_t left;
    bool failed;
} pc_cursor;

/* NULL past the end. */
static inline const char *pc_take(pc_cursor *cursor, size_t count, size_t size) {
    cursor->failed |= size && count > cursor->left / size;
    if (cursor->failed)
        return NULL;
    const char *taken = cursor->at;
    cursor->at += count * size;
    cursor->left -= count * size;
    return taken;
}

static inline uint32_t pc_take_word(pc_cursor *cursor) {
    uint32_t word = 0;
    const char *bytes = pc_take(cursor, 1, sizeof word);
    if (bytes)
        memcpy(&word, bytes, sizeof word);
    return word;
}

static inline double pc_take_real(pc_cursor *cursor) {
    double real = 0;
    const char *bytes = pc_take(cursor, 1, sizeof real);
    if (bytes)
        memcpy(&real, bytes, sizeof real);
    return real;
}

static inline const char *pc_take_string(pc_cursor *cursor) {
    const char *string = pc_take(cursor, strnlen(cursor->at, cursor->left) + 1, 1);
    return string ? string : "";
}

static inline void pc_put_word(pc_text *out, uint32_t word) {
    pc_text_bytes(out, &word, sizeof word);
}

static inline void pc_put_real(pc_text *out, double real) {
    pc_text_bytes(out, &real, sizeof real);
}

static inline void pc_put_string(pc_text *out, const char *string) {
    pc_text_bytes(out, string, strlen(string) + 1);
}

#endif
