#include "core/files/unpack.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

typedef enum libdeflate_result (*unpacker)(struct libdeflate_decompressor *, const void *, size_t, void *, size_t,
                                           size_t *, size_t *);

typedef struct {
    const char *name, *next;
    size_t left;    /* packed bytes */
    size_t allowed; /* unpacked bytes */
} source;

percept_status pc_refuse_unpacked_size(const char *name, percept_error *err) {
    return pc_refuse(err, "%s: unpacks to more than the limit of %d MiB", name, PC_MAX_UNPACKED_BYTES >> 20);
}

/* libdeflate needs room for all of its output, so the room grows until it is enough. `out` may be NULL. */
static percept_status unpack_stream(source *from, unpacker unpack, size_t room, pc_text *out, percept_error *err) {
    struct libdeflate_decompressor *state = libdeflate_alloc_decompressor();
    enum libdeflate_result result = LIBDEFLATE_INSUFFICIENT_SPACE;
    char *buffer = NULL;
    size_t used = 0, made = 0;
    for (bool last = false; state && !last && result == LIBDEFLATE_INSUFFICIENT_SPACE; room *= 8) {
        last = room >= from->allowed;
        room = last ? from->allowed : room;
        free(buffer);
        if (!(buffer = malloc(room + 1)))
            break;
        result = unpack(state, from->next, from->left, buffer, room, &used, &made);
    }
    const bool had_memory = buffer != NULL;
    if (out && result == LIBDEFLATE_SUCCESS)
        pc_text_bytes(out, buffer, made);
    free(buffer);
    libdeflate_free_decompressor(state);
    if (!had_memory || (out && out->failed))
        return pc_no_memory(err);
    if (result == LIBDEFLATE_INSUFFICIENT_SPACE)
        return pc_refuse_unpacked_size(from->name, err);
    if (result != LIBDEFLATE_SUCCESS)
        return pc_refuse(err, "%s: its compressed data are damaged or cut short", from->name);
    from->next += used;
    from->left -= used;
    from->allowed -= made;
    return PERCEPT_OK;
}

bool pc_is_gzip(const pc_text *bytes) {
    return bytes->length >= 2 && !memcmp(bytes->data, "\x1f\x8b", 2);
}

percept_status pc_gunzip(pc_text *bytes, const char *name, percept_error *err) {
    enum { USUAL_RATIO = 16, FIRST_ROOM = 1 << 16 };
    source from = {.name = name, .next = bytes->data, .left = bytes->length, .allowed = PC_MAX_UNPACKED_BYTES};
    pc_text unpacked = {0};
    percept_status status = PERCEPT_OK;
    /* Zeros after the last member are padding. */
    for (size_t room = FIRST_ROOM + USUAL_RATIO * from.left; !status && from.left && *from.next; room = FIRST_ROOM)
        status = unpack_stream(&from, libdeflate_gzip_decompress_ex, room, &unpacked, err);
    pc_text_free(bytes);
    *bytes = unpacked;
    return status;
}

percept_status pc_zlib_measure(const char *bytes, size_t length, const char *name, size_t *total, percept_error *err) {
    source from = {.name = name, .next = bytes, .left = length, .allowed = PC_MAX_UNPACKED_BYTES - *total};
    const percept_status status = unpack_stream(&from, libdeflate_zlib_decompress_ex, 4096 + 16 * length, NULL, err);
    *total = PC_MAX_UNPACKED_BYTES - from.allowed;
    return status;
}
