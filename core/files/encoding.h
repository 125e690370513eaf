/* Turning the bytes of a text file into UTF-8. */
#ifndef PERCEPT_CORE_FILES_ENCODING_H
#define PERCEPT_CORE_FILES_ENCODING_H

#include "core/text.h"

/* Rewrites `text` as valid UTF-8 without a byte-order mark or zero bytes; line ends are left alone.
 *
 * A byte-order mark decides the encoding; then `encoding`, any name that iconv knows, unless it is NULL or empty; then
 * the pattern of zero bytes that UTF-16 has. Failing those, bytes that are not UTF-8 are read as Windows-1252, and
 * `*guessed_line` is the line of the first, for the caller to warn of; otherwise it is 0. Workbooks and other binary
 * files are refused. Messages start with `name`. */
percept_status pc_decode(pc_text *text, const char *name, const char *encoding, int *guessed_line, percept_error *err);

/* The length of the line at `text` without its ending, which is LF, CR, CR LF or CR CR LF. `*next` is the next line. */
size_t pc_line_length(const char *text, const char **next);

#endif
