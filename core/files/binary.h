/* Reading and writing the fields of Percept's binary files, which are little-endian. A read past the end marks the
 * reader failed and gives zeros, so one check after several reads is enough. */
#ifndef PERCEPT_CORE_FILES_BINARY_H
#define PERCEPT_CORE_FILES_BINARY_H

#include <stdint.h>
#include <string.h>

#include "core/text.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "values are stored as they lie in memory");

typedef struct {
    const char *at;
    size_t left;
    bool failed;
} pc_byte_reader;

/* NULL past the end. */
static inline const char *pc_take(pc_byte_reader *reader, size_t count, size_t size) {
    reader->failed |= size && count > reader->left / size;
    if (reader->failed)
        return NULL;
    const char *taken = reader->at;
    reader->at += count * size;
    reader->left -= count * size;
    return taken;
}

static inline uint32_t pc_take_word(pc_byte_reader *reader) {
    uint32_t word = 0;
    const char *bytes = pc_take(reader, 1, sizeof word);
    if (bytes)
        memcpy(&word, bytes, sizeof word);
    return word;
}

static inline double pc_take_real(pc_byte_reader *reader) {
    double real = 0;
    const char *bytes = pc_take(reader, 1, sizeof real);
    if (bytes)
        memcpy(&real, bytes, sizeof real);
    return real;
}

static inline const char *pc_take_string(pc_byte_reader *reader) {
    const char *string = pc_take(reader, strnlen(reader->at, reader->left) + 1, 1);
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
