/* Unpacking gzip and zlib streams, up to a limit. */
#ifndef PERCEPT_CORE_FILES_UNPACK_H
#define PERCEPT_CORE_FILES_UNPACK_H

#include "core/text.h"

enum { PC_MAX_UNPACKED_BYTES = 1024 << 20 };

bool pc_is_gzip(const pc_text *bytes);

/* Replaces the bytes of a gzip file, of one member or several, with what they hold. Messages start with `name`. */
percept_status pc_gunzip(pc_text *bytes, const char *name, percept_error *err);

/* Checks that a zlib stream is whole, and adds its unpacked size to `*total`, which must stay within the limit. */
percept_status pc_zlib_measure(const char *bytes, size_t length, const char *name, size_t *total, percept_error *err);

percept_status pc_refuse_unpacked_size(const char *name, percept_error *err);

#endif
